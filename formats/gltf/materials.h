#pragma once

#include "subfield/formats/gltf/model_builder.h"

/// glTF's materials to and from MTL statements; formats/attributes/materials.h has the idea.
namespace subfield::gltf {

/// Adds the materials and their textures to the mesh's attributes. Returns a name for each, no two alike.
std::vector<std::string> read_materials(const Document& document, SideFiles& side_files, ParsedMesh& mesh);

/// Adds materials to a model as they are asked for.
class MaterialWriter {
 public:
  /// It takes the library and the textures from the attributes.
  MaterialWriter(ModelBuilder& builder, MeshAttributes& attributes, Mentions& lost);

  /// The number in the model of the material of this name. One that the library lacks is plain.
  int add(const std::string& name);
  /// Adds those that no face has asked for.
  void add_unused();

  /// How many sets of UVs a material's textures need.
  int uv_sets_of(int material) const { return uv_sets_[material]; }

 private:
  tinygltf::Material converted(const Material& material);
  /// -1 if glTF cannot hold its image.
  int add_texture(const MaterialStatement& statement);
  template <class Info>
  void fill(Info& info, const MaterialStatement* statement);

  ModelBuilder& builder_;
  Mentions& lost_;
  std::map<std::string, Material> library_;
  std::map<std::string, SharedArray<char>> textures_;
  std::map<std::string, int> materials_;
  std::map<std::string, int> images_;
  std::vector<int> uv_sets_;
};

}  // namespace subfield::gltf
