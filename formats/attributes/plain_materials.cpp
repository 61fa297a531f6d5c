#include "subfield/formats/attributes/plain_materials.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

/// Adds an image that was made of the texture's, and returns a statement that lays it in the same way.
MaterialStatement derived_texture(const MaterialStatement& texture, const char* keyword, const char* suffix,
                                  const Image& image, MeshAttributes& attributes) {
  return {keyword, add_derived_texture(attributes, texture.value, suffix, image), texture.options};
}

/// glTF has both in one texture, which it multiplies by factors. In an MTL file each has a map, which takes the place
/// of the number. That is then the map's mean, for the readers that know no such map.
void split_metallic_roughness(Material& material, MeshAttributes& attributes) {
  const MaterialStatement* found = material.find("map_gltf_metallic_roughness");
  if (found == nullptr) return;
  const MaterialStatement texture = *found;
  const std::optional<Image> packed = decode_texture(attributes, texture.value);
  if (!packed) {
    material.set({"Pm", "0"});  // The factor is mostly 1, and most surfaces are no metal.
    return;
  }
  const auto split_off = [&](int channel, const char* keyword, const char* map_keyword, const char* suffix) {
    const double factor = material.number(lower_case(keyword), 0, 1) / UINT8_MAX;
    double sum = 0;
    Image map = *packed;
    for (Texel& texel : map.texels) {
      const std::uint8_t value = byte_of_share(factor * texel[channel]);
      texel = {value, value, value, UINT8_MAX};
      sum += value;
    }
    material.set({keyword, fmt::format("{:.4g}", sum / UINT8_MAX / static_cast<double>(map.texels.size()))});
    if (std::ranges::count(map.texels, map.texels[0]) < std::ssize(map.texels))
      material.set(derived_texture(texture, map_keyword, suffix, map, attributes));
  };
  split_off(2, "Pm", "map_Pm", "metallic");
  split_off(1, "Pr", "map_Pr", "roughness");
  material.set({"Ns", fmt::format("{:.4g}", exponent_of_roughness(material.number("pr", 0, 1)))});
  material.erase("map_gltf_metallic_roughness");
}

/// glTF's mode decides whether alpha counts, and takes it from the colour's texture. An MTL file has `d` and `map_d`.
void spell_out_alpha(Material& material, MeshAttributes& attributes) {
  const MaterialStatement* found = material.find("gltf_alpha_mode");
  if (found == nullptr) return;
  const std::string mode = found->value;
  const double factor = material.number("d", 0, 1);
  const double cutoff = material.number("gltf_alpha_cutoff", 0, 0.5);
  for (const char* keyword : {"gltf_alpha_mode", "gltf_alpha_cutoff", "d"}) material.erase(keyword);
  if (mode == "OPAQUE") return;
  const auto opacity = [&](double alpha) { return mode != "MASK" ? factor * alpha : factor * alpha >= cutoff ? 1 : 0; };
  const MaterialStatement* colour = material.find("map_kd");
  std::optional<Image> map = colour != nullptr ? decode_texture(attributes, colour->value) : std::nullopt;
  if (!map || map->is_opaque()) return material.set({"d", fmt::format("{}", opacity(1))});
  // Blender reads the alpha of this map, and three.js its green.
  for (Texel& texel : map->texels) texel.fill(byte_of_share(opacity(1.0 * texel[3] / UINT8_MAX)));
  material.set(derived_texture(*colour, "map_d", "opacity", *map, attributes));
}

/// An MTL file has baked occlusion as its ambient map. glTF has it in the red channel, often beside others.
void say_occlusion_as_ambient(Material& material, MeshAttributes& attributes) {
  const MaterialStatement* found = material.find("map_gltf_occlusion");
  if (found == nullptr || !attributes.baked_textures.contains(found->value) || material.find("map_ka") != nullptr)
    return;
  const MaterialStatement texture = *found;
  std::optional<Image> map = decode_texture(attributes, texture.value);
  if (!map) return;
  const bool is_grey = map->is_grey();
  for (Texel& texel : map->texels) texel = {texel[0], texel[0], texel[0], UINT8_MAX};
  material.erase("map_gltf_occlusion");
  material.set(is_grey ? MaterialStatement{"map_Ka", texture.value, texture.options}
                       : derived_texture(texture, "map_Ka", "occlusion", *map, attributes));
}

void drop_gltf_words(Material& material, Mentions& lost) {
  const auto is_foreign = [&](const std::string& word) {
    const std::size_t at = word.find("gltf_");
    if (at == std::string::npos) return false;
    std::string what = word.substr(at + 5);
    std::replace(what.begin(), what.end(), '_', ' ');
    lost.add(fmt::format("the materials' {}{}", what, word.starts_with("map_") ? " texture" : " setting"));
    return true;
  };
  std::erase_if(material.statements, [&](const MaterialStatement& statement) { return is_foreign(statement.keyword); });
  for (MaterialStatement& statement : material.statements)
    std::erase_if(statement.options, [&](const auto& option) { return is_foreign(option.first); });
}

}  // namespace

void say_in_plain_mtl(std::vector<Material>& materials, MeshAttributes& attributes, Mentions& lost) {
  for (Material& material : materials) {
    split_metallic_roughness(material, attributes);
    spell_out_alpha(material, attributes);
    say_occlusion_as_ambient(material, attributes);
    material.erase("gltf_double_sided");  // The readers of OBJ show both sides, or have a switch of their own.
    drop_gltf_words(material, lost);
  }
}

}  // namespace subfield
