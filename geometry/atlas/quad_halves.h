#pragma once

#include <array>
#include <span>

#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/quads/quad_mesh.h"

/// Quad q as the faces 2 q and 2 q + 1, which have its corners 0 1 2 and 0 2 3.
namespace subfield {

/// The corner 4 q + c at which a corner of those faces lies.
constexpr int quad_corner_at(int h) { return h / 6 * 4 + std::array{0, 1, 2, 0, 2, 3}[h % 6]; }
/// The halfedge along side 4 q + c.
constexpr int halfedge_along(int side) { return side / 4 * 6 + std::array{0, 1, 4, 5}[side % 4]; }

/// Per side 4 q + c, the one that runs against it; -1 if there is none, or several.
Buffer<int> twin_sides(const QuadMesh& quads);

/// With the quads' own vertices, and joined as they are. If the quads are not sound or have junctions, a vertex's ring
/// has only one of its fans.
TriangleMesh halves_of(const QuadMesh& quads);

/// From a value for each corner of the quads.
template <class T>
Buffer<T> on_halves(std::span<const T> values) {
  Buffer<T> halves(values.size() / 4 * 6);
  for (int h = 0; h < std::ssize(halves); ++h) halves[h] = values[quad_corner_at(h)];
  return halves;
}

}  // namespace subfield
