#include "subfield/formats/gltf/extensions.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

namespace subfield::gltf {
namespace {

/// Those that change the geometry in a way that we follow.
constexpr std::array followed_extensions{"KHR_draco_mesh_compression", "EXT_meshopt_compression",
                                         "KHR_meshopt_compression",    "KHR_mesh_quantization",
                                         "EXT_mesh_gpu_instancing",    "KHR_node_visibility"};

bool mentions_any(const std::string& extension, std::initializer_list<const char*> words) {
  const std::string name = lower_case(extension);
  return std::ranges::any_of(words, [&](const char* word) { return name.find(word) != std::string::npos; });
}

/// Whether it is set on something of which the surface is made.
bool is_set_on_geometry(const Json& root, const std::string& extension) {
  const auto has_it = [&](const Json& object) { return part(object, "extensions").contains(extension); };
  const auto any_has_it = [&](const Json& list) { return std::any_of(list.begin(), list.end(), has_it); };
  for (const Json& mesh : part(root, "meshes")) {
    if (any_has_it(mesh.at("primitives"))) return true;
  }
  for (const Json& node : part(root, "nodes")) {
    if (has_it(node) && (node.contains("mesh") || node.contains("children"))) return true;
  }
  return std::ranges::any_of(std::array{"meshes", "skins", "accessors", "bufferViews", "buffers"},
                             [&](const char* list) { return any_has_it(part(root, list)); });
}

/// By the registry's convention, an extension's name says what it is about. Where it does not, its place does.
bool may_change_geometry(const Json& root, const std::string& extension) {
  if (mentions_any(extension, {"material", "texture", "light", "animation", "audio", "physics", "metadata", "_features",
                               "_xmp", "_outline", "_manifold", "_lod", "hoverability", "selectability"}))
    return false;
  return mentions_any(extension, {"mesh", "geometr", "primitive", "accessor", "compress", "quantiz", "_rtc"}) ||
         is_set_on_geometry(root, extension);
}

void erase_from_list(Json& root, const char* list, const std::string& extension) {
  Json* names = find_part(root, list);
  if (names == nullptr) return;
  names->erase(std::remove(names->begin(), names->end(), extension), names->end());
  if (names->empty()) root.erase(list);
}

}  // namespace

void refuse_unknown_geometry(const Json& root) {
  for (const std::string extension : part(root, "extensionsRequired")) {
    if (std::ranges::count(followed_extensions, extension) > 0 || !may_change_geometry(root, extension)) continue;
    throw InputError(fmt::format(
        "it requires the extension {}, which may change its geometry and is not supported; export it without",
        printable(extension.substr(0, 80))));
  }
}

bool is_absorbed(std::string_view extension) {
  return std::ranges::count(followed_extensions, extension) > 0 || extension == "KHR_texture_transform" ||
         extension == "EXT_texture_webp" || extension == "KHR_materials_emissive_strength";
}

void declare_extension(Json& root, const std::string& extension) {
  Json& used = root["extensionsUsed"];
  if (std::find(used.begin(), used.end(), extension) == used.end()) used.push_back(extension);
}

void make_optional(Json& root, const std::string& extension) { erase_from_list(root, "extensionsRequired", extension); }

void forget_extension(Json& root, const std::string& extension) {
  make_optional(root, extension);
  erase_from_list(root, "extensionsUsed", extension);
}

Json take_extension(Json& object, const std::string& extension) {
  Json* extensions = find_part(object, "extensions");
  if (extensions == nullptr || !extensions->contains(extension)) return nullptr;
  Json taken = std::move(extensions->at(extension));
  extensions->erase(extension);
  if (extensions->empty()) object.erase("extensions");
  return taken;
}

}  // namespace subfield::gltf
