#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/cones/conformal_scale.h"

namespace subfield {

struct ConePairOptions {
  ConformalScale::Concern concern = ConformalScale::Concern::existence;
  /// Only the components of these faces get pairs; all do if there are none.
  std::span<const int> faces = {};
  int least_pairs = 0;
};

/// Adds pairs of cones, of index 1 / N and -1 / N, that take up most of the field's misfit. Between the two of a pair,
/// new isolines begin, as extra rows do in a quad mesh. Returns how many pairs it added.
int add_cone_pairs(PhaseField& phases, std::span<const Lock> locks, const ConePairOptions& options);

/// A face of each torus around which the field turns although it has no singularity. No map of such a field exists: a
/// flat torus is the plane modulo translations, and its seams do not rotate.
std::vector<int> twisted_tori(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
