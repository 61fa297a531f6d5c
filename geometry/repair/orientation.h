#pragma once

#include "subfield/geometry/repair/gluing.h"

namespace subfield {

/// Turns the faces as most of each component's are. A one-sided surface is first cut, along the shortest lines found,
/// which leaves their edges unglued. Returns the number of faces turned over.
int orient_faces(TriangleSoup& soup, Gluing& gluing);

}  // namespace subfield
