#pragma once

#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// Adds the materials to the attributes, as MTL statements; formats/attributes/materials.h has the idea. Returns a name
/// for each, no two alike. That is empty for one that only stands in for no material.
std::vector<std::string> read_materials(const Document& document, const std::vector<std::string>& image_names,
                                        MeshAttributes& attributes);

/// For the faces that have none, since glTF would make those of metal.
Json stand_in_material(bool is_double_sided);

}  // namespace subfield::gltf
