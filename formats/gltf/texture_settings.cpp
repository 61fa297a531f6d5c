#include "subfield/formats/gltf/texture_settings.h"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

namespace subfield::gltf {
namespace {

/// OpenGL's numbers.
constexpr int repeat = 10497;
constexpr int clamp_to_edge = 33071;
constexpr std::array wraps{repeat, clamp_to_edge, 33648};
constexpr std::array magnifying_filters{9728, 9729};
constexpr std::array minifying_filters{9728, 9729, 9984, 9985, 9986, 9987};

/// v runs down in glTF and up in MTL. This takes the offset of a texture's v from either to the other.
double flipped_offset(double offset, double scale) { return 1 - scale - offset; }

void add_transform_options(MaterialStatement& statement, const Json& transform) {
  const Json& scale = part(transform, "scale");
  const Json& offset = part(transform, "offset");
  statement.options.emplace_back("-s", fmt::format("{} {} 1", number_or(scale, 0, 1), number_or(scale, 1, 1)));
  statement.options.emplace_back("-o", fmt::format("{} {} 0", number_or(offset, 0, 0),
                                                   flipped_offset(number_or(offset, 1, 0), number_or(scale, 1, 1))));
  if (const double rotation = number_or(part(transform, "rotation"), 0); rotation != 0)
    statement.options.emplace_back("-gltf_rotation", fmt::format("{}", rotation));
}

void add_sampler_options(MaterialStatement& statement, const Json& sampler) {
  const int wrap_s = whole_or(part(sampler, "wrapS"), repeat);
  const int wrap_t = whole_or(part(sampler, "wrapT"), repeat);
  if (wrap_s == clamp_to_edge && wrap_t == wrap_s) {
    statement.options.emplace_back("-clamp", "on");
  } else if (wrap_s != repeat || wrap_t != wrap_s) {
    statement.options.emplace_back("-gltf_wrap", fmt::format("{},{}", wrap_s, wrap_t));
  }
  const int magnify = whole_or(part(sampler, "magFilter"));
  const int minify = whole_or(part(sampler, "minFilter"));
  if (magnify >= 0 || minify >= 0)
    statement.options.emplace_back("-gltf_filter", fmt::format("{},{}", magnify, minify));
}

}  // namespace

std::string slot_of_key(const std::string& key) {
  if (key == "baseColorTexture" || key == "diffuseTexture") return "map_kd";
  if (key == "emissiveTexture") return "map_ke";
  if (key == "normalTexture") return "norm";
  std::string slot = "map_gltf_";
  for (const char c : key.substr(0, key.rfind("Texture"))) {
    if (std::isupper(static_cast<unsigned char>(c)) != 0) slot += '_';
    if (std::isalnum(static_cast<unsigned char>(c)) != 0) slot += c;
  }
  return lower_case(slot);
}

int uv_set_in(const Json& reference) {
  const Json& transform = part(part(reference, "extensions"), texture_transform);
  return whole_or(part(transform, "texCoord"), whole_or(part(reference, "texCoord"), 0));
}

void add_texture_options(MaterialStatement& statement, const Json& reference, const Json& sampler) {
  const Json& transform = part(part(reference, "extensions"), texture_transform);
  if (!transform.is_null()) add_transform_options(statement, transform);
  if (const int set = uv_set_in(reference); set != 0)
    statement.options.emplace_back("-gltf_uv_set", std::to_string(set));
  if (const double strength = number_or(part(reference, "scale"), number_or(part(reference, "strength"), 1));
      strength != 1)
    statement.options.emplace_back("-bm", fmt::format("{}", strength));
  add_sampler_options(statement, sampler);
}

Json reference_of(const MaterialStatement& statement) {
  Json reference = Json::object();
  if (uv_set_of(statement) > 0) reference["texCoord"] = uv_set_of(statement);
  const std::array scale{number_at(statement.option("-s"), 0, 1), number_at(statement.option("-s"), 1, 1)};
  const std::array offset{number_at(statement.option("-o"), 0, 0),
                          flipped_offset(number_at(statement.option("-o"), 1, 0), scale[1])};
  const double rotation = number_at(statement.option("-gltf_rotation"), 0, 0);
  if (scale != std::array{1.0, 1.0} || offset != std::array{0.0, 0.0} || rotation != 0)
    reference["extensions"][texture_transform] = {{"scale", scale}, {"offset", offset}, {"rotation", rotation}};
  return reference;
}

Json sampler_of(const MaterialStatement& statement) {
  Json sampler = Json::object();
  if (statement.option("-clamp") == "on") sampler = {{"wrapS", clamp_to_edge}, {"wrapT", clamp_to_edge}};
  // From an option such as `-gltf_wrap 33071,10497`.
  const auto take = [&](const char* key, const char* option, std::size_t i, const auto& allowed) {
    std::string pair = statement.option(option);
    std::replace(pair.begin(), pair.end(), ',', ' ');
    if (const auto* found = std::ranges::find(allowed, number_at(pair, i, -1)); found != allowed.end())
      sampler[key] = *found;
  };
  take("wrapS", "-gltf_wrap", 0, wraps);
  take("wrapT", "-gltf_wrap", 1, wraps);
  take("magFilter", "-gltf_filter", 0, magnifying_filters);
  take("minFilter", "-gltf_filter", 1, minifying_filters);
  return sampler;
}

}  // namespace subfield::gltf
