#pragma once

#include "subfield/report/picture/drawing.h"
#include "subfield/report/viewer/page_json.h"

/// The surfaces of a page, with their values. Each takes at most `room` characters, and `notes` gets a line on what was
/// reduced or left out for that.
namespace subfield {

/// The triangle mesh, with its map and its layers.
Json triangles_data(const Drawing& scene, const PageSpace& space, double room, std::vector<std::string>& notes);

/// The quads, with their scaled Jacobians; null if they do not fit.
Json quads_data(const QuadMesh& quads, const std::optional<TexturedModel>& textured, const PageSpace& space,
                double room, std::vector<std::string>& notes);

}  // namespace subfield
