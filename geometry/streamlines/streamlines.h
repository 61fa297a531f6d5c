#pragma once

/// @file
/// Showing a field by evenly spaced lines.

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/progress.h"

namespace subfield {

/// The options of `trace_streamlines`.
struct StreamlineOptions {
  /// The least `spacing`.
  static constexpr double finest = 1e-4;

  /// Between neighbouring lines, over the diagonal of the mesh's bounding box.
  double spacing = 0.015;
  /// Is told the share of the lines that have been traced.
  ProgressObserver progress = {};
};

/// Polylines on a mesh. Each runs the way that its vector points.
struct Streamlines {
  /// How many there are.
  int count() const { return static_cast<int>(first.size()) - 1; }

  /// Line i has the points from `first[i]` to before `first[i + 1]`, and at least two.
  SharedArray<Vec3> points;
  /// It ends with the number of points.
  SharedArray<int> first = std::vector{0};
  /// For each point, the face in which its line goes on from there; for a last point, that in which it arrives.
  SharedArray<int> faces;
  /// Likewise, which vector of that face the line follows.
  SharedArray<int> sheets;
};

/// Evenly spaced streamlines (Jobard and Lefer 1997) of each of the field's N vectors, which follow its matching. Where
/// the vectors come in opposite pairs, a pair has one family of lines.
///
/// A line ends on a boundary, where the field vanishes, at 0.4 spacings from a singularity, where it closes, and at
/// 0.65 spacings from a line of its own family. Throws InputError for a spacing out of range, or too fine for
/// the memory.
Streamlines trace_streamlines(const TriangleMesh& mesh, const DirectionalField& field,
                              const StreamlineOptions& options = {});

}  // namespace subfield
