#pragma once

#include <cmath>
#include <span>

#include "subfield/geometry/mesh/triangle_mesh.h"

/// The integer grid in the plane, and the motions that keep it.
namespace subfield {

/// `z` turned counter-clockwise by this many right angles, exactly.
inline Complex quarter_turned(Complex z, int turns) {
  if ((turns & 2) != 0) z = -z;
  return (turns & 1) != 0 ? Complex(-z.imag(), z.real()) : z;
}

/// The number of right angles, from 0 to 3, after which the u axis points most nearly along `z`.
inline int nearest_axis(Complex z) {
  if (std::abs(z.real()) >= std::abs(z.imag())) return z.real() >= 0 ? 0 : 2;
  return z.imag() > 0 ? 1 : 3;
}

/// Whether `z` is parallel to an axis, as the image of an edge is that a map holds.
inline bool runs_along_axis(Complex z) {
  constexpr double tolerance = 1e-7;  // In radians. A held edge is far nearer, and one that is not held seldom is.
  const Complex along_u = quarter_turned(z, -nearest_axis(z));
  return std::abs(along_u.imag()) <= tolerance * along_u.real();
}

inline Complex nearest_grid_point(Complex z) { return {std::round(z.real()), std::round(z.imag())}; }

/// The image of halfedge `h`, for a point per corner.
inline Complex edge_image(std::span<const Complex> uv, int h) { return uv[next(h)] - uv[h]; }

/// How the plane of one face continues in that of its neighbour: p becomes quarter_turned(p, turns) + shift.
struct Transition {
  /// Across the interior halfedge `h`, for a seamless map with N = 4.
  Transition(const Topology& mesh, std::span<const Complex> uv, int h)
      : turns(nearest_axis(-edge_image(uv, mesh.twin(h)) * std::conj(edge_image(uv, h)))),
        shift(uv[next(mesh.twin(h))] - quarter_turned(uv[h], turns)) {}

  int turns;
  Complex shift;
};

}  // namespace subfield
