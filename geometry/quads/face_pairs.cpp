#include "subfield/geometry/quads/face_pairs.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/quad_shape.h"

namespace subfield {
namespace {

/// How much better the quad around this edge is than its two faces are. Nothing if it is no fair quad.
std::optional<double> worth_of_pair(const TriangleMesh& mesh, int h) {
  constexpr double least_jacobian = 0.2;
  constexpr double jacobian_of_singles = 0.3;
  constexpr double least_cosine = 0.7;  // Of the bend at the diagonal.
  const int t = mesh.twin(h);
  if (mesh.is_sharp(h) || mesh.normal(face_of(h)).dot(mesh.normal(face_of(t))) < least_cosine) return std::nullopt;
  const double jacobian =
      QuadShape({mesh.corner(h), mesh.corner(prev(t)), mesh.corner(t), mesh.corner(prev(h))}).scaled_jacobian();
  return jacobian > least_jacobian ? std::optional(jacobian - jacobian_of_singles) : std::nullopt;
}

/// A matching of the faces: the squarest pairs first, and then short alternating paths from those that are left.
class Pairing {
 public:
  explicit Pairing(const TriangleMesh& mesh)
      : mesh_(mesh), worths_(mesh.halfedge_count()), diagonals_(mesh.face_count(), -1) {
    for (int h = 0; h < mesh.halfedge_count(); ++h) {
      if (mesh.twin(h) > h) worths_[h] = worths_[mesh.twin(h)] = worth_of_pair(mesh, h);
    }
  }

  std::vector<int> run() {
    std::vector<int> ranked = numbers_below(mesh_.halfedge_count());
    std::erase_if(ranked, [&](int h) { return !worths_[h]; });
    std::ranges::stable_sort(ranked, {}, [&](int h) { return -worth_of(h); });
    for (const int h : ranked) {
      if (diagonals_[face_of(h)] < 0 && diagonals_[beyond(h)] < 0) pair(h);
    }
    for (int f = 0; f < mesh_.face_count(); ++f) {
      if (diagonals_[f] >= 0) continue;
      for (const int h : best_path_from(f, {}).diagonals) pair(h);
    }
    return diagonals_;
  }

 private:
  /// Each of its new diagonals parts a pair, whose other face has the next.
  struct Path {
    std::vector<int> diagonals;
    double gain = 0;
  };

  int beyond(int h) const { return face_of(mesh_.twin(h)); }
  double worth_of(int h) const { return h < 0 ? 0 : worths_[h].value_or(0); }

  void pair(int h) {
    if (const int old = diagonals_[beyond(h)]; old >= 0) diagonals_[beyond(old)] = -1;
    diagonals_[face_of(h)] = h;
    diagonals_[beyond(h)] = mesh_.twin(h);
  }

  /// Of `path` itself, and of those that go on from the face which it leaves single.
  Path best_path_from(int single, const Path& path) const {
    constexpr std::size_t longest = 4;
    Path best = path;
    for (int h = 3 * single; h < 3 * single + 3 && path.diagonals.size() < longest; ++h) {
      const auto has_face_beyond = [&](int taken) { return face_of(taken) == beyond(h) || beyond(taken) == beyond(h); };
      if (!worths_[h] || std::ranges::any_of(path.diagonals, has_face_beyond)) continue;
      const int parted = diagonals_[beyond(h)];
      Path longer{path.diagonals, path.gain + worth_of(h) - worth_of(parted)};
      longer.diagonals.push_back(h);
      if (parted >= 0) longer = best_path_from(beyond(parted), longer);
      if (longer.gain > best.gain) best = std::move(longer);
    }
    return best;
  }

  const TriangleMesh& mesh_;
  /// Per halfedge.
  std::vector<std::optional<double>> worths_;
  std::vector<int> diagonals_;
};

}  // namespace

std::vector<int> diagonals_of_pairs(const TriangleMesh& mesh) { return Pairing(mesh).run(); }

}  // namespace subfield
