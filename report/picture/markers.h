#pragma once

#include <string>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// The vertices that get a ball of one colour, with its entry in the legend.
struct MarkerGroup {
  std::string label;
  unsigned colour = 0;
  std::vector<int> vertices;
};

/// By index, from the highest down. No group is empty.
std::vector<MarkerGroup> singularity_markers(const DirectionalField& field);

/// By valence, each in the colour of the singularity that it stands for.
std::vector<MarkerGroup> irregular_vertex_markers(const QuadMesh& quads);

/// Whether they are so many that their balls should be small.
bool is_crowded(const std::vector<MarkerGroup>& groups);

}  // namespace subfield
