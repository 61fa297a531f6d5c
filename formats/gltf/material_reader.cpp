#include "subfield/formats/gltf/material_reader.h"

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/gltf/images.h"
#include "subfield/formats/gltf/texture_settings.h"
#include "subfield/geometry/types.h"

namespace subfield::gltf {
namespace {

Vec3 colour_or(const Json& factor, double otherwise) {
  return {number_or(factor, 0, otherwise), number_or(factor, 1, otherwise), number_or(factor, 2, otherwise)};
}

class MaterialReader {
 public:
  MaterialReader(const Document& document, const std::vector<std::string>& image_names, const Json& given)
      : document_(document), image_names_(image_names), given_(given) {}

  Material read(const std::string& name) {
    material_ = {name};
    const Json& glossy = part(given_, "extensions/KHR_materials_pbrSpecularGlossiness");
    if (glossy.is_null() || given_.contains("pbrMetallicRoughness")) {
      read_metallic_roughness(part(given_, "pbrMetallicRoughness"));
    } else {
      read_base(part(glossy, "diffuseFactor"), part(glossy, "diffuseTexture"));
      add_finish(0, 1 - number_or(part(glossy, "glossinessFactor"), 1));
    }
    read_emission();
    add_map("norm", part(given_, "normalTexture"));
    repeat_normal_map_as_bump(material_);
    add_map("map_gltf_occlusion", part(given_, "occlusionTexture"));
    for_each_texture_reference(part(given_, "extensions"), [&](const std::string& key, const Json& reference) {
      const std::string slot = slot_of_key(key);
      const bool is_there = whole_or(reference.at("index")) < std::ssize(document_.list("textures"));
      if (is_there && slot.starts_with("map_gltf_")) add_map(slot.c_str(), reference);
    });
    if (part(given_, "doubleSided") == true) material_.set({"gltf_double_sided", "on"});
    return material_;
  }

 private:
  void add_number(const char* keyword, double value) { material_.set({keyword, fmt::format("{}", value)}); }

  /// A texture under a factor of black does not show. Readers of MTL would show it, so it is left out.
  void add_colour(const char* keyword, const Vec3& factor, const char* map_keyword, const Json& texture) {
    material_.set({keyword, fmt::format("{} {} {}", factor[0], factor[1], factor[2])});
    if (!factor.isZero(0)) add_map(map_keyword, texture);
  }

  void add_map(const char* keyword, const Json& reference) {
    if (reference.is_null()) return;
    const Json& texture = document_.at("textures", reference.at("index"));
    if (image_of(texture) < 0 || image_names_[image_of(texture)].empty()) return;
    MaterialStatement statement{keyword, image_names_[image_of(texture)]};
    add_texture_options(statement, reference,
                        texture.contains("sampler") ? document_.at("samplers", texture.at("sampler")) : Json());
    material_.set(std::move(statement));
  }

  void read_base(const Json& factor, const Json& texture) {
    add_colour("Kd", colour_or(factor, 1), "map_Kd", texture);
    const double alpha = number_or(factor, 3, 1);
    const std::string alpha_mode = label_text(text_or(part(given_, "alphaMode"), "OPAQUE"));
    if (alpha != 1) add_number("d", alpha);
    if (alpha != 1 || alpha_mode != "OPAQUE") material_.set({"gltf_alpha_mode", alpha_mode});
    if (alpha_mode == "MASK") add_number("gltf_alpha_cutoff", number_or(part(given_, "alphaCutoff"), 0.5));
  }

  void add_finish(double metallic, double roughness) {
    material_.set({"Ks", fmt::format("{0} {0} {0}", plain_specular)});
    add_number("Pm", metallic);
    add_number("Pr", roughness);
    add_number("Ns", exponent_of_roughness(roughness));
  }

  void read_metallic_roughness(const Json& pbr) {
    read_base(part(pbr, "baseColorFactor"), part(pbr, "baseColorTexture"));
    if (!part(given_, "extensions/KHR_materials_unlit").is_null()) return add_finish(0, 1);
    const Json& texture = part(pbr, "metallicRoughnessTexture");
    add_map("map_gltf_metallic_roughness", texture);
    // A factor that was to scale a texture says nothing without it.
    const bool lacks_texture = !texture.is_null() && material_.find("map_gltf_metallic_roughness") == nullptr;
    add_finish(lacks_texture ? 0 : number_or(part(pbr, "metallicFactor"), 1),
               number_or(part(pbr, "roughnessFactor"), 1));
  }

  void read_emission() {
    const double strength = number_or(part(given_, "extensions/KHR_materials_emissive_strength/emissiveStrength"), 1);
    const Vec3 factor = strength * colour_or(part(given_, "emissiveFactor"), 0);
    if (!factor.isZero(0)) add_colour("Ke", factor, "map_Ke", part(given_, "emissiveTexture"));
  }

  const Document& document_;
  const std::vector<std::string>& image_names_;
  const Json& given_;
  Material material_;
};

}  // namespace

Json stand_in_material(bool is_double_sided) {
  return {{"pbrMetallicRoughness", {{"metallicFactor", 0}}}, {"doubleSided", is_double_sided}};
}

std::vector<std::string> material_names(const Document& document) {
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const Json& material : document.list("materials")) {
    std::string name = label_text(text_or(part(material, "name")));
    const bool is_stand_in = material == stand_in_material(false) || material == stand_in_material(true);
    while (!is_stand_in && (name.empty() || !taken.insert(name).second))
      name = fmt::format("{}_{}", name.empty() ? "material" : name, names.size());
    names.push_back(name);
  }
  return names;
}

std::string read_materials(const Document& document, const std::vector<std::string>& image_names) {
  const std::vector<std::string> names = material_names(document);
  std::vector<Material> materials;
  for (int m = 0; m < std::ssize(names); ++m) {
    if (!names[m].empty())
      materials.push_back(MaterialReader(document, image_names, document.at("materials", m)).read(names[m]));
  }
  return format_mtl(materials);
}

}  // namespace subfield::gltf
