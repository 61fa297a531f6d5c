#include "subfield/formats/gltf/retexturing.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/baking/bake.h"
#include "subfield/formats/gltf/extensions.h"
#include "subfield/formats/gltf/material_reader.h"
#include "subfield/formats/gltf/material_writer.h"
#include "subfield/formats/gltf/schema.h"
#include "subfield/formats/gltf/texture_settings.h"
#include "subfield/formats/io/escape.h"

namespace subfield::gltf {
namespace {

/// Keeps the items of a list that these numbers name, and renumbers them.
void keep_only_named(Json& root, const char* list, const std::vector<Json*>& numbers) {
  std::map<int, int> kept;
  for (const Json* number : numbers) kept[whole_or(*number)];
  Json items = Json::array();
  for (auto& [old_number, new_number] : kept) {
    if (old_number < 0 || old_number >= std::ssize(part(root, list))) return;
    new_number = static_cast<int>(items.size());
    items.push_back(root.at(list).at(old_number));
  }
  for (Json* number : numbers) *number = kept.at(*number);
  root[list] = std::move(items);
  if (kept.empty()) root.erase(list);
}

void drop_unused_textures(Json& root) {
  std::vector<Json*> numbers;
  for_each_texture_reference(root,
                             [&](const std::string&, Json& reference) { numbers.push_back(&reference["index"]); });
  keep_only_named(root, "textures", numbers);
  numbers.clear();
  if (Json* textures = find_part(root, "textures")) {
    for_each_member(*textures, [&](const std::string& key, Json& value) {
      if (key == "source") numbers.push_back(&value);
    });
  }
  keep_only_named(root, "images", numbers);
  keep_only_named(root, "samplers", references_to(root, "samplers"));

  std::set<std::string> keys;
  for_each_member(root, [&](const std::string& key, const Json&) { keys.insert(key); });
  for (const char* extension : {texture_transform, "EXT_texture_webp", "KHR_texture_basisu"}) {
    if (!keys.contains(extension)) forget_extension(root, extension);
  }
}

/// The place of a core slot's texture in a material, which is made if it is absent.
Json& place_of_slot(Json& material, const std::string& slot) {
  if (slot == normal_slot) return material["normalTexture"];
  if (slot == occlusion_slot) return material["occlusionTexture"];
  Json* glossy = material.contains("pbrMetallicRoughness")
                     ? nullptr
                     : find_part(material, "extensions/KHR_materials_pbrSpecularGlossiness");
  Json& holder = glossy != nullptr ? *glossy : material["pbrMetallicRoughness"];
  Json& texture = holder[glossy != nullptr ? "diffuseTexture" : "baseColorTexture"];
  // A new texture has the factor in it.
  Json& factor = holder[glossy != nullptr ? "diffuseFactor" : "baseColorFactor"];
  if (texture.is_null() || factor.is_null()) factor = {1, 1, 1, number_or(factor, 3, 1)};
  return texture;
}

}  // namespace

Retexturing::Retexturing(Document& document, MeshAttributes baked, const std::set<int>& remade)
    : document_(document), baked_(std::move(baked)), remade_(remade), names_(material_names(document)) {
  for (const Material& material : parse_mtl(baked_.library)) {
    const bool is_new = material.name == baked_material_name && std::ranges::count(names_, material.name) == 0;
    library_.try_emplace(is_new ? "" : material.name, material);
  }
  std::map<int, int> copies;
  for (int mesh = 0; mesh < std::ssize(document.list("meshes")) && !baked_.baked_textures.empty(); ++mesh) {
    for (Json& primitive : document.json["meshes"][mesh]["primitives"]) {
      const int material = whole_or(part(primitive, "material"));
      if (material < 0 || remade.contains(mesh)) continue;
      if (!copies.contains(material)) copies[material] = document.add("materials", document.at("materials", material));
      primitive["material"] = copies.at(material);
    }
  }
}

const MaterialStatement* Retexturing::baked_texture(int material, const std::string& slot) const {
  if (material >= std::ssize(names_)) return nullptr;
  const auto found = library_.find(material < 0 ? "" : names_[material]);
  const MaterialStatement* texture = found != library_.end() ? found->second.find(slot) : nullptr;
  return texture != nullptr && baked_.baked_textures.contains(texture->value) ? texture : nullptr;
}

bool Retexturing::leaves_texture_on(int uv_set) const {
  bool is_left = false;
  for (int m = 0; m < std::ssize(document_.list("materials")); ++m) {
    for_each_texture_reference(document_.at("materials", m), [&](const std::string& key, const Json& reference) {
      is_left = is_left || (uv_set_in(reference) == uv_set && baked_texture(m, slot_of_key(key)) == nullptr);
    });
  }
  return is_left;
}

void Retexturing::drop_unbaked(Mentions& lost) {
  for (int m = 0; m < std::ssize(names_); ++m) {
    const auto drop_from = [&](Json& holder) {
      for (auto member = holder.begin(); holder.is_object() && member != holder.end();) {
        const bool goes =
            is_texture_reference(member.key(), *member) && baked_texture(m, slot_of_key(member.key())) == nullptr;
        if (goes && library_.contains(names_[m])) lost.add(fmt::format("the materials' {}", printable(member.key())));
        member = goes ? holder.erase(member) : std::next(member);
      }
    };
    Json& material = document_.json["materials"][m];
    drop_from(material);
    for_each_member(material, [&](const std::string&, Json& value) { drop_from(value); });
  }
}

void Retexturing::apply(Mentions& lost) {
  MeshAttributes images = baked_;
  MaterialWriter writer(document_, images, false, lost);
  for (int m = 0; m < std::ssize(names_); ++m) {
    Json material = document_.at("materials", m);
    for (const char* slot : {colour_slot, normal_slot, occlusion_slot}) {
      if (baked_texture(m, slot) != nullptr) place_of_slot(material, slot)["index"] = 0;
    }
    for_each_texture_reference(material, [&](const std::string& key, Json& reference) {
      const MaterialStatement* texture = baked_texture(m, slot_of_key(key));
      if (texture == nullptr) return;
      const Json strength = part(reference, "strength");
      reference = writer.add_texture(*texture);
      if (!strength.is_null()) reference["strength"] = strength;
    });
    document_.json["materials"][m] = std::move(material);
  }
  for (const int mesh : remade_) {
    for (Json& primitive : document_.json["meshes"][mesh]["primitives"]) {
      if (!primitive.contains("material") && library_.contains(""))
        primitive["material"] = writer.add(baked_material_name);
    }
  }
  drop_unused_textures(document_.json);
}

std::optional<bool> Retexturing::has_baked_normals(const Json& primitive) const {
  const int material = whole_or(part(primitive, "material"));
  for (const char* slot : {normal_slot, "map_gltf_clearcoat_normal"}) {
    if (baked_texture(material, slot) != nullptr) return true;
  }
  if (material >= 0 && document_.at("materials", material).contains("normalTexture")) return false;
  return std::nullopt;
}

}  // namespace subfield::gltf
