#pragma once

#include "subfield/geometry/parameterization/integrate.h"

namespace subfield {

/// Not a plain cast, as GCC 12 drops a round trip through float where it can do two in one vector instruction.
inline double nearest_float(double number) {
  const volatile auto stored = static_cast<float>(number);
  return stored;
}

struct SinglePrecisionMap {
  /// Not rounded yet.
  CornerUVs uv;
  /// The faces that rounding will still flip or collapse, or wind a second time around a vertex.
  int spoilt_faces = 0;
};

/// A map that stays locally injective when a file stores its differences from `origin` as floats. That is the map
/// itself, unless rounding would flip one of its faces.
///
/// Then the corners of the thin faces are pushed apart, by a few steps of a float. A chart that lies where floats are
/// too coarse for that is first moved by whole numbers, which keeps it seamless, and on its grid.
SinglePrecisionMap fit_to_single_precision(const Topology& mesh, const CornerUVs& uv, Complex origin);

/// A map in the unit square, with each coordinate rounded so that it and its distance from 1 are floats. Thin faces are
/// widened as above, but no chart moves.
CornerUVs rounded_in_unit_square(const Topology& mesh, const CornerUVs& uv);

}  // namespace subfield
