#include "subfield/geometry/integrability/lock_easing.h"

#include <algorithm>

#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace {

/// Of any direction, against its length under the field. Ordinary distortion does not shrink one twentyfold.
constexpr double least_sound_length = 0.05;

/// A set of faces, which knows the faces that share a vertex with it.
class FaceRegion {
 public:
  explicit FaceRegion(const Topology& mesh) : mesh_(mesh), has_vertex_(mesh.vertex_count(), false) {}

  void add(int f) {
    for (const int v : mesh_.faces()[f]) has_vertex_[v] = true;
  }

  bool touches(int f) const {
    const auto [i, j, k] = mesh_.faces()[f];
    return has_vertex_[i] || has_vertex_[j] || has_vertex_[k];
  }

 private:
  const Topology& mesh_;
  std::vector<bool> has_vertex_;
};

/// The faces on which the maps `tight` and `loose` differ much, against the size of their `wanted` images.
std::vector<int> strained_faces(std::span<const EdgePair> wanted, std::span<const EdgePair> tight,
                                std::span<const EdgePair> loose) {
  // A tangent vector is not worth more: stretched by this share one way and shrunk the other, a square is 7 by 3.
  constexpr double most_change = 0.4;
  std::vector<int> strained;
  for (int f = 0; f < std::ssize(wanted); ++f) {
    const EdgePair difference{tight[f].first - loose[f].first, tight[f].second - loose[f].second};
    if (Jacobian::between(wanted[f], difference).most_stretch() > most_change) strained.push_back(f);
  }
  return strained;
}

/// The faces that `map` has all but collapsed.
FaceRegion crushed_faces(const TriangleMesh& mesh, const DirectionalField& field, std::span<const EdgePair> map) {
  const Mode wanted = field_mode(mesh, field, 1);
  FaceRegion crushed(mesh);
  for (int f = 0; f < mesh.face_count(); ++f) {
    const bool sound = Jacobian::between(wanted.form[f], map[f]).least_stretch() >= least_sound_length;
    if (!sound) crushed.add(f);
  }
  return crushed;
}

/// For each of the field's locks, whether `map` misses it in a way that easing it would mend.
///
/// The strain of a contradiction runs along a whole line of locks, and all are missed a little. Its cause lies where
/// faces are crushed. So any miss counts there, and elsewhere only a lock that is plainly broken.
std::vector<bool> missed_locks(const TriangleMesh& mesh, const DirectionalField& field, const Buffer<EdgePair>& map) {
  DirectionalField reached = field;
  reached.vectors = vectors_of_modes(mesh, field.n, std::array{Mode{1, map}});
  const FaceRegion crushed = crushed_faces(mesh, field, map);
  std::vector<bool> missed;
  for (const Lock& lock : field.locks) {
    const double tolerance = crushed.touches(lock.face) ? lock_tolerance : broken_lock_error;
    missed.push_back(lock_error(reached, lock) > tolerance);
  }
  return missed;
}

}  // namespace

std::vector<Lock> affordable_locks(const TriangleMesh& mesh, DirectionalField field) {
  // Each round costs a factorization. Strain that five widening rounds do not end is not local.
  constexpr int max_rounds = 5;
  const auto is_edge = [](const Lock& lock) { return lock.kind == Lock::Kind::edge; };
  if (std::none_of(field.locks.begin(), field.locks.end(), is_edge)) return field.locks;

  const Mode wanted = field_mode(mesh, field, 1);
  const auto nearest_map = [&](const DirectionalField& locked) {
    return nearest_closed_mode(mesh, field.matching, field.n, wanted, lock_constraints(mesh, locked)).form;
  };
  // What tangent vectors cost is the difference from the map that has isolines only.
  DirectionalField loose = field;
  for (Lock& lock : loose.locks) lock = as_isoline_if_edge(lock);
  const Buffer<EdgePair> loose_map = nearest_map(loose);

  for (int round = 0; round < max_rounds; ++round) {
    std::vector<int> strained = strained_faces(wanted.form, nearest_map(field), loose_map);
    if (strained.empty()) return field.locks;
    for (int ring = 0; ring <= round; ++ring) strained = faces_around(mesh, vertices_of(mesh, strained));
    for (Lock& lock : field.locks) {
      if (std::binary_search(strained.begin(), strained.end(), lock.face)) lock = as_isoline_if_edge(lock);
    }
  }
  return loose.locks;
}

std::vector<int> faces_missing_held_edges(const TriangleMesh& mesh, const DirectionalField& field,
                                          const Buffer<EdgePair>& map) {
  std::vector<int> faces;
  if (!mesh.has_features()) return faces;
  const std::vector<bool> missed = missed_locks(mesh, field, map);
  for (std::size_t i = 0; i < missed.size(); ++i) {
    if (missed[i] && held_halfedge(mesh, field.locks[i]) >= 0) faces.push_back(field.locks[i].face);
  }
  return faces;
}

std::optional<std::vector<Lock>> eased_locks(const TriangleMesh& mesh, const DirectionalField& field,
                                             const Buffer<EdgePair>& map) {
  const std::vector<Lock>& locks = field.locks;
  if (locks.empty()) return std::nullopt;
  std::vector<bool> missed = missed_locks(mesh, field, map);
  for (std::size_t i = 0; i < locks.size(); ++i) missed[i] = missed[i] && held_halfedge(mesh, locks[i]) < 0;
  if (std::find(missed.begin(), missed.end(), true) == missed.end()) return std::nullopt;

  // Aligned edges give way before the user's own constraints, so the relief that they bring is counted first.
  FaceRegion relieved(mesh);
  for (std::size_t i = 0; i < locks.size(); ++i) {
    if (missed[i] && locks[i].kind != Lock::Kind::vector) relieved.add(locks[i].face);
  }

  std::vector<Lock> kept;
  for (std::size_t i = 0; i < locks.size(); ++i) {
    const Lock& lock = locks[i];
    const bool gets_another_try = lock.kind == Lock::Kind::vector && relieved.touches(lock.face);
    if (!missed[i] || gets_another_try) {
      kept.push_back(lock);
    } else if (lock.kind == Lock::Kind::edge) {
      kept.push_back(as_isoline_if_edge(lock));
    } else {
      relieved.add(lock.face);  // It is released.
    }
  }
  return kept;
}

std::optional<std::vector<Lock>> locks_without_crushed_vectors(const Topology& mesh, const DirectionalField& wanted,
                                                               const DirectionalField& reached, bool all) {
  // The share of its length that each crushed vector has kept, and the number of its lock.
  std::vector<std::pair<double, std::size_t>> crushed;
  for (std::size_t i = 0; i < wanted.locks.size(); ++i) {
    const Lock& lock = wanted.locks[i];
    if (lock.kind != Lock::Kind::vector) continue;
    const int k = nearest_vector(wanted, lock).index;
    const Vec3& before = wanted.vector(lock.face, k);
    const double share = reached.vector(lock.face, k).dot(before) / before.squaredNorm();
    if (share < least_sound_length) crushed.emplace_back(share, i);
  }
  if (crushed.empty()) return std::nullopt;
  std::sort(crushed.begin(), crushed.end());

  FaceRegion relieved(mesh);
  std::vector<bool> released(wanted.locks.size(), false);
  for (const auto& [share, i] : crushed) {
    released[i] = all || !relieved.touches(wanted.locks[i].face);
    if (released[i]) relieved.add(wanted.locks[i].face);
  }
  std::vector<Lock> kept;
  for (std::size_t i = 0; i < released.size(); ++i) {
    if (!released[i]) kept.push_back(wanted.locks[i]);
  }
  return kept;
}

}  // namespace subfield
