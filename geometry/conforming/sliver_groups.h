#pragma once

#include <map>
#include <span>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Merges into a neighbour each part of a group that is far narrower than a `cell`, and so flat that a quad of the
/// neighbour may span it: a sliver, a small fillet or chamfer, lettering. The rim of a thin wall stays, as its two
/// sides would fold onto each other.
///
/// Returns, for each face, the one whose group it is to have: itself, unless it is merged.
std::vector<int> hosts_of_slivers(const TriangleMesh& mesh, std::span<const int> groups, double cell);

/// By each group that is far narrower than a `cell`, flat or not: a wider one with which it has a long border.
std::map<int, int> hosts_of_narrow_groups(const TriangleMesh& mesh, std::span<const int> groups, double cell);

/// The mesh without the creases and corners at the faces that have another for their host.
TriangleMesh without_merged_features(const TriangleMesh& mesh, std::span<const int> hosts);

}  // namespace subfield
