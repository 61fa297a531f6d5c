#pragma once

#include "subfield/geometry/fields/rosy_options.h"
#include "subfield/geometry/remeshing/decimation.h"

namespace subfield {

/// Constraints on the original's faces, on those of its decimation. Hard ones that land on one face become their mean,
/// or the first of them if they cancel: on the original they may still all hold.
/// Throws InputError for one that is off the mesh, or has no direction in its face.
std::vector<Constraint> coarse_constraints(const TriangleMesh& original, const Decimation& decimation,
                                           const std::vector<Constraint>& constraints, int n);

/// The constraints, with a small weight on the hard ones that `agreeing_constraints` does not keep on the decimation.
/// Of those that share a face there, only the nearest to their mean then stays hard.
std::vector<Constraint> agreeing_on_decimation(const TriangleMesh& original, const Decimation& decimation,
                                               std::vector<Constraint> constraints, int n);

}  // namespace subfield
