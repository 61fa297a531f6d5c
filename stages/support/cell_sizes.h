#pragma once

#include "subfield/geometry/repair/polygon_soup.h"
#include "subfield/pipeline/parameters.h"

namespace subfield {

/// The parameter `size` at each vertex: an expression, or a file with a value for each vertex of the user's mesh.
/// Throws InputError, with the place, unless all are positive.
std::vector<double> cell_sizes(const Parameters& parameters, const TriangleMesh& mesh, const SourceMap& source);

}  // namespace subfield
