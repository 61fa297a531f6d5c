#pragma once

#include "subfield/formats/attributes/texture_uvs.h"
#include "subfield/formats/gltf/json.h"
#include "subfield/formats/io/text.h"

/// How a texture lies and is sampled: in glTF's words, and as the options of an MTL statement.
namespace subfield::gltf {

inline constexpr const char* texture_transform = "KHR_texture_transform";

inline std::string uv_semantic(int set) { return "TEXCOORD_" + std::to_string(set); }

/// Extensions refer to a texture as the core does: by an `index`, under a key with "texture" in it.
inline bool is_texture_reference(const std::string& key, const Json& value) {
  return whole_or(part(value, "index")) >= 0 && lower_case(key).find("texture") != std::string::npos;
}

/// Calls `visit(key, reference)`.
template <class Tree, class Visit>
void for_each_texture_reference(Tree& tree, const Visit& visit) {
  for_each_member(tree, [&](const std::string& key, Tree& value) {
    if (is_texture_reference(key, value)) visit(key, value);
  });
}

/// The keyword, in lower case, of the MTL statement for the texture of this key: `sheenColorTexture` has
/// `map_gltf_sheen_color`.
std::string slot_of_key(const std::string& key);

/// The set of UVs on which such a reference lays its texture.
int uv_set_in(const Json& reference);

/// From a material's reference to a texture, and from that texture's sampler, which may be null.
void add_texture_options(MaterialStatement& statement, const Json& reference, const Json& sampler);

/// The other way. The reference lacks its `index`.
Json reference_of(const MaterialStatement& statement);
Json sampler_of(const MaterialStatement& statement);

}  // namespace subfield::gltf
