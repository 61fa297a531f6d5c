#pragma once

#include "subfield/formats/gltf/document.h"

/// The two ways in which glTF packs geometry. A document holds it unpacked, and is written so.
namespace subfield::gltf {

inline constexpr std::array meshopt_extensions{"EXT_meshopt_compression", "KHR_meshopt_compression"};

/// The bytes of a buffer view, from those that its meshopt `extension` points to. Throws InputError.
SharedArray<char> unpack_meshopt(const Json& extension, std::string_view packed);

/// Gives each primitive that Draco has packed accessors of its own. Throws InputError.
void unpack_draco(Document& document);

}  // namespace subfield::gltf
