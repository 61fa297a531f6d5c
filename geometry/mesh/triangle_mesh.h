#pragma once

#include "subfield/geometry/array.h"
#include "subfield/geometry/types.h"

namespace subfield {

/// Halfedge 3f + c goes from corner c of face f to the next corner. It also names that corner.
constexpr int face_of(int h) { return h / 3; }
constexpr int next(int h) { return h % 3 == 2 ? h - 2 : h + 1; }
constexpr int prev(int h) { return h % 3 == 0 ? h + 2 : h - 1; }

/// The connectivity of an oriented manifold triangle mesh, with or without boundary. Immutable; copies share storage.
class Topology {
 public:
  /// Throws InputError, naming the element, unless the faces form an oriented manifold that uses every vertex.
  Topology(SharedArray<Face> faces, int vertex_count);

  /// Unchecked, for arrays that are right by construction. They need not be simplicial: a branched cover is not.
  Topology(SharedArray<Face> faces, SharedArray<int> twins, SharedArray<int> outgoing, int levels);

  int vertex_count() const { return static_cast<int>(outgoing_.size()); }
  int face_count() const { return static_cast<int>(faces_.size()); }
  int halfedge_count() const { return 3 * face_count(); }
  const SharedArray<Face>& faces() const { return faces_; }
  const SharedArray<int>& twins() const { return twins_; }
  const SharedArray<int>& outgoing() const { return outgoing_; }

  /// How many subdivisions made this mesh: face f descends from face f / 4^levels of the cage.
  int levels() const { return levels_; }

  int tail(int h) const { return reinterpret_cast<const int*>(faces_.data())[h]; }
  int head(int h) const { return tail(next(h)); }
  /// -1 on the boundary.
  int twin(int h) const { return twins_[h]; }
  /// True for exactly one halfedge of each edge. It gives the edge its orientation, and its face is the left one.
  bool owns_edge(int h) const { return twin(h) < 0 || h < twin(h); }

  /// The halfedge that starts the ring of `v`: the boundary halfedge out of `v`, or else its lowest.
  int outgoing(int v) const { return outgoing_[v]; }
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

 private:
  SharedArray<Face> faces_;
  SharedArray<int> twins_;
  SharedArray<int> outgoing_;
  int levels_ = 0;
};

/// A topology with a position per vertex.
class TriangleMesh : public Topology {
 public:
  /// Checks the faces as Topology does, and that positions are finite.
  TriangleMesh(const SharedArray<Vec3>& positions, SharedArray<Face> faces);
  TriangleMesh(Topology topology, SharedArray<Vec3> positions);

  const SharedArray<Vec3>& positions() const { return positions_; }
  const Vec3& position(int v) const { return positions_[v]; }
  const Vec3& corner(int h) const { return positions_[tail(h)]; }
  Vec3 edge(int h) const { return corner(next(h)) - corner(h); }
  std::array<Vec3, 3> edges(int f) const {
    const auto& [a, b, c] = faces()[f];
    return {position(b) - position(a), position(c) - position(b), position(a) - position(c)};
  }

  /// Twice the area, along the normal.
  Vec3 area_vector(int f) const { return (corner(3 * f + 1) - corner(3 * f)).cross(corner(3 * f + 2) - corner(3 * f)); }
  double area(int f) const { return area_vector(f).norm() / 2; }
  Vec3 normal(int f) const { return area_vector(f).normalized(); }
  Vec3 barycentre(int f) const { return (corner(3 * f) + corner(3 * f + 1) + corner(3 * f + 2)) / 3; }

 private:
  SharedArray<Vec3> positions_;
};

}  // namespace subfield
