#include <algorithm>
#include <functional>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/ply_header.h"

namespace subfield {
namespace {

/// The properties of one element: their lines in the header, and how to write each for a row.
class PlyElementWriter {
 public:
  using Append = std::function<void(int, RowBuffer&)>;

  PlyElementWriter(const char* name, int count, bool sized_types = false)
      : header_(fmt::format("element {} {}\n", name, count)), count_(count), sized_types_(sized_types) {}

  /// Properties of one type that `append` writes in turn.
  void add_scalars(NumberType type, const std::vector<std::string>& names, Append append) {
    const std::string type_name = sized_types_ && !is_real(type) ? name_of(type) : ply_name_of(type);
    for (const std::string& name : names) header_ += fmt::format("property {} {}\n", type_name, unique_word(name));
    appends_.push_back(std::move(append));
  }

  /// `items(row)` gives the bytes of a list, which is at most `longest` long.
  void add_list(NumberType type, const std::string& name, std::size_t longest,
                std::function<std::string_view(int)> items) {
    const bool is_short = longest <= UINT8_MAX;
    header_ +=
        fmt::format("property list {} {} {}\n", is_short ? "uchar" : "int", ply_name_of(type), unique_word(name));
    appends_.emplace_back([is_short, size = size_of(type), items = std::move(items)](int i, RowBuffer& row) {
      const std::string_view bytes = items(i);
      const auto length = static_cast<int>(bytes.size() / size);
      (is_short ? row.binary(static_cast<std::uint8_t>(length)) : row.binary(length)) << bytes;
    });
  }

  /// As these scalars; or, if there is not a name for each column, as a list.
  void add_table(const Dataset& table, const std::vector<std::string>& names) {
    if (names.size() != width_of(table) || (names.size() == 1 && table.shape.size() > 1))
      return add_list(table.type, names[0], width_of(table), [table](int i) { return row_bytes(table, i); });
    add_scalars(table.type, names, [table](int i, RowBuffer& row) { row << row_bytes(table, i); });
  }

  const std::string& header() const { return header_; }

  void write(OutputFile& file) const {
    write_rows(file, count_, [&](int i, RowBuffer& row) {
      for (const Append& append : appends_) append(i, row);
    });
  }

 private:
  std::string unique_word(std::string name) {
    std::replace_if(
        name.begin(), name.end(), [](unsigned char c) { return c <= ' ' || c == '#' || c == '\\'; }, '_');
    while (!names_.insert(name).second) name += '_';
    return name;
  }

  std::string header_;
  int count_;
  bool sized_types_;
  std::set<std::string> names_;
  std::vector<Append> appends_;
};

/// The names that a table had in a PLY file; or our own for its meaning; or just its name.
std::vector<std::string> property_names(const MeshAttributes& attributes, const MeshAttributes::Key& key,
                                        std::size_t width) {
  if (const auto given = attributes.ply_names.find(key); given != attributes.ply_names.end()) {
    const std::vector<std::string_view> names = split(given->second, ' ');
    if (names.size() == width && width > 1) return {names.begin(), names.end()};
  }
  for (const PlySpelling& spelling : ply_spellings()) {
    if (key.second == spelling.attribute && spelling.properties.size() == width) return spelling.properties;
  }
  return {key.second};
}

/// Takes all tables of the vertices or of the faces. Readers look for those with a meaning first.
void add_ply_tables(PlyElementWriter& element, MeshAttributes& attributes, Domain domain) {
  std::vector<std::string> names{"normal", "color", "uv"};
  for (const auto& [key, table] : attributes.tables) {
    if (key.first == domain) names.push_back(key.second);
  }
  for (const std::string& name : names) {
    std::optional<Dataset> table = attributes.take(domain, name, 1, SIZE_MAX);
    if (!table) continue;
    // Most readers take only bytes for a colour.
    if (name == "color" && width_of(*table) >= 3 && !attributes.ply_names.contains({domain, name}))
      table = colors_as_bytes(*table).value_or(*table);
    element.add_table(*table, property_names(attributes, {domain, name}, width_of(*table)));
  }
}

std::size_t largest_face(const PolygonMesh& mesh) {
  int largest = 0;
  for (int f = 0; f < mesh.face_count(); ++f) largest = std::max(largest, mesh.size(f));
  return largest;
}

/// Each as a list on the faces, which is empty where the values are missing.
void add_corner_lists(PlyElementWriter& faces, PolygonMesh& mesh) {
  for (const auto& [key, table] : mesh.attributes.tables) {
    if (key.first != Domain::corner) continue;
    const auto given = mesh.attributes.ply_names.find(key);
    const std::string name = given != mesh.attributes.ply_names.end()     ? given->second
                             : key.second == "uv" && width_of(table) == 2 ? "texcoord"
                                                                          : "corner_" + key.second;
    faces.add_list(table.type, name, largest_face(mesh) * width_of(table), [&mesh, values = table](int f) {
      const std::string_view first = row_bytes(values, mesh.first(f));
      return std::string_view(first.data(), is_missing(values, mesh.first(f)) ? 0 : mesh.size(f) * first.size());
    });
  }
  std::erase_if(mesh.attributes.tables, [](const auto& entry) { return entry.first.first == Domain::corner; });
}

/// Of a material, a PLY file holds the name and the colour texture. Returns the comments that name the textures.
std::string add_ply_textures(PlyElementWriter& faces, MeshOutput& output) {
  MeshAttributes& attributes = output.mesh.attributes;
  std::vector<Material> materials = parse_mtl(std::exchange(attributes.library, {}));
  for (Material& material : materials) {
    std::erase_if(material.statements, [&](const MaterialStatement& statement) {
      if (same_word(statement.keyword, "map_kd") && statement.options.empty()) return false;
      if (statement.keyword != "Kd" || statement.value != "1 1 1")
        output.lost.add("the materials' colours and settings");
      return !same_word(statement.keyword, "map_kd");
    });
  }
  output.companions.add_textures(materials, attributes);
  std::string comments;
  std::map<std::string, int> texture_numbers;
  for (const Material& material : materials) {
    if (material.statements.empty() || !texture_numbers.try_emplace(material.name, texture_numbers.size()).second)
      continue;
    comments += fmt::format("comment TextureFile {}\n", material.statements.back().value);
  }
  if (comments.empty()) return comments;

  const FaceLabels labels(attributes, "material");
  std::vector<int> numbers(output.mesh.face_count());
  for (int f = 0; f < std::ssize(numbers); ++f) {
    if (f > 0 && !labels.changes_at(f)) {
      numbers[f] = numbers[f - 1];
    } else {
      const auto found = texture_numbers.find(labels.name(labels.number(f)));
      numbers[f] = found == texture_numbers.end() ? -1 : found->second;
    }
  }
  // Materials that were made for a PLY file's textures say no more than those do.
  const auto origin = attributes.ply_names.find({Domain::face, "material"});
  const bool had_texnumber = origin != attributes.ply_names.end() && origin->second == "texnumber";
  if (origin != attributes.ply_names.end()) attributes.take(Domain::face, "material");
  if (had_texnumber || std::any_of(numbers.begin(), numbers.end(), [](int number) { return number != 0; }))
    faces.add_table(Dataset::of<int, int>(numbers, {numbers.size()}, ""), {"texnumber"});
  return comments;
}

std::string label_comments(const MeshAttributes& attributes) {
  std::string comments;
  for (const std::string kind : ply_label_kinds) {
    if (attributes.find(Domain::face, kind) == nullptr || !attributes.labels.contains(kind)) continue;
    for (const std::string& name : attributes.labels.at(kind))
      comments += fmt::format("comment {}_name {}\n", kind, label_text(name));
  }
  return comments;
}

PlyElementWriter ply_vertices(PolygonMesh& mesh) {
  PlyElementWriter vertices("vertex", mesh.vertex_count(), mesh.attributes.ply_sized_types);
  vertices.add_scalars(NumberType::float64, {"x", "y", "z"},
                       [&](int v, RowBuffer& row) { row.binary(mesh.vertices[v]); });
  if (!mesh.features.corners.empty()) {
    vertices.add_scalars(NumberType::uint8, {"corner"}, [&](int v, RowBuffer& row) {
      row.binary(std::binary_search(mesh.features.corners.begin(), mesh.features.corners.end(), v));
    });
  }
  // More readers take values at vertices than at corners.
  std::vector<std::string> at_corners;
  for (const auto& [key, table] : mesh.attributes.tables) {
    if (key.first == Domain::corner && !mesh.attributes.ply_names.contains(key)) at_corners.push_back(key.second);
  }
  for (const std::string& name : at_corners) mesh.move_to_vertices(name);
  add_ply_tables(vertices, mesh.attributes, Domain::vertex);
  return vertices;
}

}  // namespace

void write_ply(MeshOutput& output) {
  PolygonMesh& mesh = output.mesh;
  std::vector<PlyElementWriter> elements{ply_vertices(mesh)};

  PlyElementWriter& faces = elements.emplace_back("face", mesh.face_count(), mesh.attributes.ply_sized_types);
  faces.add_list(NumberType::int32, "vertex_indices", largest_face(mesh), [&](int f) {
    return std::string_view(reinterpret_cast<const char*>(&mesh.corners[mesh.first(f)]), mesh.size(f) * sizeof(int));
  });
  add_corner_lists(faces, mesh);
  std::string header = "ply\nformat binary_little_endian 1.0\n" + add_ply_textures(faces, output);
  header += label_comments(mesh.attributes);
  add_ply_tables(faces, mesh.attributes, Domain::face);

  if (!mesh.features.creases.empty()) {
    elements.emplace_back("edge", static_cast<int>(mesh.features.creases.size()))
        .add_scalars(NumberType::int32, {"vertex1", "vertex2"},
                     [&](int i, RowBuffer& row) { row.binary(mesh.features.creases[i]); });
  }
  for (const PlyElementWriter& element : elements) header += element.header();
  output.file.write(header + "end_header\n");
  for (const PlyElementWriter& element : elements) element.write(output.file);
}

}  // namespace subfield
