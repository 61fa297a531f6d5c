#pragma once

#include <vector>

#include "subfield/geometry/mesh/polygons.h"
#include "subfield/geometry/repair/polygon_soup.h"

/// What a repaired mesh's corners and faces were in its soup. Attributes and polygons follow the mesh by these.
namespace subfield {

/// A place on the outline of a polygon, by the numbers of the soup's `corners`.
struct CornerOrigin {
  int corner = 0;
  /// For a corner that the repair added: how far it is towards the polygon's corner `towards`.
  int towards = 0;
  double share = 0;

  bool is_added() const { return towards != corner; }
};

/// For each corner of the mesh.
std::vector<CornerOrigin> corner_origins(const PolygonSoup& soup, const BuiltMesh& built);

/// Whether face `f` of the mesh runs against its polygon. Its corners then come in falling order.
bool was_turned(const std::vector<CornerOrigin>& origins, int f);

/// The soup's polygons in their order, each from its first corner on, as the repair has left them.
Polygons trace_polygons(const PolygonSoup& soup, const BuiltMesh& built, const std::vector<CornerOrigin>& origins);

}  // namespace subfield
