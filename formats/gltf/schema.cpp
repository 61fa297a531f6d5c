#include "subfield/formats/gltf/schema.h"

#include <algorithm>
#include <functional>
#include <span>

#include <fmt/format.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

// A step of a path is a key, or `*` for each item of an array, or `+` for each member of an object. A key must be there
// if it ends in `!`, and may be one of several with `|` between them.
namespace subfield::gltf {
namespace {

struct ValueKind {
  const char* description;
  bool (*accepts)(const Json&);
};

template <std::size_t Count>
bool has_numbers(const Json& value) {
  return value.is_array() && value.size() == Count &&
         std::all_of(value.begin(), value.end(), std::mem_fn(&Json::is_number));
}

constexpr ValueKind a_whole_number{"a whole number from 0 to 2147483647",
                                   [](const Json& value) { return whole_or(value) >= 0 && whole_or(value) == value; }};
constexpr ValueKind a_number{"a number", [](const Json& value) { return value.is_number(); }};
constexpr ValueKind a_string{"a string", [](const Json& value) { return value.is_string(); }};
constexpr ValueKind a_flag{"true or false", [](const Json& value) { return value.is_boolean(); }};
constexpr ValueKind an_object{"an object", [](const Json& value) { return value.is_object(); }};

struct TypeRule {
  ValueKind kind;
  std::vector<std::string_view> paths;
};

const std::vector<TypeRule>& type_rules() {
  static const std::vector<TypeRule> rules{
      {an_object,
       {"accessors|animations|buffers|bufferViews|cameras|images/*",
        "materials|meshes|nodes|samplers|scenes|skins|textures/*", "meshes/*/primitives!/*/attributes!",
        "meshes/*/primitives/*/extensions/+", "bufferViews|materials|nodes|textures/*/extensions/+",
        "materials/*/normalTexture|occlusionTexture|emissiveTexture/extensions/+",
        "materials/*/pbrMetallicRoughness/baseColorTexture|metallicRoughnessTexture/extensions/+"}},
      {a_whole_number,
       {"meshes/*/primitives/*/mode", "accessors/*/byteOffset|count!|componentType!", "accessors/*/sparse/count!",
        "accessors/*/sparse/indices!/byteOffset|componentType!", "accessors/*/sparse/values!/byteOffset",
        "bufferViews/*/byteOffset|byteLength!|byteStride", "buffers/*/byteLength!",
        "bufferViews/*/extensions/EXT_meshopt_compression|KHR_meshopt_compression/byteOffset|byteLength!",
        "bufferViews/*/extensions/EXT_meshopt_compression|KHR_meshopt_compression/byteStride!|count!",
        "meshes/*/primitives/*/extensions/KHR_draco_mesh_compression/attributes!/+",
        "materials/*/normalTexture|occlusionTexture|emissiveTexture/texCoord",
        "materials/*/pbrMetallicRoughness/baseColorTexture|metallicRoughnessTexture/texCoord"}},
      {a_number,
       {"meshes|nodes/*/weights/*", "materials/*/alphaCutoff",
        "materials/*/normalTexture|occlusionTexture/scale|strength",
        "materials/*/pbrMetallicRoughness/metallicFactor|roughnessFactor"}},
      {a_string,
       {"accessors/*/type!", "buffers|images/*/uri", "extensionsUsed|extensionsRequired/*", "materials/*/alphaMode",
        "animations|cameras|images|materials|meshes|nodes|scenes|skins/*/name"}},
      {a_flag, {"accessors/*/normalized", "materials/*/doubleSided"}},
      {{"3 numbers", has_numbers<3>}, {"nodes/*/translation|scale", "materials/*/emissiveFactor"}},
      {{"4 numbers", has_numbers<4>}, {"nodes/*/rotation", "materials/*/pbrMetallicRoughness/baseColorFactor"}},
      {{"16 numbers", has_numbers<16>}, {"nodes/*/matrix"}}};
  return rules;
}

struct ReferenceRule {
  std::string_view list;
  const char* item;
  std::vector<std::string_view> paths;
};

const std::vector<ReferenceRule>& reference_rules() {
  static const std::vector<ReferenceRule> rules{
      {"scenes", "scene", {"scene"}},
      {"nodes",
       "node",
       {"scenes/*/nodes/*", "nodes/*/children/*", "skins/*/joints!/*", "skins/*/skeleton",
        "animations/*/channels/*/target/node"}},
      {"meshes", "mesh", {"nodes/*/mesh"}},
      {"skins", "skin", {"nodes/*/skin"}},
      {"cameras", "camera", {"nodes/*/camera"}},
      {"materials", "material", {"meshes/*/primitives/*/material"}},
      {"textures",
       "texture",
       {"materials/*/normalTexture|occlusionTexture|emissiveTexture/index!",
        "materials/*/pbrMetallicRoughness/baseColorTexture|metallicRoughnessTexture/index!",
        "materials/*/extensions/KHR_materials_pbrSpecularGlossiness/diffuseTexture/index!"}},
      {"samplers", "sampler", {"textures/*/sampler"}},
      {"images", "image", {"textures/*/source", "textures/*/extensions/EXT_texture_webp/source"}},
      {"accessors",
       "accessor",
       {"meshes/*/primitives/*/attributes/+", "meshes/*/primitives/*/indices", "meshes/*/primitives/*/targets/*/+",
        "skins/*/inverseBindMatrices", "animations/*/samplers/*/input!|output!",
        "nodes/*/extensions/EXT_mesh_gpu_instancing/attributes!/+"}},
      {"bufferViews",
       "buffer view",
       {"accessors|images/*/bufferView", "accessors/*/sparse/indices|values/bufferView!",
        "meshes/*/primitives/*/extensions/KHR_draco_mesh_compression/bufferView!"}},
      {"buffers",
       "buffer",
       {"bufferViews/*/buffer!", "bufferViews/*/extensions/EXT_meshopt_compression|KHR_meshopt_compression/buffer!"}}};
  return rules;
}

/// Visits all that a path leads to, and knows where it is.
class PathWalk {
 public:
  using Visit = std::function<void(Json&, const PathWalk&)>;

  static void over(Json& root, std::string_view path, Visit visit) {
    PathWalk(std::move(visit)).walk(root, split(path, '/'));
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{} {}", place_.empty() ? "its JSON" : printable(place_), cause));
  }

  void require(const Json& value, const ValueKind& kind) const {
    if (!kind.accepts(value)) fail(fmt::format("must be {}", kind.description));
  }

 private:
  explicit PathWalk(Visit visit) : visit_(std::move(visit)) {}

  void enter(std::string_view key, Json* value, std::span<const std::string_view> rest) {
    const std::size_t length = place_.size();
    place_.append("/").append(key);
    if (value == nullptr) fail("is missing");
    walk(*value, rest);
    place_.resize(length);
  }

  void walk(Json& value, std::span<const std::string_view> path) {
    if (path.empty()) return visit_(value, *this);
    if (path[0] == "*" && !value.is_array()) fail("must be an array");
    if (path[0] != "*") require(value, an_object);
    if (path[0] == "*" || path[0] == "+") {
      for (const auto& item : value.items()) enter(item.key(), &item.value(), path.subspan(1));
      return;
    }
    for (const std::string_view step : split(path[0], '|')) {
      const std::string_view key = step.substr(0, step.find('!'));
      if (Json* member = find_part(value, key); member != nullptr || key != step) enter(key, member, path.subspan(1));
    }
  }

  Visit visit_;
  std::string place_;
};

void check_types(Json& root, std::string_view path, const ValueKind& kind) {
  PathWalk::over(root, path, [&](Json& value, const PathWalk& walk) {
    walk.require(value, kind);
    if (kind.accepts == a_whole_number.accepts) value = whole_or(value);  // The format allows 4.0.
  });
}

void check_references(Json& root, std::string_view path, const ReferenceRule& rule) {
  check_types(root, path, a_whole_number);
  const std::size_t count = part(root, rule.list).size();
  PathWalk::over(root, path, [&](const Json& value, const PathWalk& walk) {
    if (value >= count)
      walk.fail(fmt::format("uses {} {}, but the file has {}, counted from 0", rule.item, whole_or(value), count));
  });
}

void refuse_other_versions(Json& root) {
  const Json& given = part(root, "asset/version");
  if (!given.is_number()) check_types(root, "asset!/version!", a_string);
  if (const std::string version = given.is_number() ? given.dump() : text_or(given); !version.starts_with("2."))
    throw InputError(fmt::format("it is glTF {}, and only 2.0 is read", printable(version.substr(0, 20))));
  check_types(root, "asset/version", a_string);
}

}  // namespace

void check_schema(Json& root) {
  refuse_other_versions(root);
  if (part(root, "scenes").empty()) root.erase("scene");
  for (const TypeRule& rule : type_rules()) {
    for (const std::string_view path : rule.paths) check_types(root, path, rule.kind);
  }
  for (const ReferenceRule& rule : reference_rules()) {
    for (const std::string_view path : rule.paths) check_references(root, path, rule);
  }
}

std::vector<Json*> references_to(Json& root, std::string_view list) {
  std::vector<Json*> references;
  for (const std::string_view path : std::ranges::find(reference_rules(), list, &ReferenceRule::list)->paths)
    PathWalk::over(root, path, [&](Json& value, const PathWalk&) { references.push_back(&value); });
  return references;
}

}  // namespace subfield::gltf
