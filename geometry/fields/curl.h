#pragma once

/// @file
/// Measuring a field's curl.

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// The largest jump of a vector's component along an edge, across that edge, over the mean size of those components.
/// Components are integrated over the edge.
double relative_curl(const TriangleMesh& mesh, const DirectionalField& field);

/// The largest such jump along the unit edge, in the vectors' own units.
double largest_jump(const TriangleMesh& mesh, const DirectionalField& field);

/// The `relative_curl` below which a field counts as curl-free.
inline constexpr double curl_tolerance = 1e-10;

/// Whether its curl is below that, or is only the rounding of the vectors on a hairline face.
bool is_curl_free(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
