#pragma once

#include <vector>

#include "subfield/formats/scene/scene.h"
#include "subfield/formats/scene/textured_model.h"

namespace subfield {

/// A scene, with what its pictures and its viewer all draw on the surface.
struct Drawing : Scene {
  explicit Drawing(const Record& record);

  /// A halfedge of each edge that is drawn as a line.
  std::vector<int> boundary;
  std::vector<int> creases;
  std::vector<int> seams;
  /// If it has an atlas.
  std::optional<TexturedModel> textured;
  /// The side of a square of the checkerboard, in the map's units.
  double checker_square = 1;
};

}  // namespace subfield
