#include "subfield/formats/gltf/materials.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"

namespace subfield::gltf {
namespace {

constexpr int most_uv_sets = 8;

/// "png" or "jpeg", the two that glTF holds; empty for any other image.
std::string image_kind(std::string_view bytes) {
  return bytes.starts_with("\x89PNG\r\n\x1A\n") ? "png" : bytes.starts_with("\xFF\xD8\xFF") ? "jpeg" : "";
}

/// v runs down in glTF and up in MTL. This takes the offset of a texture's v from either to the other.
double flipped_offset(double offset, double scale) { return 1 - scale - offset; }

double number_of(const tinygltf::Value& value, double otherwise) {
  return value.IsNumber() ? value.GetNumberAsDouble() : otherwise;
}

std::array<double, 2> pair_of(const tinygltf::Value& value, double otherwise) {
  if (value.ArrayLen() != 2) return {otherwise, otherwise};
  return {number_of(value.Get(0), otherwise), number_of(value.Get(1), otherwise)};
}

/// Number `i` of a statement's value.
double number_at(std::string_view value, std::size_t i, double otherwise) {
  const std::vector<double> numbers = numbers_in(value);
  return i < numbers.size() ? numbers[i] : otherwise;
}

class MaterialReader {
 public:
  MaterialReader(const Document& document, SideFiles& side_files, ParsedMesh& mesh)
      : document_(document), side_files_(side_files), mesh_(mesh) {}

  Material read(const tinygltf::Material& given, const std::string& name) {
    const tinygltf::PbrMetallicRoughness& pbr = given.pbrMetallicRoughness;
    material_ = {name};
    add("Kd", fmt::format("{}", fmt::join(std::span(pbr.baseColorFactor).first(3), " ")));
    if (pbr.baseColorFactor[3] != 1) add("d", fmt::format("{}", pbr.baseColorFactor[3]));
    if (given.emissiveFactor != std::vector{0.0, 0.0, 0.0})
      add("Ke", fmt::format("{}", fmt::join(given.emissiveFactor, " ")));
    add("Pm", fmt::format("{}", pbr.metallicFactor));
    add("Pr", fmt::format("{}", pbr.roughnessFactor));
    if (given.alphaMode != (pbr.baseColorFactor[3] < 1 ? "BLEND" : "OPAQUE"))
      add("gltf_alpha_mode", label_text(given.alphaMode));
    if (given.alphaMode == "MASK") add("gltf_alpha_cutoff", fmt::format("{}", given.alphaCutoff));
    if (given.doubleSided) add("gltf_double_sided", "on");
    add_map("map_Kd", pbr.baseColorTexture, 1);
    add_map("map_Ke", given.emissiveTexture, 1);
    add_map("norm", given.normalTexture, given.normalTexture.scale);
    add_map("map_gltf_metallic_roughness", pbr.metallicRoughnessTexture, 1);
    add_map("map_gltf_occlusion", given.occlusionTexture, given.occlusionTexture.strength);
    return material_;
  }

 private:
  void add(const char* keyword, std::string value) { material_.statements.push_back({keyword, std::move(value)}); }

  /// The name under which the attributes have the image; empty if it cannot be had.
  std::string load_image(int index, const std::string& user) {
    const tinygltf::Image& image = document_.at(document_.model.images, index, "image", user);
    const std::optional<std::string> bytes =
        image.bufferView >= 0 ? std::string(document_.view(image.bufferView, fmt::format("image {}", index)))
                              : embedded_bytes(image.uri);
    if (!bytes) {
      const std::optional<Path> path = side_files_.search(unescape_url(image.uri));
      return path ? add_texture(mesh_.attributes, unpacked_name(*path).string(), read_input(*path)) : "";
    }
    std::string name = image.name.empty() ? fmt::format("texture_{}", index) : image.name;
    const std::string extension = extension_of(name);
    if (extension != ".png" && extension != ".jpg" && extension != ".jpeg")
      name += image_kind(*bytes) == "jpeg" ? ".jpg" : ".png";
    return add_texture(mesh_.attributes, name, *bytes);
  }

  static void add_transform(MaterialStatement& statement, const tinygltf::Value& transform, int& uv_set) {
    if (!transform.IsObject()) return;
    const auto [scale_u, scale_v] = pair_of(transform.Get("scale"), 1);
    const auto [offset_u, offset_v] = pair_of(transform.Get("offset"), 0);
    statement.options.emplace_back("-s", fmt::format("{} {} 1", scale_u, scale_v));
    statement.options.emplace_back("-o", fmt::format("{} {} 0", offset_u, flipped_offset(offset_v, scale_v)));
    if (const double rotation = number_of(transform.Get("rotation"), 0); rotation != 0)
      statement.options.emplace_back("-gltf_rotation", fmt::format("{}", rotation));
    if (transform.Get("texCoord").IsInt()) uv_set = transform.Get("texCoord").GetNumberAsInt();
  }

  static void add_sampler(MaterialStatement& statement, const tinygltf::Sampler& sampler) {
    if (sampler.wrapS == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE && sampler.wrapT == sampler.wrapS) {
      statement.options.emplace_back("-clamp", "on");
    } else if (sampler.wrapS != TINYGLTF_TEXTURE_WRAP_REPEAT || sampler.wrapT != sampler.wrapS) {
      statement.options.emplace_back("-gltf_wrap", fmt::format("{},{}", sampler.wrapS, sampler.wrapT));
    }
    if (sampler.magFilter >= 0 || sampler.minFilter >= 0)
      statement.options.emplace_back("-gltf_filter", fmt::format("{},{}", sampler.magFilter, sampler.minFilter));
  }

  template <class Info>
  void add_map(const char* keyword, const Info& info, double strength) {
    if (info.index < 0) return;
    const tinygltf::Texture& texture = document_.at(document_.model.textures, info.index, "texture", "a material");
    const std::string user = fmt::format("texture {}", info.index);
    if (texture.source < 0) return;  // Only an extension has its image, and that is told.
    if (!images_.contains(texture.source)) images_[texture.source] = load_image(texture.source, user);
    MaterialStatement statement{keyword, images_.at(texture.source)};
    if (statement.value.empty()) return;
    int uv_set = info.texCoord;
    if (info.extensions.contains(texture_transform))
      add_transform(statement, info.extensions.at(texture_transform), uv_set);
    if (uv_set != 0) statement.options.emplace_back("-gltf_uv_set", std::to_string(uv_set));
    if (strength != 1) statement.options.emplace_back("-bm", fmt::format("{}", strength));
    if (texture.sampler >= 0)
      add_sampler(statement, document_.at(document_.model.samplers, texture.sampler, "sampler", user));
    material_.statements.push_back(std::move(statement));
  }

  const Document& document_;
  SideFiles& side_files_;
  ParsedMesh& mesh_;
  Material material_;
  std::map<int, std::string> images_;
};

/// The two numbers of an option such as `-gltf_wrap 33071,10497`. Each is one of `allowed`, or else `otherwise`.
std::array<int, 2> sampler_pair(std::string value, std::array<std::vector<int>, 2> allowed, int otherwise) {
  std::replace(value.begin(), value.end(), ',', ' ');
  std::array<int, 2> pair{otherwise, otherwise};
  for (const int i : {0, 1}) {
    const auto found = std::find(allowed[i].begin(), allowed[i].end(), number_at(value, i, -1));
    if (found != allowed[i].end()) pair[i] = *found;
  }
  return pair;
}

tinygltf::Sampler sampler_of(const MaterialStatement& statement) {
  const std::vector wraps{TINYGLTF_TEXTURE_WRAP_REPEAT, TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE,
                          TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT};
  const std::vector magnifying{TINYGLTF_TEXTURE_FILTER_NEAREST, TINYGLTF_TEXTURE_FILTER_LINEAR};
  std::vector minifying = magnifying;
  minifying.insert(minifying.end(),
                   {TINYGLTF_TEXTURE_FILTER_NEAREST_MIPMAP_NEAREST, TINYGLTF_TEXTURE_FILTER_LINEAR_MIPMAP_NEAREST,
                    TINYGLTF_TEXTURE_FILTER_NEAREST_MIPMAP_LINEAR, TINYGLTF_TEXTURE_FILTER_LINEAR_MIPMAP_LINEAR});
  const auto [wrap_s, wrap_t] =
      sampler_pair(statement.option("-gltf_wrap"), {wraps, wraps}, wraps[statement.option("-clamp") == "on" ? 1 : 0]);
  const auto [magnify, minify] = sampler_pair(statement.option("-gltf_filter"), {magnifying, minifying}, -1);
  tinygltf::Sampler sampler;
  sampler.wrapS = wrap_s;
  sampler.wrapT = wrap_t;
  sampler.magFilter = magnify;
  sampler.minFilter = minify;
  return sampler;
}

/// Nothing if the texture lies as it is.
std::optional<tinygltf::Value> transform_of(const MaterialStatement& statement) {
  using tinygltf::Value;
  const double scale_u = number_at(statement.option("-s"), 0, 1);
  const double scale_v = number_at(statement.option("-s"), 1, 1);
  const double offset_u = number_at(statement.option("-o"), 0, 0);
  const double offset_v = flipped_offset(number_at(statement.option("-o"), 1, 0), scale_v);
  const double rotation = number_at(statement.option("-gltf_rotation"), 0, 0);
  if (scale_u == 1 && scale_v == 1 && offset_u == 0 && offset_v == 0 && rotation == 0) return std::nullopt;
  return Value(Value::Object{{"scale", Value(Value::Array{Value(scale_u), Value(scale_v)})},
                             {"offset", Value(Value::Array{Value(offset_u), Value(offset_v)})},
                             {"rotation", Value(rotation)}});
}

}  // namespace

std::vector<std::string> read_materials(const Document& document, SideFiles& side_files, ParsedMesh& mesh) {
  MaterialReader reader(document, side_files, mesh);
  std::vector<Material> materials;
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const tinygltf::Material& material : document.model.materials) {
    std::string name = label_text(material.name);
    while (name.empty() || !taken.insert(name).second)
      name = fmt::format("{}_{}", name.empty() ? "material" : name, names.size());
    materials.push_back(reader.read(material, name));
    names.push_back(name);
  }
  mesh.attributes.library = format_mtl(materials);
  return names;
}

MaterialWriter::MaterialWriter(ModelBuilder& builder, MeshAttributes& attributes, Mentions& lost)
    : builder_(builder), lost_(lost), textures_(std::exchange(attributes.textures, {})) {
  for (const Material& material : parse_mtl(std::exchange(attributes.library, {})))
    library_.try_emplace(material.name, material);
}

int MaterialWriter::add(const std::string& name) {
  const auto [entry, is_new] = materials_.try_emplace(name, static_cast<int>(materials_.size()));
  if (is_new) {
    uv_sets_.push_back(0);
    builder_.model.materials.push_back(converted(library_.contains(name) ? library_.at(name) : Material{name}));
  }
  return entry->second;
}

void MaterialWriter::add_unused() {
  for (const auto& [name, material] : library_) add(name);
}

int MaterialWriter::add_texture(const MaterialStatement& statement) {
  const auto found = textures_.find(statement.value);
  const std::string_view bytes =
      found == textures_.end() ? "" : std::string_view(found->second.data(), found->second.size());
  if (image_kind(bytes).empty()) {
    lost_.add(fmt::format("the texture \"{}\", which is {}", printable(statement.value),
                          found == textures_.end() ? "missing" : "neither PNG nor JPEG"));
    return -1;
  }
  tinygltf::Model& model = builder_.model;
  if (images_.try_emplace(statement.value, static_cast<int>(model.images.size())).second) {
    tinygltf::Image& image = model.images.emplace_back();
    image.name = valid_utf8(statement.value);
    image.mimeType = "image/" + image_kind(bytes);
    image.bufferView = builder_.add_view(std::as_bytes(std::span(bytes)));
  }
  tinygltf::Texture& texture = model.textures.emplace_back();
  texture.source = images_.at(statement.value);
  texture.sampler = static_cast<int>(model.samplers.size());
  model.samplers.push_back(sampler_of(statement));
  return static_cast<int>(model.textures.size()) - 1;
}

template <class Info>
void MaterialWriter::fill(Info& info, const MaterialStatement* statement) {
  if (statement == nullptr || (info.index = add_texture(*statement)) < 0) return;
  info.texCoord =
      static_cast<int>(std::clamp<double>(number_at(statement->option("-gltf_uv_set"), 0, 0), 0, most_uv_sets - 1));
  uv_sets_.back() = std::max(uv_sets_.back(), info.texCoord + 1);
  if (const std::optional<tinygltf::Value> transform = transform_of(*statement)) {
    info.extensions[texture_transform] = *transform;
    builder_.model.extensionsUsed = {texture_transform};
  }
}

tinygltf::Material MaterialWriter::converted(const Material& material) {
  std::set<std::string> used;
  const auto find = [&](const char* keyword) {
    used.insert(keyword);
    return material.find(keyword);
  };
  const auto text = [&](const char* keyword) { return find(keyword) != nullptr ? find(keyword)->value : ""; };
  const auto share = [&](const char* keyword, std::size_t i, double otherwise) {
    return std::clamp(number_at(text(keyword), i, number_at(text(keyword), 0, otherwise)), 0.0, 1.0);
  };
  const auto strength = [&](const char* keyword) {
    return find(keyword) != nullptr ? number_at(find(keyword)->option("-bm"), 0, 1) : 1;
  };

  tinygltf::Material result;
  tinygltf::PbrMetallicRoughness& pbr = result.pbrMetallicRoughness;
  result.name = material.name.empty() ? "material" : material.name;
  const double opacity = share("d", 0, 1 - share("tr", 0, 0));
  pbr.baseColorFactor = {share("kd", 0, 1), share("kd", 1, 1), share("kd", 2, 1), opacity};
  pbr.metallicFactor = share("pm", 0, 0);
  pbr.roughnessFactor = share("pr", 0, 1);
  result.emissiveFactor = {share("ke", 0, 0), share("ke", 1, 0), share("ke", 2, 0)};
  const std::string mode = text("gltf_alpha_mode");
  result.alphaMode = mode == "OPAQUE" || mode == "MASK" || mode == "BLEND" ? mode : opacity < 1 ? "BLEND" : "OPAQUE";
  result.alphaCutoff = std::max(0.0, number_at(text("gltf_alpha_cutoff"), 0, 0.5));
  result.doubleSided = find("gltf_double_sided") != nullptr;
  fill(pbr.baseColorTexture, find("map_kd"));
  fill(pbr.metallicRoughnessTexture, find("map_gltf_metallic_roughness"));
  fill(result.emissiveTexture, find("map_ke"));
  fill(result.normalTexture, find("norm"));
  fill(result.occlusionTexture, find("map_gltf_occlusion"));
  result.normalTexture.scale = strength("norm");
  result.occlusionTexture.strength = std::clamp(strength("map_gltf_occlusion"), 0.0, 1.0);
  for (const MaterialStatement& statement : material.statements) {
    if (!used.contains(lower_case(statement.keyword)))
      lost_.add(fmt::format("the materials' {}", printable(statement.keyword)));
  }
  return result;
}

}  // namespace subfield::gltf
