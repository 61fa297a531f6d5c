#include "subfield/geometry/remeshing/thin_faces.h"

#include <algorithm>
#include <set>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/editable_mesh.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

bool is_thin_face(const Vec3& a, const Vec3& b, const Vec3& c, double height) {
  constexpr double least_length = 4;  // Over the face's own height. A dense surface is not thin for being fine.
  const double longest_squared = std::max({(b - a).squaredNorm(), (c - b).squaredNorm(), (a - c).squaredNorm()});
  const double twice_area_squared = (b - a).cross(c - a).squaredNorm();
  return twice_area_squared <=
         longest_squared * std::min(height * height, longest_squared / (least_length * least_length));
}

/// Only the boundary binds its edits. The creases are kept beside the mesh, by their ends, and follow those.
class ThinFaceRemover {
 public:
  ThinFaceRemover(const TriangleMesh& given, double height)
      : given_(given),
        height_(height),
        mesh_(editable(with_features(given, {}))),
        successors_(numbers_below(given.vertex_count())) {
    for (const auto& [a, b] : features_of(given).creases) creases_.insert(std::minmax(a, b));
  }

  /// False if it could remove none.
  bool run_pass() {
    bool has_changed = false;
    for (int f = 0; 3 * f < mesh_.halfedge_slots(); ++f) {
      if (!mesh_.has_halfedge(3 * f) || !is_thin(mesh_.tail(3 * f), mesh_.tail(3 * f + 1), mesh_.tail(3 * f + 2)))
        continue;
      const auto [shortest, longest] = std::minmax({3 * f, 3 * f + 1, 3 * f + 2}, [&](int g, int h) {
        return mesh_.edge(g).squaredNorm() < mesh_.edge(h).squaredNorm();
      });
      const bool is_needle = mesh_.edge(shortest).norm() < 2 * height_;
      if (is_needle ? collapse(shortest) || collapse(mesh_.twin(shortest)) : remove_cap(longest)) has_changed = true;
    }
    return has_changed;
  }

  /// False if it stays.
  bool remove_edge(const VertexPair& ends) {
    const int h = mesh_.find_halfedge(survivor_of(ends[0]), survivor_of(ends[1]));
    return h >= 0 && (collapse(h) || collapse(mesh_.twin(h)));
  }

  ThinnedMesh result() && {
    std::vector<int> vertices = mesh_.compact();
    std::vector<int> faces(mesh_.face_count());
    for (int f = 0; f < mesh_.face_count(); ++f) faces[f] = mesh_.origin(f);
    SourceMap map =
        SourceMap::of_kept(std::move(vertices), std::move(faces), given_.vertex_count(), given_.face_count());
    for (int v = 0; v < given_.vertex_count(); ++v) map.vertex_to_mesh[v] = map.vertex_to_mesh[survivor_of(v)];
    for (int f = 0; f < given_.face_count(); ++f) {
      if (map.face_to_mesh[f] < 0)
        map.face_to_mesh[f] = face_of(mesh_.outgoing(map.vertex_to_mesh[given_.tail(3 * f)]));
    }

    Features features;
    for (const auto& [a, b] : creases_) features.creases.push_back({map.vertex_to_mesh[a], map.vertex_to_mesh[b]});
    for (const int v : given_.corners()) features.corners.push_back(map.vertex_to_mesh[v]);
    return {with_features(mesh_.to_mesh(), features), std::move(map)};
  }

 private:
  static EditableMesh editable(const TriangleMesh& plain) { return {plain, sharp_lines(plain)}; }

  int survivor_of(int v) const {
    while (successors_[v] != v) v = successors_[v];
    return v;
  }

  bool is_thin(int a, int b, int c) const {
    return is_thin_face(mesh_.position(a), mesh_.position(b), mesh_.position(c), height_);
  }

  /// Whether the face of `h` would be spoilt if `apex` took the place of its tail. One that is thin has no normal to
  /// lose.
  bool would_spoil(int h, int apex) const {
    constexpr double least_cosine = 0.7;
    const int a = mesh_.head(h);
    const int b = mesh_.tail(prev(h));
    const Vec3 after = mesh_.area_vector(h, mesh_.position(apex));
    if (after.isZero(0)) return true;
    return !is_thin(mesh_.tail(h), a, b) && after.normalized().dot(mesh_.area_vector(h).normalized()) < least_cosine;
  }

  /// The faces that go with the edge are not asked.
  bool can_move_faces(int from, int to) const {
    bool can = true;
    mesh_.for_each_outgoing(
        from, [&](int h) { can = can && (mesh_.head(h) == to || mesh_.tail(prev(h)) == to || !would_spoil(h, to)); });
    return can;
  }

  /// Of its faces that are not thin; zero if it has none.
  Vec3 normal_at(int v) const {
    Vec3 sum = Vec3::Zero();
    mesh_.for_each_outgoing(v, [&](int h) {
      if (!is_thin(v, mesh_.head(h), mesh_.tail(prev(h)))) sum += mesh_.area_vector(h);
    });
    return sum.normalized();
  }

  /// The rim of a thin wall is no rounding. Without it, the two sides would lie on each other.
  bool joins_sides_of_wall(int h) const {
    constexpr double opposite = -0.99;
    return normal_at(mesh_.tail(h)).dot(normal_at(mesh_.head(h))) < opposite;
  }

  bool collapse(int h) {
    if (h < 0 || !mesh_.can_collapse(h) || !can_move_faces(mesh_.tail(h), mesh_.head(h)) || joins_sides_of_wall(h))
      return false;
    const int removed = mesh_.tail(h);
    const int kept = mesh_.head(h);
    mesh_.for_each_neighbour(removed, [&](int v) {
      if (creases_.erase(std::minmax(removed, v)) > 0 && v != kept) creases_.insert(std::minmax(kept, v));
    });
    successors_[removed] = kept;
    mesh_.collapse(h);
    return true;
  }

  /// The apex takes the place of the long side `h`, which then bends by no more than the height.
  bool remove_cap(int h) {
    const int a = mesh_.tail(h);
    const int b = mesh_.head(h);
    const int apex = mesh_.tail(prev(h));
    const int t = mesh_.twin(h);
    if (t < 0) {
      if (mesh_.kind(apex) != VertexKind::smooth) return false;
      creases_.erase(std::minmax(a, b));  // An earlier edit may have made the boundary of one.
      mesh_.peel(h);
      return true;
    }
    if (!mesh_.can_flip(h) || would_spoil(t, apex) || would_spoil(next(t), apex)) return false;
    // Among several caps in a row, flips end because each shortens an edge.
    const int beyond = mesh_.tail(prev(t));
    const bool stays_thin = is_thin(apex, a, beyond) || is_thin(b, apex, beyond);
    if (stays_thin && (mesh_.position(apex) - mesh_.position(beyond)).norm() >= mesh_.edge(h).norm()) return false;
    if (creases_.erase(std::minmax(a, b)) > 0) creases_.insert({std::minmax(a, apex), std::minmax(b, apex)});
    mesh_.flip(h);
    return true;
  }

  const TriangleMesh& given_;
  double height_;
  EditableMesh mesh_;
  /// Per vertex, the one that it went into; or itself.
  std::vector<int> successors_;
  std::set<std::pair<int, int>> creases_;
};

/// Per face, whether its patch is a strip of less than this width.
std::vector<bool> is_in_narrow_patch(const TriangleMesh& mesh, double width) {
  const std::vector<int> patches = patch_numbers(mesh);
  std::vector<double> spare_areas(std::ranges::max(patches) + 1, 0.0);
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    spare_areas[patches[face_of(h)]] +=
        mesh.area(face_of(h)) / 3 - (mesh.is_sharp(h) ? width / 2 * mesh.edge(h).norm() : 0);
  std::vector<bool> is_narrow(patches.size());
  for (std::size_t f = 0; f < patches.size(); ++f) is_narrow[f] = spare_areas[patches[f]] < 0;
  return is_narrow;
}

}  // namespace

std::optional<ThinnedMesh> without_thin_faces(const TriangleMesh& mesh, double height) {
  constexpr int most_passes = 20;
  const auto is_thin = [&](int f) {
    prefetch_corners(mesh, f);
    return is_thin_face(mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2), height);
  };
  if (parallel_filter(mesh.face_count(), is_thin).empty()) return std::nullopt;
  ThinFaceRemover remover(mesh, height);
  int passes = 0;
  while (passes < most_passes && remover.run_pass()) ++passes;
  return passes == 0 ? std::nullopt : std::optional(std::move(remover).result());
}

std::optional<ThinnedMesh> without_short_lines(const TriangleMesh& mesh, double length) {
  std::vector<VertexPair> edges;
  const std::vector<bool> is_narrow = is_in_narrow_patch(mesh, length);
  for (const SharpLine& line : sharp_lines(mesh)) {
    const int first = mesh.tail(line.halfedges.front());
    const int last = mesh.head(line.halfedges.back());
    if (first == last || mesh.on_boundary(first) || mesh.on_boundary(last) || length_of(mesh, line) >= length) continue;
    if (const int h = line.halfedges.front(); is_narrow[face_of(h)] || is_narrow[face_of(mesh.twin(h))]) continue;
    for (const int h : line.halfedges) edges.push_back({mesh.tail(h), mesh.head(h)});
  }
  if (edges.empty()) return std::nullopt;
  ThinFaceRemover remover(mesh, length / 2);
  const auto removed = std::ranges::count_if(edges, [&](const VertexPair& edge) { return remover.remove_edge(edge); });
  return removed == 0 ? std::nullopt : std::optional(std::move(remover).result());
}

}  // namespace subfield
