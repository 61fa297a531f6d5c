#include "subfield/formats/gltf/images.h"

#include <fmt/format.h>

#include "subfield/formats/attributes/materials.h"
#include "subfield/formats/gltf/container.h"
#include "subfield/formats/gltf/extensions.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"

namespace subfield::gltf {
namespace {

bool is_plain_image(const SharedArray<char>& bytes) {
  const std::string type = media_type_of(text_of(bytes));
  return type == "image/png" || type == "image/jpeg";
}

/// For an image that has no file of its own.
std::string file_name_for(const Json& image, int index, const std::string& media_type) {
  std::string given = text_or(part(image, "name"));
  if (has_image_extension(given)) return given;
  const std::string kind = media_type.substr(media_type.find_last_of("/.") + 1);
  return fmt::format("{}.{}", given.empty() ? fmt::format("texture_{}", index) : given,
                     kind == "jpeg" ? "jpg"
                     : kind.empty() ? "png"
                                    : kind);
}

std::string gather_image(Document& document, int index, SideFiles& side_files, MeshAttributes& attributes) {
  Json& image = document.json["images"][index];
  std::string name;
  if (!image.contains("bufferView")) {
    const std::string uri = text_or(part(image, "uri"));
    std::optional<SharedArray<char>> bytes = embedded_bytes(uri);
    if (!bytes) {
      const std::optional<Path> path = side_files.find(unescape_url(uri), SideFiles::Kind::texture);
      if (!path) return "";
      name = unpacked_name(*path).string();
      bytes = shared_bytes(read_input(*path));
      if (!image.contains("name")) image["name"] = utf8_or_latin1(name);
    }
    image["bufferView"] = document.add_view(*bytes);
  }
  image.erase("uri");
  const SharedArray<char>& bytes = document.views.at(image.at("bufferView"));
  const std::string media_type = media_type_of(text_of(bytes));
  if (!media_type.empty() || !image.contains("mimeType"))
    image["mimeType"] = media_type.empty() ? "application/octet-stream" : media_type;
  return add_texture(attributes, name.empty() ? file_name_for(image, index, media_type) : name, bytes);
}

}  // namespace

std::vector<std::string> gather_images(Document& document, SideFiles& side_files, MeshAttributes& attributes) {
  std::vector<std::string> names(document.list("images").size());
  for (int i = 0; i < std::ssize(names); ++i) names[i] = gather_image(document, i, side_files, attributes);
  return names;
}

int image_of(const Json& texture) {
  return whole_or(part(texture, "source"), whole_or(part(texture, "extensions/EXT_texture_webp/source")));
}

int add_plain_image(Document& document, const std::string& name, SharedArray<char> bytes) {
  if (!is_plain_image(bytes)) {
    const std::optional<Image> image = decode_image(text_of(bytes));
    if (!image) return -1;
    bytes = shared_bytes(encode_png(*image));
  }
  const std::string media_type = media_type_of(text_of(bytes));
  const bool is_misnamed = has_image_extension(name) && media_type == "image/png" && extension_of(name) != ".png";
  return document.add("images", {{"name", is_misnamed ? Path(name).replace_extension(".png").string() : name},
                                 {"mimeType", media_type},
                                 {"bufferView", document.add_view(std::move(bytes))}});
}

void add_fallback_images(Document& document) {
  std::map<int, int> fallbacks;
  bool all_have_one = true;
  for (std::size_t i = 0; i < document.list("textures").size(); ++i) {
    Json& texture = document.json["textures"][i];
    const int source = image_of(texture);
    if (source < 0) continue;
    const Json image = document.at("images", source);
    if (!image.contains("bufferView") || is_plain_image(document.views.at(image.at("bufferView")))) {
      texture["source"] = source;
      continue;
    }
    if (!fallbacks.contains(source))
      fallbacks[source] =
          add_plain_image(document, text_or(part(image, "name"), "texture"), document.views.at(image.at("bufferView")));
    if (fallbacks[source] >= 0) texture["source"] = fallbacks[source];
    all_have_one = all_have_one && fallbacks[source] >= 0;
  }
  if (all_have_one) make_optional(document.json, "EXT_texture_webp");
}

}  // namespace subfield::gltf
