#include "subfield/geometry/mesh/splits.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/mesh/creases.h"

namespace subfield {
namespace {

/// The arrays of a `SplitMesh` while they are edited.
class SplitBuilder {
 public:
  explicit SplitBuilder(SplitMesh& split)
      : split_(split),
        positions_(split.mesh.positions().begin(), split.mesh.positions().end()),
        faces_(split.mesh.faces().begin(), split.mesh.faces().end()) {}

  int add_vertex(const Vec3& position) {
    positions_.push_back(position);
    return static_cast<int>(positions_.size()) - 1;
  }

  /// The vertex lies on halfedge `h`, which keeps its first half. The rest of its face gets a new number, and has the
  /// halfedge that followed `h` as its second.
  void split_at(int h, int vertex) {
    const int opposite = tail(prev(h));
    add_face({vertex, tail(next(h)), opposite}, h, {parent_of(h), parent_of(next(h)), -1});
    tail(next(h)) = vertex;
    parent_of(next(h)) = -1;
  }

  void split_in_three(int f, int centre) {
    for (const int h : {3 * f + 1, 3 * f + 2}) add_face({tail(h), tail(next(h)), centre}, h, {parent_of(h), -1, -1});
    tail(3 * f + 2) = centre;
    parent_of(3 * f + 1) = parent_of(3 * f + 2) = -1;
  }

  int face_count() const { return static_cast<int>(faces_.size()); }

  void finish(const Features& features) {
    split_.mesh = with_features(TriangleMesh(std::move(positions_), std::move(faces_)), features);
  }

 private:
  int& tail(int h) { return faces_[face_of(h)][h % 3]; }
  int& parent_of(int h) { return split_.parent_halfedges[h]; }

  void add_face(const Face& face, int sibling_halfedge, const std::array<int, 3>& parent_halfedges) {
    const int parent = split_.parents[face_of(sibling_halfedge)];
    faces_.push_back(face);
    split_.parents.push_back(parent);
    split_.parent_halfedges.insert(split_.parent_halfedges.end(), parent_halfedges.begin(), parent_halfedges.end());
  }

  SplitMesh& split_;
  Buffer<Vec3> positions_;
  Buffer<Face> faces_;
};

}  // namespace

TriangleMesh without_levels(const TriangleMesh& mesh) {
  if (mesh.levels() == 0) return mesh;
  const Topology plain(mesh.faces(), mesh.twins(), mesh.outgoing(), 0);
  return {plain.with_features(mesh.crease_flags(), mesh.corners()), mesh.positions()};
}

SplitMesh::SplitMesh(const TriangleMesh& whole)
    : mesh(without_levels(whole)), parents(whole.face_count()), parent_halfedges(whole.halfedge_count()) {
  std::iota(parents.begin(), parents.end(), 0);
  std::iota(parent_halfedges.begin(), parent_halfedges.end(), 0);
}

void SplitMesh::split_edges(std::span<const int> halfedges) {
  if (halfedges.empty()) return;
  SplitBuilder builder(*this);
  std::vector<int> middles(mesh.halfedge_count(), -1);
  for (const int h : halfedges) {
    if (middles[h] >= 0) continue;
    middles[h] = builder.add_vertex(mesh.corner(h) + mesh.edge(h) / 2);
    if (mesh.twin(h) >= 0) middles[mesh.twin(h)] = middles[h];
  }

  // The longest edge of a face goes first, which keeps its parts round.
  for (int f = 0; f < mesh.face_count(); ++f) {
    std::array<int, 3> order{3 * f, 3 * f + 1, 3 * f + 2};
    std::array<int, 3> places = order;
    std::ranges::stable_sort(order, std::greater<>(), [&](int h) { return mesh.edge(h).squaredNorm(); });
    for (const int h : order) {
      if (middles[h] < 0) continue;
      const int place = places[h % 3];
      std::ranges::replace(places, next(place), 3 * builder.face_count() + 1);
      builder.split_at(place, middles[h]);
    }
  }

  Features features{.corners = features_of(mesh).corners};
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (!mesh.is_crease(h)) continue;
    // The twin gives the other half.
    if (middles[h] >= 0 || mesh.owns_edge(h))
      features.creases.push_back({mesh.tail(h), middles[h] >= 0 ? middles[h] : mesh.head(h)});
  }
  builder.finish(features);
}

void SplitMesh::split_faces(std::span<const int> faces) {
  if (faces.empty()) return;
  SplitBuilder builder(*this);
  for (const int f : faces) builder.split_in_three(f, builder.add_vertex(mesh.barycentre(f)));
  builder.finish(features_of(mesh));
}

}  // namespace subfield
