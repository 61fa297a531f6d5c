#include "subfield/formats/gltf/document.h"

#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/error.h"

// tinygltf takes a property of the wrong type for one that is absent, which would misread a file in silence, and it
// opens any path that a file names. So the JSON is checked here first, and tinygltf never sees a buffer or an image.
namespace subfield::gltf {
namespace {

using Json = nlohmann::json;

struct Container {
  std::string json;
  std::optional<std::string> binary;
  std::size_t trailing_bytes = 0;
};

std::uint32_t word_at(std::string_view bytes, std::size_t offset) {
  std::uint32_t word = 0;
  if (bytes.size() < offset + sizeof(word))
    throw InputError(fmt::format("offset {}: the file is truncated", bytes.size()));
  std::memcpy(&word, bytes.data() + offset, sizeof(word));
  return word;
}

/// A .glb file is a header of 12 bytes and then chunks, each with its length and its kind before it.
Container open_container(std::string bytes) {
  if (!bytes.starts_with("glTF")) return {decode_text(std::move(bytes)), {}};
  if (word_at(bytes, 4) != 2)
    throw InputError(fmt::format("offset 4: it is glTF {}, and only 2.0 is read", word_at(bytes, 4)));
  const std::size_t length = word_at(bytes, 8);
  if (length > bytes.size())
    throw InputError(fmt::format("offset 8: the header promises {} bytes, but the file has {}; it is truncated", length,
                                 bytes.size()));
  Container container{{}, {}, bytes.size() - length};
  const std::string_view whole = std::string_view(bytes).substr(0, length);
  for (std::size_t offset = 12; offset < length;) {
    const std::size_t size = word_at(whole, offset);
    if (offset + 8 + size > length)
      throw InputError(fmt::format("offset {}: a chunk runs past the end of the file", offset));
    const std::string_view kind = whole.substr(offset + 4, 4);
    if (kind == "JSON" && container.json.empty()) container.json = whole.substr(offset + 8, size);
    if (kind.starts_with("BIN") && !container.binary) container.binary = whole.substr(offset + 8, size);
    offset += 8 + size;
  }
  return container;
}

/// Walking a tree that is deeper could overflow the stack.
void refuse_deep_nesting(std::string_view text) {
  constexpr int deepest = 100;
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\\') {
      ++i;
    } else if (text[i] == '"') {
      in_string = !in_string;
    } else if (!in_string) {
      depth += int{text[i] == '[' || text[i] == '{'} - int{text[i] == ']' || text[i] == '}'};
    }
    if (depth > deepest) throw InputError(fmt::format("its JSON is nested more than {} deep", deepest));
  }
}

Json parse_json(const std::string& text) {
  refuse_deep_nesting(text);
  try {
    return Json::parse(text);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();  // It starts with a code in brackets, and may end with the input.
    const std::size_t start = cause.find("] ") + 2;
    throw InputError(fmt::format("it is not valid JSON: {}",
                                 printable(cause.substr(start, cause.find("; last read") - start).substr(0, 200))));
  }
}

enum class Kind { whole, text, flag, object, three_numbers, four_numbers, matrix };

/// Makes 4.0 into 4, as the format allows it.
bool conforms(Json& value, Kind kind) {
  const auto has_numbers = [&](std::size_t count) {
    return value.is_array() && value.size() == count &&
           std::all_of(value.begin(), value.end(), [](const Json& x) { return x.is_number(); });
  };
  switch (kind) {
    case Kind::text:
      return value.is_string();
    case Kind::flag:
      return value.is_boolean();
    case Kind::object:
      return value.is_object();
    case Kind::three_numbers:
      return has_numbers(3);
    case Kind::four_numbers:
      return has_numbers(4);
    case Kind::matrix:
      return has_numbers(16);
    default:
      const double number = value.is_number() ? value.get<double>() : -1;
      if (number < 0 || number > INT32_MAX || number != std::floor(number)) return false;
      value = static_cast<unsigned>(number);
      return true;
  }
}

/// A step of `path` is a key, or `*` for each item of an array, or `+` for each member of an object. A key must be
/// there if it ends in `!`.
void check_at(Json& value, std::span<const std::string_view> path, Kind kind, const std::string& place) {
  constexpr std::array needs{"a whole number from 0 to 2147483647",
                             "a string",
                             "true or false",
                             "an object",
                             "3 numbers",
                             "4 numbers",
                             "16 numbers"};
  const auto require = [&](bool holds, const char* what) {
    if (!holds) throw InputError(fmt::format("{} must be {}", place.empty() ? "its JSON" : printable(place), what));
  };
  if (path.empty()) return require(conforms(value, kind), needs.at(static_cast<std::size_t>(kind)));
  if (path[0] == "*") {
    require(value.is_array(), "an array");
    for (std::size_t i = 0; i < value.size(); ++i)
      check_at(value[i], path.subspan(1), kind, fmt::format("{}/{}", place, i));
    return;
  }
  require(value.is_object(), "an object");
  const std::string key(path[0].substr(0, path[0].find('!')));
  if (path[0].ends_with('!') && !value.contains(key))
    throw InputError(fmt::format("{}/{} is missing", printable(place), key));
  for (auto member = value.begin(); member != value.end(); ++member) {
    if (key == "+" || key == member.key()) check_at(member.value(), path.subspan(1), kind, place + "/" + member.key());
  }
}

void check_types(Json& root) {
  static const std::vector<std::pair<Kind, std::string_view>> rules{
      {Kind::object, "meshes/*/primitives!/*/attributes!"},
      {Kind::whole,
       "scene scenes/*/nodes/* nodes/*/mesh nodes/*/children/* meshes/*/primitives/*/attributes/+ "
       "meshes/*/primitives/*/indices meshes/*/primitives/*/material meshes/*/primitives/*/mode accessors/*/bufferView "
       "accessors/*/byteOffset accessors/*/count! accessors/*/componentType! accessors/*/sparse/count! "
       "accessors/*/sparse/indices!/bufferView! accessors/*/sparse/indices/byteOffset "
       "accessors/*/sparse/indices/componentType! accessors/*/sparse/values!/bufferView! "
       "accessors/*/sparse/values/byteOffset bufferViews/*/buffer! bufferViews/*/byteOffset bufferViews/*/byteLength! "
       "bufferViews/*/byteStride buffers/*/byteLength! images/*/bufferView textures/*/source textures/*/sampler "
       "materials/*/pbrMetallicRoughness/baseColorTexture/index!"},
      {Kind::text, "accessors/*/type! buffers/*/uri images/*/uri images/*/name extensionsUsed/*"},
      {Kind::flag, "accessors/*/normalized"},
      {Kind::three_numbers, "nodes/*/translation nodes/*/scale materials/*/emissiveFactor"},
      {Kind::four_numbers, "nodes/*/rotation materials/*/pbrMetallicRoughness/baseColorFactor"},
      {Kind::matrix, "nodes/*/matrix"}};
  for (const auto& [kind, paths] : rules) {
    for (const std::string_view path : split(paths, ' ')) check_at(root, split(path, '/'), kind, "");
  }
}

bool is_supported(const std::string& extension) {
  return extension == texture_transform || extension == "KHR_mesh_quantization";
}

void refuse_other_versions_and_extensions(Json& root) {
  for (const std::string_view path : {"asset!/version!", "extensionsRequired/*"})
    check_at(root, split(path, '/'), Kind::text, "");
  if (const std::string version = root["asset"]["version"]; !version.starts_with("2."))
    throw InputError(fmt::format("it is glTF {}, and only 2.0 is read", printable(version.substr(0, 20))));
  std::vector<std::string> lacking;
  for (const std::string extension : root.value("extensionsRequired", Json::array())) {
    if (!is_supported(extension)) lacking.push_back(printable(extension.substr(0, 80)));
  }
  if (!lacking.empty())
    throw InputError(
        fmt::format("it requires the extension {}, which is not supported; export it without", short_list(lacking)));
}

Json checked_json(const std::string& text) {
  Json root = parse_json(text);
  refuse_other_versions_and_extensions(root);
  check_types(root);
  return root;
}

/// Removes an array from the JSON, and returns it.
Json take_array(Json& root, const char* key) {
  Json array = root.contains(key) ? std::move(root[key]) : Json::array();
  root.erase(key);
  return array;
}

std::string load_buffer(const Json& buffer, std::size_t index, Container& container, SideFiles& side_files) {
  std::optional<std::string> bytes;
  if (!buffer.contains("uri")) {
    if (index > 0 || !container.binary)
      throw InputError(fmt::format("buffer {} has no uri, and no chunk of a .glb file", index));
    bytes = std::move(container.binary);
  } else if (const auto& uri = buffer["uri"].get_ref<const std::string&>(); !(bytes = embedded_bytes(uri))) {
    const std::string name = unescape_url(uri);
    const std::optional<Path> path = side_files.find(name);
    if (!path)
      throw InputError(
          fmt::format("buffer {}: \"{}\" {}", index, printable(name.substr(0, 200)), side_files.why_not(name)));
    bytes = read_input(*path);
  }
  const std::size_t promised = buffer["byteLength"];
  if (bytes->size() < promised)
    throw InputError(
        fmt::format("buffer {} promises {} bytes, but has {}; it is truncated", index, promised, bytes->size()));
  bytes->resize(promised);
  return std::move(*bytes);
}

tinygltf::Model load_model(const Json& root) {
  tinygltf::Model model;
  std::string error;
  std::string warning;
  const std::string text = root.dump();
  if (!tinygltf::TinyGLTF().LoadASCIIFromString(&model, &error, &warning, text.data(),
                                                static_cast<unsigned>(text.size()), ""))
    throw InputError(fmt::format("it is not valid glTF: {}", printable(trimmed(error).substr(0, 300))));
  return model;
}

}  // namespace

void Document::refuse_index(int index, std::size_t count, std::string_view kind, std::string_view user) {
  throw InputError(fmt::format("{} uses {} {}, but the file has {}, counted from 0", user, kind, index, count));
}

std::string_view Document::view(int index, std::string_view user) const {
  const tinygltf::BufferView& part = at(model.bufferViews, index, "buffer view", user);
  const std::string_view buffer = at(buffers, part.buffer, "buffer", fmt::format("buffer view {}", index));
  if (part.byteOffset + part.byteLength > buffer.size())
    throw InputError(fmt::format("buffer view {} runs past the end of buffer {}", index, part.buffer));
  return buffer.substr(part.byteOffset, part.byteLength);
}

std::optional<std::string> embedded_bytes(const std::string& uri) {
  if (!uri.starts_with("data:")) return std::nullopt;
  constexpr std::string_view mark = ";base64,";
  const std::size_t at = uri.find(mark);
  auto bytes = at == std::string::npos ? std::nullopt : from_base64(std::string_view(uri).substr(at + mark.size()));
  if (!bytes) throw InputError("a data: URI is not valid base64");
  return bytes;
}

Document load_document(std::string bytes, SideFiles& side_files, ParsedMesh& mesh) {
  Container container = open_container(std::move(bytes));
  if (container.trailing_bytes > 0) mesh.notes.push_back(describe_trailing_bytes(container.trailing_bytes));
  Json root = checked_json(std::exchange(container.json, {}));
  for (const char* part : {"animations", "skins", "cameras"}) {
    if (!take_array(root, part).empty()) mesh.unread.add(fmt::format("the {}", part));
  }
  for (const std::string extension : root.value("extensionsUsed", Json::array())) {
    if (!is_supported(extension)) mesh.unread.add(fmt::format("the extension {}", printable(extension.substr(0, 80))));
  }
  root.erase("extensions");
  const Json buffers = take_array(root, "buffers");
  const Json images = take_array(root, "images");

  Document document{load_model(root), {}};
  for (const Json& buffer : buffers)
    document.buffers.push_back(load_buffer(buffer, document.buffers.size(), container, side_files));
  for (const Json& given : images) {
    tinygltf::Image& image = document.model.images.emplace_back();
    image.name = given.value("name", "");
    image.uri = given.value("uri", "");
    image.bufferView = given.value("bufferView", -1);
  }
  return document;
}

void find_side_files(std::string bytes, SideFiles& side_files) {
  Json root = checked_json(open_container(std::move(bytes)).json);
  for (const char* key : {"buffers", "images"}) {
    for (const Json& item : take_array(root, key)) {
      if (const std::string uri = item.value("uri", "data:"); !uri.starts_with("data:"))
        side_files.search(unescape_url(uri));
    }
  }
}

double count_placed_faces(std::string bytes) {
  const Json root = checked_json(open_container(std::move(bytes)).json);
  const auto list = [&](const char* key) { return root.value(key, Json::array()); };
  const Json accessors = list("accessors");
  try {
    std::vector<double> faces_of_mesh;
    for (const Json& mesh : list("meshes")) {
      double& faces = faces_of_mesh.emplace_back(0);
      for (const Json& primitive : mesh.value("primitives", Json::array())) {
        const Json& source =
            primitive.contains("indices") ? primitive["indices"] : primitive.at("attributes").at("POSITION");
        const double corners = accessors.at(source.get<std::size_t>()).at("count");
        const int mode = primitive.value("mode", TINYGLTF_MODE_TRIANGLES);
        faces += mode == TINYGLTF_MODE_TRIANGLES ? corners / 3 : mode > TINYGLTF_MODE_TRIANGLES ? corners : 0;
      }
    }
    double placed = 0;
    for (const Json& node : list("nodes")) {
      if (const std::size_t mesh = node.value("mesh", SIZE_MAX); mesh < faces_of_mesh.size())
        placed += faces_of_mesh[mesh];
    }
    return placed > 0 ? placed : std::accumulate(faces_of_mesh.begin(), faces_of_mesh.end(), 0.0);
  } catch (const Json::exception&) {
    return 0;
  }
}

}  // namespace subfield::gltf
