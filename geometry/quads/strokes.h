#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/rosy_options.h"
#include "subfield/geometry/remeshing/segments.h"

namespace subfield {

/// A step along a surface, of a fraction of a cell.
struct Dash {
  Segment ends;
  Vec3 normal;

  Vec3 direction() const { return (ends[1] - ends[0]).normalized(); }
};

/// A smooth curve.
using Stroke = std::vector<Dash>;

/// The curves that the directions were drawn along, for cells of this size. Those that follow each other, and each
/// point at the next, are one stroke. One that is far from all others is a short straight stroke. The rest are none.
std::vector<Stroke> strokes_of(std::span<const DrawnDirection> drawn, const NearestPoint& surface, double cell);

}  // namespace subfield
