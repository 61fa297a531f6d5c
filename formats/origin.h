#pragma once

#include <optional>

#include "subfield/formats/record.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

/// What a record keeps of the meshes from which its own was made, and how well that one still matches them.
namespace subfield {

/// Gives the record of a stage that makes a new surface the imported mesh, as `/input`.
void keep_input(Record& record, const Record& before, const TriangleMesh& mesh_before);

/// Gives the record of a subdivided mesh the positions of its cage, as `/mesh/cage_vertices`.
void keep_cage(Record& record, const Record& before, const TriangleMesh& mesh_before);

/// The imported mesh: `/input`, or else the record's own `mesh`.
TriangleMesh get_input(const Record& record, const TriangleMesh& mesh);

/// Whether the mesh is the imported one or its subdivision, with no cage fitted in between.
bool is_own_cage(const Record& record);

/// Both are absent for a subdivided mesh whose record does not keep what they need.
std::optional<int> count_folded_faces(const Record& record, const TriangleMesh& mesh);
std::optional<double> measure_distance_to_input(const Record& record, const TriangleMesh& mesh);

}  // namespace subfield
