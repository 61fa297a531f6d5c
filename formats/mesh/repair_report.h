#pragma once

#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/geometry/repair/repair.h"

namespace subfield {

/// The note on triangulated polygons ends in this.
inline constexpr std::string_view polygons_hint = "; an output that holds polygons gets them back";

/// Counts each kind of repair in a metric, and tells it in a note.
void report_repairs(const RepairedMesh& repaired, Imported& imported);

}  // namespace subfield
