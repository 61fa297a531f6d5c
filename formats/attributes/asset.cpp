#include "subfield/formats/attributes/asset.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/content.h"
#include "subfield/formats/io/hash.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

constexpr std::array source_arrays{"/source/vertices", "/source/faces", "/source/vertex_to_mesh",
                                   "/source/face_to_mesh"};

/// Of all that a user may edit in h5py, and would then expect to see in a glTF file.
std::string hash_of_surface(const Record& record) {
  std::string parts;
  for (const auto& [path, dataset] : record.datasets) {
    if (path == "/mesh/vertices" || path == "/mesh/faces" || path.starts_with("/attributes/") ||
        path.starts_with("/materials/"))
      parts += path + hash_text(text_of(dataset.as<char>()));
  }
  for (const char* names : {"material_names", "group_names", "object_names"})
    parts += record.group_text("/attributes/face", names).value_or("") + "\n\n";
  return hash_text(parts);
}

/// The quads, with their attributes and their asset, as if they were a record's mesh.
Record quads_as_surface(const Record& record) {
  Record holder;
  holder.copy_below(record, "/quads", "");
  for (const std::string name : {"/vertices", "/faces", "/uv"}) {
    if (holder.has(name)) holder.datasets["/attributes/quads" + name] = holder.datasets.at(name);
  }
  return holder;
}

void put_asset_of_surface(Record& record, const Asset& asset) {
  put_bytes(record, "/asset/document", asset.document, "The JSON of a glTF file");
  put_bytes(record, "/asset/buffer", asset.buffer, "Its buffer 0; the others are among the materials' textures");
  record.attributes["/asset"]["beyond_surface"] = fmt::format("{}", fmt::join(asset.beyond_surface, "\n"));
  record.attributes["/asset"]["surface_hash"] = hash_of_surface(record);
}

}  // namespace

void put_asset(Record& record, const Asset& asset) {
  put_asset_of_surface(record, asset);
  // An import of this record has a /source of its own, which leads here and no further.
  for (const std::string path : source_arrays) record.datasets["/asset" + path] = record.datasets.at(path);
}

void put_quad_asset(Record& record, const Asset& asset) {
  Record holder = quads_as_surface(record);
  put_asset_of_surface(holder, asset);
  Record only_asset;
  only_asset.copy(holder, "/asset");
  record.copy_below(only_asset, "", "/quads");
}

std::optional<Asset> get_quad_asset(const Record& record) { return get_asset(quads_as_surface(record)); }

std::vector<std::string> describe_quad_asset(const Record& record) { return describe_asset(quads_as_surface(record)); }

std::optional<Asset> get_asset(const Record& record) {
  if (!record.has("/asset") || record.group_text("/asset", "surface_hash") != hash_of_surface(record))
    return std::nullopt;
  return Asset{get_bytes(record, "/asset/document"), get_bytes(record, "/asset/buffer"), describe_asset(record)};
}

SourceMap get_asset_source(const Record& record, const Topology& mesh) {
  Record holder;
  for (const std::string path : source_arrays)
    holder.datasets[path] = record.require("/asset" + path, NumberType::int32, {Record::any});
  return get_source(holder, mesh);
}

std::vector<std::string> describe_asset(const Record& record) {
  const std::string lines = record.group_text("/asset", "beyond_surface").value_or("");
  std::vector<std::string> parts;
  for (const std::string_view part : split(lines, '\n')) {
    if (!part.empty()) parts.emplace_back(part);
  }
  return parts;
}

}  // namespace subfield
