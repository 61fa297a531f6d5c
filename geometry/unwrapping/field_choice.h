#pragma once

#include "subfield/geometry/unwrapping/candidate.h"
#include "subfield/geometry/unwrapping/unwrap.h"

namespace subfield {

/// The field for a mesh that cannot be refined. It tries the designs that the options allow, and keeps the one with the
/// best map. The result is on the decimation's mesh, with the creases and corners only if it follows them.
///
/// `options.constraints` are on the faces of `original`.
Candidate choose_field(const TriangleMesh& original, const Decimation& decimation, const UnwrapOptions& options);

}  // namespace subfield
