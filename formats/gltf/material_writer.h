#pragma once

#include "subfield/formats/attributes/codec.h"
#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// Adds materials to a document as they are asked for, so that they look as the readers of an MTL file show them.
class MaterialWriter {
 public:
  /// It takes the library and the textures from the attributes. glTF hides the back of a face unless its material says
  /// otherwise, as no other format does; so all materials say that if the surface `is_open`.
  MaterialWriter(Document& document, MeshAttributes& attributes, bool is_open, Mentions& lost);

  /// The number in the document of the material of this name. The empty name stands for none.
  int add(const std::string& name);
  /// Adds those that no face has asked for.
  void add_unused();
  /// A reference to a texture that lies as the statement says. Null if glTF cannot hold its image.
  Json add_texture(const MaterialStatement& statement);

 private:
  class Translation;

  Document& document_;
  bool is_open_;
  Mentions& lost_;
  std::map<std::string, Material> library_;
  /// Of these, only the textures.
  MeshAttributes images_;
  std::map<std::string, int> material_numbers_;
  std::map<std::string, int> image_numbers_;
};

}  // namespace subfield::gltf
