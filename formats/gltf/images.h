#pragma once

#include "subfield/formats/attributes/side_files.h"
#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// Brings each image into a buffer view, and among the attributes' textures. Returns its name there, which is empty if
/// it was not found.
std::vector<std::string> gather_images(Document& document, SideFiles& side_files, MeshAttributes& attributes);

/// The number of a texture's image, in a format that we can decode if it has one; -1 if it has none.
int image_of(const Json& texture);

/// PNG and JPEG, which are all that every reader of glTF knows, stay as they are. Another image becomes a PNG. Returns
/// its number, or -1 if it does not decode.
int add_plain_image(Document& document, const std::string& name, SharedArray<char> bytes);

/// Gives each texture that lacks one a PNG or a JPEG. Its WebP stays, for the readers that prefer it.
void add_fallback_images(Document& document);

}  // namespace subfield::gltf
