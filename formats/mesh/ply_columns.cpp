#include "subfield/formats/mesh/ply_columns.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

/// Takes the columns of one spelling out of the list, if it has them all in one type. A second spelling of an attribute
/// is taken only if it says the same.
void add_spelled_attribute(ParsedMesh& mesh, Domain domain, const PlySpelling& spelling,
                           std::vector<PlyColumn>& columns) {
  const MeshAttributes::Key key{domain, spelling.attribute};
  std::vector<PlyColumn*> parts;
  std::vector<std::string> names;
  for (const std::string& name : spelling.properties) {
    const auto found =
        std::ranges::find_if(columns, [&](const PlyColumn& c) { return !c.is_list && same_word(c.name, name); });
    if (found == columns.end() || (!parts.empty() && found->type != parts[0]->type)) return;
    parts.push_back(&*found);
    names.push_back(found->name);
  }
  const NumberType type = parts[0]->type;
  const std::size_t size = size_of(type);
  Buffer<std::byte> bytes(parts.size() * parts[0]->bytes.size());
  for (std::size_t i = 0; i < bytes.size() / size; ++i)
    std::memcpy(&bytes[i * size], &parts[i % parts.size()]->bytes[i / parts.size() * size], size);
  const Dataset table = table_of_bytes(type, parts.size(), std::move(bytes));
  if (const auto [entry, is_new] = mesh.attributes.tables.try_emplace(key, table); is_new) {
    mesh.attributes.ply_names[key] = fmt::format("{}", fmt::join(names, " "));
  } else if (std::ranges::equal(entry->second.bytes, table.bytes)) {
    mesh.attributes.ply_names.erase(key);
  } else {
    return;
  }
  for (PlyColumn* part : parts) part->bytes.clear();
  std::erase_if(columns, [](const PlyColumn& column) { return column.bytes.empty(); });
}

/// The attribute that a face's list holds per corner: MeshLab's two, and our own `corner_NAME`. Empty for other lists.
std::string corner_attribute_of(const PlyColumn& list) {
  constexpr std::string_view prefix = "corner_";
  if (same_word(list.name, "texcoord")) return "uv";
  if (same_word(list.name, "color")) return "color";
  return list.name.starts_with(prefix) ? list.name.substr(prefix.size()) : "";
}

/// False unless each list has equally many numbers for each corner, or none at all.
bool add_corner_list(ParsedMesh& mesh, PlyColumn& list) {
  const std::string name = corner_attribute_of(list);
  const PolygonSoup& soup = mesh.soup;
  std::vector<int> rows(soup.corners.size(), -1);
  std::size_t width = 0;
  int count = 0;
  for (int f = 0; f < soup.polygon_count() && !name.empty(); ++f) {
    if (list.lengths[f] == 0) continue;
    if (width == 0) width = list.lengths[f] / soup.polygon(f).size();
    if (static_cast<std::size_t>(list.lengths[f]) != width * soup.polygon(f).size()) return false;
    for (int corner = soup.first[f]; corner < soup.first[f + 1]; ++corner) rows[corner] = count++;
  }
  if (width == 0) return false;
  mesh.attributes.add(Domain::corner, name, gather_rows(table_of_bytes(list.type, width, std::move(list.bytes)), rows));
  mesh.attributes.ply_names[{Domain::corner, name}] = list.name;
  return true;
}

void add_list(ParsedMesh& mesh, Domain domain, PlyColumn& list) {
  if (domain == Domain::face && add_corner_list(mesh, list)) return;
  if (std::adjacent_find(list.lengths.begin(), list.lengths.end(), std::not_equal_to<>()) != list.lengths.end())
    return mesh.unread.add(
        fmt::format("the {} list \"{}\", whose length varies", name_of(domain), printable(list.name)));
  Dataset table = table_of_bytes(list.type, list.lengths[0], std::move(list.bytes));
  table.shape = {list.lengths.size(), static_cast<std::size_t>(list.lengths[0])};
  mesh.attributes.add(domain, list.name, std::move(table));
  mesh.attributes.ply_names[{domain, list.name}] = list.name;
}

void add_label_runs(ParsedMesh& mesh, const std::string& kind, const std::vector<std::pair<int, int>>& runs) {
  const std::size_t faces = mesh.soup.polygon_count();
  std::vector<int> labels;
  const bool fits = std::ranges::all_of(runs, [&](const std::pair<int, int>& run) {
    if (run.first < 0 || run.second < -1 || labels.size() + run.first > faces) return false;
    labels.insert(labels.end(), run.first, run.second);
    return true;
  });
  if (!fits || labels.size() != faces)
    return mesh.unread.add(fmt::format("the comments {}_runs, which do not fit the faces", kind));
  mesh.attributes.add(Domain::face, kind, Dataset::of<int, int>(std::move(labels), {faces}, ""));
}

/// MeshLab's way: each texture stands for a material, and `texnumber` chooses among several. Returns each one's file.
std::map<int, std::string> textures_by_texnumber(ParsedMesh& mesh, const std::vector<std::string>& files) {
  MeshAttributes& attributes = mesh.attributes;
  const std::optional<Dataset> texnumber = attributes.take(Domain::face, "texnumber");
  const int face_count = mesh.soup.polygon_count();
  const auto texture_of = [&](int f) {
    const double number = texnumber ? entry(*texnumber, f) : 0;
    return number >= 0 && number < static_cast<double>(files.size()) ? static_cast<int>(number) : -1;
  };
  if (attributes.find(Domain::face, "material") == nullptr) {
    attributes.tables[{Domain::face, "material"}] = make_table(
        NumberType::int32, face_count, 1, [&](std::size_t f, std::size_t) { return texture_of(static_cast<int>(f)); });
    attributes.labels["material"].clear();
    for (const std::string& file : files) attributes.labels["material"].push_back(label_text(file));
    attributes.ply_names[{Domain::face, "material"}] = texnumber ? "texnumber" : "TextureFile";
  }
  const FaceLabels labels(attributes, "material");
  std::map<int, std::string> textures;
  for (int f = 0; f < face_count; ++f) {
    if (labels.number(f) >= 0 && texture_of(f) >= 0) textures.try_emplace(labels.number(f), files[texture_of(f)]);
  }
  return textures;
}

}  // namespace

void PlyColumn::append(double value) {
  std::array<char, sizeof(double)> raw{};
  store_number(type, value, raw.data());
  if (!is_real(type) && load_number(type, raw.data()) != value) {
    const Dataset before = table_of_bytes(std::exchange(type, NumberType::float64), 1, std::exchange(bytes, {}));
    for (std::size_t i = 0; i < before.size(); ++i) append(before.number(i));
    store_number(type, value, raw.data());
  }
  append_raw(raw.data());
}

void add_ply_columns(ParsedMesh& mesh, const PlyHeader& header, Domain domain, std::vector<PlyColumn> columns) {
  std::erase_if(columns, [](const PlyColumn& column) { return column.bytes.empty(); });
  for (const PlySpelling& spelling : ply_spellings()) add_spelled_attribute(mesh, domain, spelling, columns);
  for (const PlySpelling& spelling : header.spellings) add_spelled_attribute(mesh, domain, spelling, columns);
  for (PlyColumn& column : columns) {
    if (column.is_list) {
      add_list(mesh, domain, column);
    } else {
      mesh.attributes.add(domain, column.name, table_of_bytes(column.type, 1, std::move(column.bytes)));
    }
  }
}

void add_ply_comments(ParsedMesh& mesh, const PlyHeader& header, SideFiles& side_files) {
  MeshAttributes& attributes = mesh.attributes;
  attributes.labels = header.labels;
  attributes.ply_sized_types = header.has_sized_types;
  mesh.traits.repeats_vertices = header.repeats_vertices;
  for (const auto& [kind, runs] : header.label_runs) add_label_runs(mesh, kind, runs);

  std::map<int, std::string> textures = header.material_textures;
  if (textures.empty() && !header.texture_files.empty()) textures = textures_by_texnumber(mesh, header.texture_files);
  const FaceLabels labels(attributes, "material");
  std::vector<Material> materials;
  materials.reserve(textures.size());
  for (const auto& [material, file] : textures)
    materials.push_back({labels.name(material), {{"Kd", "1 1 1"}, {"map_Kd", file}}});
  add_materials(attributes, std::move(materials), side_files);
}

}  // namespace subfield
