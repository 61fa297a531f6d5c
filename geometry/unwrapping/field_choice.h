#pragma once

#include "subfield/geometry/fields/rosy_options.h"
#include "subfield/geometry/remeshing/decimation.h"
#include "subfield/geometry/unwrapping/candidate.h"

namespace subfield {

/// As in `UnwrapOptions`.
struct FieldWishes {
  int n = 4;
  std::optional<Alignment> align = {};
  std::vector<Constraint> constraints = {};
  std::optional<int> cells = {};
  /// Of length 1.
  std::optional<Vec3> up = {};
};

/// The field for a mesh that cannot be refined. It tries the designs that the options allow, and keeps the one with the
/// best map. The result is on the decimation's mesh, with the creases and corners only if it follows them.
///
/// `options.constraints` are on the faces of `original`.
Candidate choose_field(const TriangleMesh& original, const Decimation& decimation, const FieldWishes& options);

}  // namespace subfield
