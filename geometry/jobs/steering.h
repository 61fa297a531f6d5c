#pragma once

/// @file
/// Steering the field of a job.

#include <functional>
#include <string>
#include <vector>

#include "subfield/geometry/fields/rosy_options.h"
#include "subfield/geometry/jobs/observer.h"
#include "subfield/geometry/jobs/surface.h"

namespace subfield {

/// Gives something of the user's for a surface that a job has made, such as its cage. `Surface::source` leads from that
/// to the user's numbers. A job that tries several surfaces asks for each. It may be empty.
template <class Value>
using OnSurface = std::function<Value(const Surface&, const Observer&)>;

/// What the user asks of a field. Each part is as in `RosyOptions`.
struct Steering {
  /// Directions to follow.
  OnSurface<std::vector<Constraint>> constraints = {};
  /// The only ones that it is to have.
  OnSurface<std::vector<Singularity>> singularities = {};
  /// The sizes of its cells.
  OnSurface<std::vector<double>> size = {};
  /// Where they come from, such as a file's name. An error that they cause starts with it.
  std::string name = {};
  /// The hard constraints by their positions, in their order. `make_quads` lays edges along the strokes among them.
  std::vector<DrawnDirection> drawn = {};

  /// Whether nothing is asked.
  bool is_empty() const { return !constraints && !singularities && !size && drawn.empty(); }
};

}  // namespace subfield
