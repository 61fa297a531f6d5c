#include "subfield/formats/gltf/container.h"

#include <functional>

#include <fmt/format.h>

#include "subfield/formats/gltf/accessor.h"
#include "subfield/formats/gltf/compression.h"
#include "subfield/formats/gltf/extensions.h"
#include "subfield/formats/gltf/schema.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/within.h"

namespace subfield::gltf {
namespace {

/// A .glb file is a header and then chunks, each with its length and its kind before it.
constexpr std::size_t glb_header_size = 12;
constexpr std::size_t chunk_header_size = 8;
constexpr std::string_view binary_chunk_kind("BIN\0", 4);

/// Chunks and buffer views start at multiples of four bytes.
std::size_t aligned(std::size_t size) { return (size + 3) / 4 * 4; }

std::uint32_t word_at(std::string_view bytes, std::size_t offset) {
  std::uint32_t word = 0;
  if (bytes.size() < offset + sizeof(word))
    throw InputError(fmt::format("offset {}: the file is truncated", bytes.size()));
  std::memcpy(&word, bytes.data() + offset, sizeof(word));
  return word;
}

std::string bytes_of_word(std::size_t number) {
  const auto word = static_cast<std::uint32_t>(number);
  return {reinterpret_cast<const char*>(&word), sizeof(word)};
}

SharedArray<char> slice(const SharedArray<char>& bytes, std::size_t offset, std::size_t size) {
  return {bytes.owner(), {bytes.data() + offset, size}};
}

void read_chunks(const SharedArray<char>& file, Container& container) {
  const std::string_view bytes = text_of(file);
  if (word_at(bytes, 4) != 2)
    throw InputError(fmt::format("offset 4: it is glTF {}, and only 2.0 is read", word_at(bytes, 4)));
  const std::size_t length = word_at(bytes, 8);
  if (length > bytes.size())
    throw InputError(fmt::format("offset 8: the header promises {} bytes, but the file has {}; it is truncated", length,
                                 bytes.size()));
  container.trailing_bytes = bytes.size() - length;
  std::string_view json;
  for (std::size_t offset = glb_header_size; offset < length;) {
    const std::size_t size = word_at(bytes.substr(0, length), offset);
    const std::size_t start = offset + chunk_header_size;
    if (start + size > length)
      throw InputError(fmt::format("offset {}: a chunk runs past the end of the file", offset));
    const std::string_view kind = bytes.substr(offset + 4, 4);
    if (kind == "JSON" && json.empty()) json = bytes.substr(start, size);
    if (kind.starts_with("BIN") && !container.binary) container.binary = slice(file, start, size);
    offset = start + size;
  }
  container.json = parse_json(json);
}

/// Gives the bytes of the buffer of this number, which has this JSON.
using BufferLoader = std::function<SharedArray<char>(int, const Json&)>;

/// Cuts the buffers into their views. One that no view needs is not loaded: that may be meshopt's stand-in.
Document with_views(Json json, const BufferLoader& load) {
  const Json buffers = part(json, "buffers");
  json.erase("buffers");
  std::map<int, SharedArray<char>> loaded;
  const auto bytes_of = [&](const Json& range, std::size_t view) {
    const int index = range.at("buffer");
    if (!loaded.contains(index)) loaded[index] = load(index, buffers.at(index));
    const std::size_t promised = buffers.at(index).at("byteLength");
    if (loaded[index].size() < promised)
      throw InputError(fmt::format("buffer {} promises {} bytes, but has {}; it is truncated", index, promised,
                                   loaded[index].size()));
    const std::size_t offset = whole_or(part(range, "byteOffset"), 0);
    const std::size_t size = range.at("byteLength");
    if (offset + size > promised)
      throw InputError(fmt::format("buffer view {} runs past the end of buffer {}", view, index));
    return slice(loaded[index], offset, size);
  };

  Document document{std::move(json), {}};
  for (std::size_t i = 0; i < document.list("bufferViews").size(); ++i) {
    Json& view = document.json["bufferViews"][i];
    Json packing;
    for (const char* extension : meshopt_extensions) {
      if (Json taken = take_extension(view, extension); !taken.is_null()) packing = std::move(taken);
    }
    SharedArray<char> bytes = bytes_of(packing.is_null() ? view : packing, i);
    if (!packing.is_null())
      bytes = within(fmt::format("buffer view {}", i), [&] { return unpack_meshopt(packing, text_of(bytes)); });
    document.views.push_back(std::move(bytes));
    for (const char* key : {"buffer", "byteOffset", "byteLength"}) view.erase(key);
  }
  for (const char* extension : meshopt_extensions) forget_extension(document.json, extension);
  return document;
}

/// Lays the views end to end in buffer 0, and returns that. Those that are `apart` each get a buffer of that name.
Buffer<char> pack_views(Document& document, const std::map<int, std::string>& apart = {}) {
  std::size_t size = 0;
  document.add("buffers", Json::object());
  for (int i = 0; i < std::ssize(document.views); ++i) {
    Json& view = document.json["bufferViews"][i];
    const std::size_t length = document.views[i].size();
    view["byteLength"] = length;
    if (apart.contains(i)) {
      view["buffer"] = document.add("buffers", {{"uri", escape_url(apart.at(i))}, {"byteLength", length}});
    } else {
      view["buffer"] = 0;
      view["byteOffset"] = std::exchange(size, size + aligned(length));
    }
  }
  if (size > INT32_MAX) throw InputError("the mesh needs more than 2 GB, which is the limit for glTF");
  document.json["buffers"][0]["byteLength"] = size;
  Buffer<char> buffer(size);
  char* end = buffer.data();
  for (int i = 0; i < std::ssize(document.views); ++i) {
    const SharedArray<char>& view = document.views[i];
    if (!apart.contains(i))
      end = std::fill_n(std::copy(view.begin(), view.end(), end), aligned(view.size()) - view.size(), '\0');
  }
  return buffer;
}

std::string text_of_json(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

Container::Container(std::string bytes) {
  if (bytes.starts_with("glTF")) {
    read_chunks(shared_bytes(std::move(bytes)), *this);
  } else {
    json = parse_json(decode_text("", std::move(bytes)));
  }
  check_schema(json);
  refuse_unknown_geometry(json);
}

std::optional<SharedArray<char>> embedded_bytes(const std::string& uri) {
  if (!uri.starts_with("data:")) return std::nullopt;
  constexpr std::string_view mark = ";base64,";
  const std::size_t at = uri.find(mark);
  auto bytes = at == std::string::npos ? std::nullopt : from_base64(std::string_view(uri).substr(at + mark.size()));
  if (!bytes) throw InputError("a data: URI is not valid base64");
  return shared_bytes(std::move(*bytes));
}

Document load_document(Container container, SideFiles& side_files) {
  Document document = with_views(std::move(container.json), [&](int index, const Json& buffer) {
    if (!buffer.contains("uri")) {
      if (index == 0 && container.binary) return *container.binary;
      throw InputError(fmt::format("buffer {} has no uri, and no chunk of a .glb file", index));
    }
    const auto& uri = buffer.at("uri").get_ref<const std::string&>();
    if (auto bytes = embedded_bytes(uri)) return *bytes;
    if (const auto path = side_files.find(unescape_url(uri), SideFiles::Kind::buffer))
      return shared_bytes(read_input(*path));
    throw InputError(fmt::format("buffer {}: {}", index, side_files.failures().back()));
  });
  unpack_draco(document);
  for (int i = 0; i < std::ssize(document.list("accessors")); ++i) [[maybe_unused]] const Accessor checked(document, i);
  return document;
}

Asset to_asset(Document document, const std::vector<std::string>& image_names) {
  std::map<int, std::string> apart;
  for (int i = 0; i < std::ssize(image_names); ++i) {
    if (!image_names[i].empty()) apart[document.at("images", i).at("bufferView")] = image_names[i];
  }
  SharedArray<char> buffer = pack_views(document, apart);
  return {shared_bytes(text_of_json(document.json)), std::move(buffer)};
}

Document from_asset(const Asset& asset, const Textures& textures) {
  Json json = parse_json(text_of(asset.document));
  check_schema(json);
  return with_views(std::move(json), [&](int index, const Json& buffer) {
    const auto texture = textures.find(unescape_url(text_or(part(buffer, "uri"))));
    if (index > 0 && texture == textures.end()) throw InputError(fmt::format("buffer {} is missing", index));
    return index == 0 ? asset.buffer : texture->second;
  });
}

void write_document(OutputFile& file, Document document) {
  const Buffer<char> buffer = pack_views(document);
  const std::string_view binary(buffer.data(), buffer.size());
  if (extension_of(file.path()) == ".gltf") {
    document.json["buffers"][0]["uri"] = "data:application/octet-stream;base64," + base64(binary);
    return file.write(text_of_json(document.json, 1) + "\n");
  }
  std::string json = text_of_json(document.json);
  json.resize(aligned(json.size()), ' ');
  const std::size_t length = glb_header_size + 2 * chunk_header_size + json.size() + binary.size();
  file.write(fmt::format("glTF{}{}{}JSON{}{}{}", bytes_of_word(2), bytes_of_word(length), bytes_of_word(json.size()),
                         json, bytes_of_word(binary.size()), binary_chunk_kind));
  file.write(binary);
}

}  // namespace subfield::gltf
