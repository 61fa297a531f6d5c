#pragma once

#include <vector>

#include "subfield/geometry/mesh/metric.h"

namespace subfield {

/// A few triangles in the plane that glue to a flat surface with cones. It need not be simplicial: a face may meet a
/// vertex or another face several times. Halfedges are numbered as in `Topology`, and each array has an entry for each.
struct ConeMesh {
  int halfedge_count() const { return static_cast<int>(twins.size()); }
  int face_count() const { return halfedge_count() / 3; }
  bool owns_edge(int h) const { return twins[h] < 0 || h < twins[h]; }
  bool is_loop(int h) const { return tails[h] == tails[next(h)]; }

  std::vector<int> tails;
  /// -1 on the boundary.
  std::vector<int> twins;
  /// The quarter turns from the face's plane to the twin's.
  std::vector<int> turns;
  /// Whether it must stay parallel to its axis.
  std::vector<bool> held;
  /// How long it must be in the end, beyond what any edge must.
  std::vector<int> least_steps;
  std::vector<Complex> vectors;
};

/// A vector for each halfedge of a `ConeMesh`. Those of a face add up to zero, and twins agree.
using EdgeVectors = std::vector<Complex>;

/// Of the squared share by which the count of cells is missed. A miss by 3% is then as bad as cells that are all off by
/// about a tenth of their size.
inline constexpr double weight_of_miss = 10;

inline EdgePair triangle_of(const EdgeVectors& vectors, int f) { return {vectors[3 * f], vectors[3 * f + 1]}; }

inline EdgeVectors scaled_by(double factor, EdgeVectors vectors) {
  for (Complex& vector : vectors) vector *= factor;
  return vectors;
}

inline double area_of(const EdgeVectors& vectors) {
  double area = 0;
  for (int f = 0; 3 * f < std::ssize(vectors); ++f) area += triangle_of(vectors, f).determinant() / 2;
  return area;
}

}  // namespace subfield
