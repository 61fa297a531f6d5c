#pragma once

#include <optional>

#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// For a soup of triangles that is shown as it is, whatever was repaired: its mesh, but with the faces that were turned
/// facing as they did, and with those that were dropped for lying on others. Each of these kinds is cut loose from the
/// rest. Nothing if there are none.
std::optional<BuiltMesh> with_faces_as_given(const PolygonSoup& soup, const BuiltMesh& built);

}  // namespace subfield
