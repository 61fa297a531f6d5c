#include "subfield/formats/attributes/attributes.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/asset.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

constexpr std::array attribute_groups{"/attributes", "/materials", "/polygons", "/asset", "/cad"};
constexpr std::string_view textures_group = "/materials/textures/";

/// A user's name as one step of an HDF5 path, with percent-encoding where it must be.
std::string path_step(const std::string& name) {
  if (name == ".") return "%2E";
  std::string step;
  for (const char c : name)
    step += c == '/' || c == '%' || is_control(c) ? fmt::format("%{:02X}", int{c}) : std::string(1, c);
  return step;
}

std::string group_of(Domain domain) { return "/attributes/" + name_of(domain); }

std::string in_words(const MeshAttributes::Key& key) {
  static const std::map<std::string, std::string> known{
      {"uv", "the UVs"},           {"normal", "the normals"},
      {"tangent", "the tangents"}, {"color", "the colours"},
      {"group", "the groups"},     {"material", "the materials"},
      {"object", "the objects"},   {"smoothing_group", "the smoothing groups"}};
  const auto found = known.find(key.second);
  return found != known.end() ? found->second
                              : fmt::format("the {} property \"{}\"", name_of(key.first), printable(key.second));
}

}  // namespace

std::string name_of(Domain domain) {
  return domain == Domain::vertex ? "vertex" : domain == Domain::face ? "face" : "corner";
}

void MeshAttributes::add(Domain domain, std::string name, Dataset table) {
  name = name.empty() ? "unnamed" : utf8_or_latin1(name);
  Key key{domain, name};
  for (std::size_t copy = tables.size(); tables.contains(key); ++copy) key.second = fmt::format("{}_{}", name, copy);
  tables[key] = std::move(table);
}

const Dataset* MeshAttributes::find(Domain domain, const std::string& name, std::size_t least, std::size_t most) const {
  const auto found = tables.find({domain, name});
  const bool fits = found != tables.end() && width_of(found->second) >= least && width_of(found->second) <= most;
  return fits ? &found->second : nullptr;
}

std::optional<Dataset> MeshAttributes::take(Domain domain, const std::string& name, std::size_t least,
                                            std::size_t most) {
  if (find(domain, name, least, most) == nullptr) return std::nullopt;
  return tables.extract({domain, name}).mapped();
}

std::vector<std::string> MeshAttributes::describe() const {
  std::vector<std::string> parts;
  const auto add_part = [&](const std::string& part) {
    if (std::find(parts.begin(), parts.end(), part) == parts.end()) parts.push_back(part);
  };
  for (const auto& [key, table] : tables) add_part(in_words(key));
  if (!library.empty()) add_part("the materials");
  if (!textures.empty()) add_part("the textures");
  return parts;
}

SharedArray<char> shared_bytes(std::string text) {
  const auto held = std::make_shared<const std::string>(std::move(text));
  return {held, *held};
}

void put_bytes(Record& record, const std::string& path, const SharedArray<char>& bytes, std::string description) {
  record.datasets[path] = {NumberType::uint8,
                           {bytes.size()},
                           {bytes.owner(), std::as_bytes(std::span<const char>(bytes))},
                           std::move(description)};
}

SharedArray<char> get_bytes(const Record& record, const std::string& path) {
  return record.require(path, NumberType::uint8, {Record::any}).as<char>();
}

void put_attributes(Record& record, const MeshAttributes& attributes) {
  for (const auto& [key, table] : attributes.tables) {
    const auto& [domain, name] = key;
    Dataset& stored = record.datasets[group_of(domain) + "/" + path_step(name)] = table;
    stored.description = fmt::format("From the user's file, a row per {}: {}",
                                     domain == Domain::corner ? "corner 3f + c" : name_of(domain), in_words(key));
    if (attributes.ply_names.contains(key))
      record.attributes[group_of(domain)][name + "_in_ply"] = attributes.ply_names.at(key);
    if (domain == Domain::face && attributes.labels.contains(name))
      record.attributes[group_of(domain)][name + "_names"] =
          fmt::format("{}", fmt::join(attributes.labels.at(name), "\n"));
  }
  if (attributes.ply_sized_types) record.attributes["/attributes"]["types_in_ply"] = "sized";
  if (attributes.color_space == ColorSpace::linear) record.attributes["/attributes"]["color_space"] = "linear";
  if (attributes.is_in_millimetres) record.attributes["/attributes"]["unit"] = "mm";
  if (attributes.colors_are_baked) record.attributes["/materials"]["colors"] = "baked";
  if (!attributes.baked_textures.empty())
    record.attributes["/materials"]["baked_textures"] = fmt::format("{}", fmt::join(attributes.baked_textures, "\n"));
  if (!attributes.library.empty())
    put_bytes(record, "/materials/library", shared_bytes(attributes.library),
              "The materials, as the text of an MTL file");
  for (const auto& [name, bytes] : attributes.textures)
    put_bytes(record, std::string(textures_group) + path_step(name), bytes, "The bytes of an image file");
}

MeshAttributes get_attributes(const Record& record) {
  if (!record.has("/attributes")) return get_attributes(record, {});
  const std::size_t faces = row_count(record.require("/mesh/faces", NumberType::int32, {Record::any, 3}));
  return get_attributes(
      record, {row_count(record.require("/mesh/vertices", NumberType::float64, {Record::any, 3})), faces, 3 * faces});
}

MeshAttributes get_attributes(const Record& record, const ElementCounts& counts) {
  MeshAttributes attributes;
  attributes.colors_are_baked = record.group_text("/materials", "colors") == "baked";
  attributes.is_in_millimetres = record.group_text("/attributes", "unit") == "mm";
  attributes.ply_sized_types = record.group_text("/attributes", "types_in_ply") == "sized";
  if (record.group_text("/attributes", "color_space") == "linear") attributes.color_space = ColorSpace::linear;
  for (const auto& [path, dataset] : record.datasets) {
    if (path.starts_with(textures_group))
      attributes.textures[unescape_url(path.substr(textures_group.size()))] = get_bytes(record, path);
    for (const Domain domain : all_domains) {
      const std::string group = group_of(domain);
      if (!path.starts_with(group + "/")) continue;
      const std::string name = unescape_url(path.substr(group.size() + 1));
      const std::size_t rows = counts.at(static_cast<std::size_t>(domain));
      attributes.tables[{domain, name}] = record.require(
          path, dataset.type,
          dataset.shape.size() < 2 ? Shape{rows} : Shape{rows, std::max<std::size_t>(1, dataset.shape[1])});
      if (const auto names = record.group_text(group, name + "_in_ply")) attributes.ply_names[{domain, name}] = *names;
      if (const auto names = record.group_text(group, name + "_names")) {
        for (const std::string_view label : split(*names, '\n')) attributes.labels[name].emplace_back(label);
      }
    }
  }
  if (record.has("/materials/library")) attributes.library = text_of(get_bytes(record, "/materials/library"));
  const std::string baked = record.group_text("/materials", "baked_textures").value_or("");
  for (const std::string_view name : split(baked, '\n')) {
    if (name.starts_with(baked_prefix)) attributes.baked_textures.emplace(name);
  }
  return attributes;
}

void copy_attributes(const Record& from, Record& to) {
  for (const char* group : attribute_groups) to.copy(from, group);
}

std::vector<std::string> describe_attributes(const Record& record) {
  std::vector<std::string> parts = get_attributes(record).describe();
  if (record.has("/polygons")) parts.emplace_back("the polygons");
  std::ranges::copy(describe_asset(record), std::back_inserter(parts));
  return parts;
}

}  // namespace subfield
