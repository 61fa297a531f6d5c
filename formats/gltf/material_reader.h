#pragma once

#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// A name for each material, no two alike. It is empty for one that only stands in for no material.
std::vector<std::string> material_names(const Document& document);

/// The others, as MTL statements; formats/attributes/materials.h has the idea.
std::string read_materials(const Document& document, const std::vector<std::string>& image_names);

/// For the faces that have none, since glTF would make those of metal.
Json stand_in_material(bool is_double_sided);

}  // namespace subfield::gltf
