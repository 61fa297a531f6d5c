#pragma once

/// @file
/// A seamless map of the mesh itself, in one call.

#include <optional>
#include <vector>

#include "subfield/geometry/fields/rosy.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/remeshing/decimation.h"

namespace subfield {

/// What a field follows.
struct Alignment {
  /// The direction of least curvature.
  bool curvature = false;
  /// The boundary edges.
  bool boundary = false;
  /// Those that the mesh has; `tag_feature_lines` finds them.
  bool creases = false;
};

/// The options of `unwrap`.
struct UnwrapOptions {
  /// 3 or more.
  int n = 4;
  /// By default, the creases and the boundaries that are not ragged, unless that distorts the map.
  std::optional<Alignment> align = {};
  /// Directions of your own, on the faces of the mesh that is given.
  std::vector<Constraint> constraints = {};
  /// If present, the map is an integer-grid map of about this many unit squares. N must be 4.
  std::optional<int> cells = {};
};

/// The result of `unwrap`.
struct Unwrapped {
  /// The input's vertices and faces, with the creases and corners only if the map follows them.
  TriangleMesh mesh;
  /// The map's gradients, combed.
  DirectionalField field;
  /// The map.
  CornerUVs uv;
};

/// All steps from a mesh to a seamless map of that very mesh, in linear time: `decimate`, a field with a valid map,
/// `prolong` and `integrate`. `measure` gives its certificate.
///
/// Throws InputError at once for options that are out of range, or a mesh that does not fit in memory.
Unwrapped unwrap(const TriangleMesh& mesh, const UnwrapOptions& options = {});

}  // namespace subfield
