#pragma once

#include "subfield/formats/gltf/json.h"

namespace subfield::gltf {

/// Throws InputError, with its name, for a required extension that changes the geometry in a way that we cannot follow.
void refuse_unknown_geometry(const Json& root);

/// Whether the surface and its materials say all that this extension does.
bool is_absorbed(std::string_view extension);

/// These keep the file's lists of its extensions.
void declare_extension(Json& root, const std::string& extension);
void make_optional(Json& root, const std::string& extension);
void forget_extension(Json& root, const std::string& extension);

/// Removes an extension from one object, and returns it; or null.
Json take_extension(Json& object, const std::string& extension);

}  // namespace subfield::gltf
