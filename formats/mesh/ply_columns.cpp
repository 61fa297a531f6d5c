#include "subfield/formats/mesh/ply_columns.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

/// Takes the columns of one spelling out of the list, if it has them all in one type.
void add_spelled_attribute(ParsedMesh& mesh, Domain domain, const PlySpelling& spelling,
                           std::vector<PlyColumn>& columns) {
  const MeshAttributes::Key key{domain, spelling.attribute};
  if (mesh.attributes.tables.contains(key)) return;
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
  mesh.attributes.tables[key] = table_of_bytes(type, parts.size(), std::move(bytes));
  mesh.attributes.ply_names[key] = fmt::format("{}", fmt::join(names, " "));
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

void add_ply_columns(ParsedMesh& mesh, Domain domain, std::vector<PlyColumn> columns) {
  std::erase_if(columns, [](const PlyColumn& column) { return column.bytes.empty(); });
  for (const PlySpelling& spelling : ply_spellings()) add_spelled_attribute(mesh, domain, spelling, columns);
  for (PlyColumn& column : columns) {
    if (column.is_list) {
      add_list(mesh, domain, column);
    } else {
      mesh.attributes.add(domain, column.name, table_of_bytes(column.type, 1, std::move(column.bytes)));
    }
  }
}

void add_ply_comments(ParsedMesh& mesh, const PlyHeader& header, const std::string& name) {
  MeshAttributes& attributes = mesh.attributes;
  attributes.labels = header.labels;
  attributes.ply_sized_types = header.has_sized_types;
  if (header.texture_files.empty()) return;

  // Each texture gets a material. `texnumber` chooses among several.
  const std::optional<Dataset> texnumber = attributes.take(Domain::face, "texnumber");
  const int face_count = mesh.soup.polygon_count();
  const auto texture_of = [&](int f) {
    const double number = texnumber ? entry(*texnumber, f) : 0;
    return number >= 0 && number < static_cast<double>(header.texture_files.size()) ? static_cast<int>(number) : -1;
  };
  if (attributes.find(Domain::face, "material") == nullptr) {
    attributes.tables[{Domain::face, "material"}] = make_table(
        NumberType::int32, face_count, 1, [&](std::size_t f, std::size_t) { return texture_of(static_cast<int>(f)); });
    attributes.labels["material"].clear();
    for (const std::string& file : header.texture_files) attributes.labels["material"].push_back(label_text(file));
    attributes.ply_names[{Domain::face, "material"}] = texnumber ? "texnumber" : "TextureFile";
  }
  const FaceLabels labels(attributes, "material");
  std::map<int, int> texture_of_material;
  for (int f = 0; f < face_count; ++f) {
    if (labels.number(f) >= 0 && texture_of(f) >= 0) texture_of_material.try_emplace(labels.number(f), texture_of(f));
  }
  std::vector<Material> materials;
  materials.reserve(texture_of_material.size());
  for (const auto& [material, texture] : texture_of_material)
    materials.push_back({labels.name(material), {{"Kd", "1 1 1"}, {"map_Kd", header.texture_files[texture]}}});
  SideFiles side_files(name);
  add_materials(attributes, std::move(materials), side_files);
  if (std::string failures = side_files.describe_failures(); !failures.empty()) mesh.notes.push_back(failures);
}

}  // namespace subfield
