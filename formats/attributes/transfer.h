#pragma once

#include "subfield/formats/attributes/attributes.h"
#include "subfield/geometry/repair/origins.h"

namespace subfield {

/// A whole number is a label, with nothing between it and the next, unless it is part of a colour.
bool can_be_blended(const Dataset& table);

/// Carries the attributes of a soup over to the mesh that was built from it.
///
/// A corner that the repair added gets the value between its neighbours. Where merged vertices had different values, as
/// along a UV seam, the attribute moves to the corners, so that all are kept. The normals of a face that was turned
/// over are reversed, if they would point behind it.
MeshAttributes follow_repair(MeshAttributes attributes, const PolygonSoup& soup, const BuiltMesh& built,
                             const std::vector<CornerOrigin>& origins);

}  // namespace subfield
