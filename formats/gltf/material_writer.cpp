#include "subfield/formats/gltf/material_writer.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/gltf/extensions.h"
#include "subfield/formats/gltf/images.h"
#include "subfield/formats/gltf/material_reader.h"
#include "subfield/formats/gltf/texture_settings.h"
#include "subfield/formats/image/texture_maps.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/types.h"

namespace subfield::gltf {
/// One material, from MTL's words into glTF's.
class MaterialWriter::Translation {
 public:
  Translation(MaterialWriter& writer, const Material& material) : writer_(writer), material_(material) {}

  Json translate() {
    result_ = {{"name", material_.name}};
    add_base();
    add_metallic_roughness();
    add_emission();
    add_normals();
    if (const MaterialStatement* occlusion = find("map_gltf_occlusion");
        put_texture(result_, "occlusionTexture", occlusion))
      result_["occlusionTexture"]["strength"] = std::clamp(strength_of(*occlusion), 0.0, 1.0);
    if (find("gltf_double_sided") != nullptr || writer_.is_open_) result_["doubleSided"] = true;
    for (const MaterialStatement& statement : material_.statements) {
      if (!used_.contains(lower_case(statement.keyword)))
        writer_.lost_.add(fmt::format("the materials' {}", printable(statement.keyword)));
    }
    return result_;
  }

 private:
  static double strength_of(const MaterialStatement& texture) { return number_at(texture.option("-bm"), 0, 1); }

  const MaterialStatement* find(const char* keyword) {
    used_.insert(keyword);
    return material_.find(keyword);
  }

  double share(const char* keyword, double otherwise) {
    used_.insert(keyword);
    return std::clamp(material_.number(keyword, 0, otherwise), 0.0, 1.0);
  }

  /// A single number is a grey.
  Vec3 colour(const char* keyword, double otherwise) {
    used_.insert(keyword);
    const double first = material_.number(keyword, 0, otherwise);
    return Vec3(first, material_.number(keyword, 1, first), material_.number(keyword, 2, first)).cwiseMax(0);
  }

  bool put_texture(Json& holder, const char* key, const MaterialStatement* statement) {
    const Json reference = statement != nullptr ? writer_.add_texture(*statement) : Json();
    if (!reference.is_null()) holder[key] = reference;
    return !reference.is_null();
  }

  /// The image of the statement with this keyword, if there is one. The keyword is lost if that does not decode.
  std::optional<Image> image_for(const char* keyword) {
    const MaterialStatement* statement = material_.find(keyword);
    std::optional<Image> image =
        statement != nullptr ? decode_texture(writer_.images_, statement->value) : std::nullopt;
    if (image) used_.insert(keyword);
    return image;
  }

  /// The statement, with an image that was made of its own.
  MaterialStatement with_image(MaterialStatement statement, const char* suffix, const Image& image) {
    statement.value = add_derived_texture(writer_.images_, statement.value, suffix, image);
    return statement;
  }

  /// `Tr` is 1 - `d`. But MeshLab and OpenMVS wrote `Tr 1` for opaque, and nobody means a material to be invisible.
  double opacity() {
    const double transparency = share("tr", 0);
    return share("d", transparency < 1 ? 1 - transparency : 1);
  }

  /// glTF has the opacity in the alpha of the colour's texture.
  void add_base() {
    Json& pbr = result_["pbrMetallicRoughness"];
    const MaterialStatement* colour_map = find("map_kd");
    std::optional<Image> see_through = image_for("map_d");
    if (see_through) see_through = with_opacity(image_for("map_kd"), *see_through);
    const bool has_opacity_map = see_through && !see_through->is_opaque();
    if (has_opacity_map) {
      const MaterialStatement both =
          with_image(colour_map != nullptr ? *colour_map : *find("map_d"), "opacity", *see_through);
      put_texture(pbr, "baseColorTexture", &both);
    } else {
      put_texture(pbr, "baseColorTexture", colour_map);
    }
    used_.insert("kd");
    const Vec3 factor = base_colour_of(material_);
    const double alpha = opacity();
    pbr["baseColorFactor"] = {factor[0], factor[1], factor[2], alpha};

    const std::string mode = find("gltf_alpha_mode") != nullptr ? find("gltf_alpha_mode")->value : "";
    if (mode == "MASK") {
      result_["alphaMode"] = mode;
      result_["alphaCutoff"] = share("gltf_alpha_cutoff", 0.5);
    } else if (mode == "BLEND" || (mode != "OPAQUE" && (alpha < 1 || has_opacity_map))) {
      result_["alphaMode"] = "BLEND";
    }
  }

  /// A map of an MTL file takes the place of the number.
  void add_metallic_roughness() {
    Json& pbr = result_["pbrMetallicRoughness"];
    const double of_exponent = find("ns") != nullptr ? roughness_of_exponent(material_.number("ns", 0, 0)) : 1;
    if (material_.number("ks", 0, 0) == plain_specular) used_.insert("ks");
    pbr["metallicFactor"] = share("pm", 0);
    pbr["roughnessFactor"] = share("pr", of_exponent);
    if (put_texture(pbr, "metallicRoughnessTexture", find("map_gltf_metallic_roughness"))) return;
    const std::optional<Image> metallic = image_for("map_pm");
    const std::optional<Image> roughness = image_for("map_pr");
    if (!metallic && !roughness) return;
    const MaterialStatement both = with_image(*find(roughness ? "map_pr" : "map_pm"), "metallic_roughness",
                                              packed_metallic_roughness(metallic, roughness));
    put_texture(pbr, "metallicRoughnessTexture", &both);
    if (metallic) pbr["metallicFactor"] = 1.0;
    if (roughness) pbr["roughnessFactor"] = 1.0;
  }

  void add_emission() {
    constexpr const char* extension = "KHR_materials_emissive_strength";
    Vec3 emission = colour("ke", 0);
    if (put_texture(result_, "emissiveTexture", find("map_ke")) && emission.isZero(0)) emission.setOnes();
    if (emission.isZero(0)) return;
    const double strength = std::max(1.0, emission.maxCoeff());
    result_["emissiveFactor"] = {emission[0] / strength, emission[1] / strength, emission[2] / strength};
    if (strength == 1) return;
    result_["extensions"][extension]["emissiveStrength"] = strength;
    declare_extension(writer_.document_.json, extension);
  }

  /// `bump` was meant for heights, but most exporters put a normal map there. A grey image is one of heights.
  void add_normals() {
    const char* keyword = nullptr;
    for (const char* candidate : {"bump", "map_bump", "map_kn", "norm"}) {
      if (find(candidate) != nullptr) keyword = candidate;
    }
    if (keyword == nullptr) return;
    MaterialStatement texture = *find(keyword);
    if (const std::optional<Image> heights =
            std::string_view(keyword).ends_with("bump") ? image_for(keyword) : std::nullopt;
        heights && heights->is_grey())
      texture = with_image(texture, "normal", normals_of_heights(*heights));
    if (put_texture(result_, "normalTexture", &texture)) result_["normalTexture"]["scale"] = strength_of(texture);
  }

  MaterialWriter& writer_;
  const Material& material_;
  /// The keywords that have been dealt with, in lower case.
  std::set<std::string> used_;
  Json result_;
};

MaterialWriter::MaterialWriter(Document& document, MeshAttributes& attributes, bool is_open, Mentions& lost)
    : document_(document), is_open_(is_open), lost_(lost) {
  images_.textures = std::exchange(attributes.textures, {});
  for (const Material& material : parse_mtl(std::exchange(attributes.library, {})))
    library_.try_emplace(material.name, material);
}

int MaterialWriter::add(const std::string& name) {
  if (!material_numbers_.contains(name)) {
    const Material& material = library_.try_emplace(name, Material{name}).first->second;
    const bool is_none = name.empty() && material.statements.empty();
    material_numbers_[name] =
        document_.add("materials", is_none ? stand_in_material(is_open_) : Translation(*this, material).translate());
  }
  return material_numbers_.at(name);
}

void MaterialWriter::add_unused() {
  for (const auto& [name, material] : library_) add(name);
}

Json MaterialWriter::add_texture(const MaterialStatement& statement) {
  const std::string& name = statement.value;
  const bool is_there = images_.textures.contains(name);
  if (is_there && !image_numbers_.contains(name))
    image_numbers_[name] = add_plain_image(document_, valid_utf8(name), images_.textures.at(name));
  if (!is_there || image_numbers_.at(name) < 0) {
    lost_.add(
        fmt::format("the texture \"{}\", which {}", printable(name), is_there ? "cannot be made a PNG" : "is missing"));
    return nullptr;
  }
  Json texture{{"source", image_numbers_.at(name)}};
  if (const Json sampler = sampler_of(statement); !sampler.empty())
    texture["sampler"] = document_.add("samplers", sampler);
  Json reference = reference_of(statement);
  reference["index"] = document_.add("textures", std::move(texture));
  if (reference.contains("extensions")) declare_extension(document_.json, texture_transform);
  return reference;
}

}  // namespace subfield::gltf
