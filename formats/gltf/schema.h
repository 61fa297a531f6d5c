#pragma once

#include "subfield/formats/gltf/json.h"

namespace subfield::gltf {

/// Throws InputError, with the place, unless it is glTF 2.0, all that we read of it has its type, and each of its
/// references has something to refer to.
void check_schema(Json& root);

/// Each place that holds the number of an item of this list: "accessors", for example. The JSON must be checked.
std::vector<Json*> references_to(Json& root, std::string_view list);

}  // namespace subfield::gltf
