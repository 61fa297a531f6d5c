#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "subfield/formats/attributes/codec.h"
#include "subfield/formats/attributes/materials.h"
#include "subfield/formats/gltf/document.h"

namespace subfield::gltf {

/// Puts baked textures into the materials of a document, which keep all else that they say.
class Retexturing {
 public:
  /// The attributes have the baked textures, and the materials that name them. The meshes that are not `remade` keep
  /// their old textures, in copies of their materials.
  Retexturing(Document& document, MeshAttributes baked, const std::set<int>& remade);

  /// Whether a texture that was not baked lies on this set of UVs.
  bool leaves_texture_on(int uv_set) const;
  /// Removes those from the remade meshes' materials.
  void drop_unbaked(Mentions& lost);
  /// Also gives the remade primitives without a material the one that was made for them, and lets go of the images that
  /// nothing needs any more.
  void apply(Mentions& lost);

  /// Whether a primitive has a normal map, and if so whether that is a baked one.
  std::optional<bool> has_baked_normals(const Json& primitive) const;

 private:
  /// Null unless that material of the document has a baked texture in this slot.
  const MaterialStatement* baked_texture(int material, const std::string& slot) const;

  Document& document_;
  MeshAttributes baked_;
  std::set<int> remade_;
  /// By name. The empty one stands for the material of the faces that had none.
  std::map<std::string, Material> library_;
  /// Those of the materials that the document had.
  std::vector<std::string> names_;
};

}  // namespace subfield::gltf
