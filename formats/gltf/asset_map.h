#pragma once

#include "subfield/formats/gltf/document.h"
#include "subfield/formats/gltf/gltf.h"

namespace subfield::gltf {

/// Makes the map set 0 of the UVs. The other sets move up, and the textures follow them.
///
/// Vertices keep their order, and those that a seam needs again are added after them, with their skin weights and morph
/// targets. A mesh that is placed several times stays one mesh, with the map of one of its placements.
///
/// An atlas takes the place of its set instead, and its baked textures that of the old ones. Each node then gets a mesh
/// of its own, so that no two overlap.
void add_map(Document& document, const AssetMap& map, Mentions& lost);

}  // namespace subfield::gltf
