#pragma once

/// @file
/// The triangle mesh, and how its halfedges are numbered.

#include <cstdint>

#include "subfield/geometry/array.h"
#include "subfield/geometry/types.h"

namespace subfield {

/// Halfedge 3f + c goes from corner c of face f to the next corner. It also names that corner.
constexpr int face_of(int h) { return h / 3; }
/// The halfedge that follows `h` in its face.
constexpr int next(int h) { return h + 1 - 3 * int{static_cast<unsigned>(h) % 3 == 2}; }
/// The halfedge that comes before `h` in its face.
constexpr int prev(int h) { return h - 1 + 3 * int{static_cast<unsigned>(h) % 3 == 0}; }

/// Which rule of subdivision a vertex follows. It depends on the *sharp* edges at the vertex: creases and boundary
/// edges.
enum class VertexKind : std::uint8_t {
  /// It has no sharp edge.
  smooth,
  /// It has two, and follows the curve that they form.
  crease,
  /// It has one, or three or more, or it was tagged. It keeps its place.
  corner
};

/// The faces around a vertex from one sharp edge to the next, counter-clockwise; or all of them, if it has no such
/// edge. Subdivision treats each fan by itself, as if its sharp edges were a boundary.
struct Fan {
  /// The halfedge out of the vertex in the fan's first face.
  int first = 0;
  /// True if no sharp edge cuts the ring.
  bool closed = false;
};

/// The connectivity of an oriented manifold triangle mesh, with or without boundary, and its creases and corners.
/// Immutable; copies share storage.
class Topology {
 public:
  /// Throws InputError, naming the element, unless the faces form an oriented manifold that uses every vertex.
  Topology(SharedArray<Face> faces, int vertex_count);

  /// Unchecked, for arrays that are right by construction. They need not be simplicial: a branched cover is not.
  Topology(SharedArray<Face> faces, SharedArray<int> twins, SharedArray<int> outgoing, int levels);

  /// V.
  int vertex_count() const { return static_cast<int>(outgoing_.size()); }
  /// F.
  int face_count() const { return static_cast<int>(faces_.size()); }
  /// 3 F. A boundary edge has only one.
  int halfedge_count() const { return 3 * face_count(); }
  /// Each face's vertices.
  const SharedArray<Face>& faces() const { return faces_; }
  /// Each halfedge's `twin`.
  const SharedArray<int>& twins() const { return twins_; }
  /// Each vertex's first halfedge.
  const SharedArray<int>& outgoing() const { return outgoing_; }

  /// How many subdivisions made this mesh: face f descends from face f / 4^levels of the cage.
  int levels() const { return levels_; }

  /// The vertex that `h` leaves.
  int tail(int h) const { return reinterpret_cast<const int*>(faces_.data())[h]; }
  /// The vertex at which it arrives.
  int head(int h) const { return tail(next(h)); }
  /// -1 on the boundary.
  int twin(int h) const { return twins_[h]; }
  /// True for exactly one halfedge of each edge. It gives the edge its orientation, and its face is the left one.
  bool owns_edge(int h) const { return twin(h) < 0 || h < twin(h); }

  /// The halfedge that starts the ring of `v`: the boundary halfedge out of `v`, or else its lowest.
  int outgoing(int v) const { return outgoing_[v]; }
  /// Whether a boundary edge ends at `v`.
  bool on_boundary(int v) const { return twin(outgoing(v)) < 0; }

  /// Visits the halfedges out of `v`, one per face, counter-clockwise. Each step crosses `prev(h)`.
  template <class Visit>
  void for_each_outgoing(int v, const Visit& visit) const {
    const int first = outgoing(v);
    int h = first;
    do {
      visit(h);
      h = twin(prev(h));
    } while (h >= 0 && h != first);
  }

  /// The number of faces around `v`.
  int valence(int v) const {
    int count = 0;
    for_each_outgoing(v, [&](int) { ++count; });
    return count;
  }

  /// The same faces with these creases and corners instead. `creases` marks both halfedges of each, or is empty.
  /// creases.h does this by vertex numbers, and checks them.
  Topology with_features(SharedArray<std::uint8_t> creases, std::span<const int> tagged_corners) const;

  /// Whether it has any crease or corner.
  bool has_features() const { return !kinds_.empty(); }
  /// It looks at every halfedge.
  bool has_creases() const;
  /// Per halfedge, 1 on a crease. Empty if there are no features.
  const SharedArray<std::uint8_t>& crease_flags() const { return creases_; }
  /// The vertices of kind `corner`, ascending.
  const SharedArray<int>& corners() const { return corners_; }

  /// A crease is an interior edge.
  bool is_crease(int h) const { return has_features() && creases_[h] != 0; }
  /// Whether it is a crease or a boundary edge.
  bool is_sharp(int h) const { return twin(h) < 0 || is_crease(h); }
  /// Which rule of subdivision `v` follows.
  VertexKind kind(int v) const {
    if (has_features()) return kinds_[v];
    return on_boundary(v) ? VertexKind::crease : VertexKind::smooth;
  }

  /// Visits the fans of `v`, counter-clockwise.
  template <class Visit>
  void for_each_fan(int v, const Visit& visit) const {
    if (kind(v) == VertexKind::smooth) return visit(Fan{outgoing(v), true});
    bool cut = false;
    for_each_outgoing(v, [&](int h) {
      if (!is_sharp(h)) return;
      cut = true;
      visit(Fan{h, false});
    });
    if (!cut) visit(Fan{outgoing(v), true});
  }

  /// Visits the halfedges out of the fan's vertex, one per face. An open fan ends at `prev` of the last one.
  template <class Visit>
  void for_each_in_fan(Fan fan, const Visit& visit) const {
    int h = fan.first;
    do {
      visit(h);
      h = is_sharp(prev(h)) ? -1 : twin(prev(h));
    } while (h >= 0 && h != fan.first);
  }

 private:
  SharedArray<Face> faces_;
  SharedArray<int> twins_;
  SharedArray<int> outgoing_;
  int levels_ = 0;
  SharedArray<std::uint8_t> creases_;
  SharedArray<VertexKind> kinds_;
  SharedArray<int> corners_;
};

/// A topology with a position per vertex.
class TriangleMesh : public Topology {
 public:
  /// Checks the faces as Topology does, and that positions are finite.
  TriangleMesh(const SharedArray<Vec3>& positions, SharedArray<Face> faces);
  /// Unchecked: there must be a position for each vertex.
  TriangleMesh(Topology topology, SharedArray<Vec3> positions);

  /// Those of all vertices.
  const SharedArray<Vec3>& positions() const { return positions_; }
  /// That of vertex `v`.
  const Vec3& position(int v) const { return positions_[v]; }
  /// That of the tail of `h`.
  const Vec3& corner(int h) const { return positions_[tail(h)]; }
  /// From the tail of `h` to its head.
  Vec3 edge(int h) const { return corner(next(h)) - corner(h); }
  /// Those of the face's three halfedges.
  std::array<Vec3, 3> edges(int f) const {
    const auto& [a, b, c] = faces()[f];
    return {position(b) - position(a), position(c) - position(b), position(a) - position(c)};
  }

  /// Twice the area, along the normal.
  Vec3 area_vector(int f) const { return (corner(3 * f + 1) - corner(3 * f)).cross(corner(3 * f + 2) - corner(3 * f)); }
  /// Of face `f`.
  double area(int f) const { return area_vector(f).norm() / 2; }
  /// Of length 1.
  Vec3 normal(int f) const { return area_vector(f).normalized(); }
  /// The mean of the face's corners.
  Vec3 barycentre(int f) const { return (corner(3 * f) + corner(3 * f + 1) + corner(3 * f + 2)) / 3; }

 private:
  SharedArray<Vec3> positions_;
};

}  // namespace subfield
