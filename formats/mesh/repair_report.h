#pragma once

#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/geometry/repair/repair.h"

namespace subfield {

/// Counts each kind of repair in a metric, and tells it in a note. Returns whether there was any.
bool report_repairs(const BuiltMesh& repaired, Imported& imported);

}  // namespace subfield
