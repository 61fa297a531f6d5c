#pragma once

#include "subfield/formats/attributes/asset.h"
#include "subfield/formats/attributes/side_files.h"
#include "subfield/formats/gltf/document.h"

/// A document to and from bytes: a .gltf file, a .glb file, or a record's asset.
namespace subfield::gltf {

/// A file of either form, with nothing read but its JSON.
struct Container {
  /// Throws InputError unless the JSON passes `check_schema`, and we can follow its geometry.
  explicit Container(std::string bytes);

  Json json;
  /// The binary chunk of a .glb file.
  std::optional<SharedArray<char>> binary;
  std::size_t trailing_bytes = 0;
};

/// With its geometry unpacked, and all its accessors checked. Errors do not name the file.
Document load_document(Container container, SideFiles& side_files);

/// The bytes of a `data:` URI; nothing for any other.
std::optional<SharedArray<char>> embedded_bytes(const std::string& uri);

/// `image_names` has the name of each image's texture, which the asset then refers to and does not hold again.
Asset to_asset(Document document, const std::vector<std::string>& image_names);
Document from_asset(const Asset& asset, const Textures& textures);

/// In the form of the file's extension. Either is one file, with all its bytes inside.
void write_document(OutputFile& file, Document document);

}  // namespace subfield::gltf
