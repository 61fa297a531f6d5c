#pragma once

#include <string>

#include "subfield/formats/attributes/codec.h"
#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/quads/surface_node.h"

namespace subfield {

/// These are parsers as those of formats/mesh/codecs.h are. Their lengths are in millimetres.
ParsedMesh parse_step(const std::string& name, std::string bytes);
ParsedMesh parse_3mf(const std::string& name, const std::string& bytes);

/// What `parse_step` gave, with triangles that lie within `deflection` of the exact surfaces.
ParsedMesh tessellated(const ExactModel& model, double deflection);

/// For nodes on the mesh whose faces the model has.
ExactPlaces projected(const ExactModel& model, const TriangleMesh& mesh, std::span<const SurfaceNode> nodes);

}  // namespace subfield
