#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/attributes/colors.h"
#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/attributes/texture_uvs.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/ply_element_writer.h"
#include "subfield/formats/mesh/ply_header.h"

// PLY can say anything, but its readers agree on little: scalars on the vertices, with colours in bytes and UVs in
// floats, and faces that have nothing but their vertices. All that can be is said in that way, or in comments.
namespace subfield {
namespace {

/// The properties of an attribute with a meaning; none for another.
std::vector<std::string> standard_properties(const std::string& name, std::size_t width) {
  for (const PlySpelling& spelling : ply_spellings()) {
    if (name == spelling.attribute && spelling.properties.size() == width) return spelling.properties;
  }
  return {};
}

class PlyWriter {
 public:
  explicit PlyWriter(MeshOutput& output) : output_(output), mesh_(output.mesh), attributes_(mesh_.attributes) {}

  void write() {
    fit_textures_to_one_uv_set(mesh_, TextureTransform::none, output_.lost);
    narrow_colors();
    narrow_uvs();
    mark_corners();
    move_corner_values_to_vertices();

    PlyElementWriter vertices("vertex", mesh_.vertex_count(), attributes_.ply_sized_types);
    vertices.add_scalars(Dataset::of<double>(mesh_.vertices, {mesh_.vertices.size(), 3}, ""), {"x", "y", "z"});
    add_tables(vertices, Domain::vertex);

    PlyElementWriter faces("face", mesh_.face_count(), attributes_.ply_sized_types);
    faces.add_list(NumberType::int32, "vertex_indices", mesh_.largest_face(), [this](int f) {
      return std::string_view(reinterpret_cast<const char*>(&mesh_.corners[mesh_.first(f)]),
                              mesh_.size(f) * sizeof(int));
    });
    add_corner_lists(faces);
    add_textures(faces);
    for (const char* kind : ply_label_kinds) add_labels(kind);
    add_tables(faces, Domain::face);

    std::vector<PlyElementWriter> elements{vertices, faces};
    if (const std::vector<VertexPair>& creases = mesh_.features.creases;
        output_.with_crease_lines && !creases.empty()) {
      elements.emplace_back("edge", static_cast<int>(creases.size()))
          .add_scalars(Dataset::of<int, VertexPair>(creases, {creases.size(), 2}, ""), {"vertex1", "vertex2"});
    }
    // meshio misreads a binary file whose faces have properties, and reads no further list in either form.
    const bool as_text = faces.has_scalars() && faces.list_count() == 1 && vertices.list_count() == 0;
    std::string header = fmt::format("ply\nformat {} 1.0\n{}", as_text ? "ascii" : "binary_little_endian", comments_);
    for (const PlyElementWriter& element : elements) header += element.header();
    output_.file.write(header + "end_header\n");
    for (const PlyElementWriter& element : elements)
      as_text ? element.write_text(output_.file) : element.write_binary(output_.file);
  }

 private:
  void comment(const std::string& text) { comments_ += fmt::format("comment {}\n", text); }

  /// A PLY file's own list on its faces stays one. MeshLab reads such a list only on triangles.
  bool stays_a_list(const MeshAttributes::Key& key) const {
    return key.first == Domain::corner && attributes_.ply_names.contains(key) && mesh_.largest_face() == 3;
  }

  void narrow_colors() {
    convert_colors(attributes_, ColorSpace::srgb);
    for (auto& [key, table] : attributes_.tables) {
      if (!holds_colors(key.second, table) || stays_a_list(key)) continue;
      if (!bytes_hold(table)) output_.rounded.add("colours that are finer than a byte");
      table = colors_as_bytes(table);
      attributes_.ply_names.erase(key);
    }
  }

  void narrow_uvs() {
    for (auto& [key, table] : attributes_.tables) {
      if (key.second != "uv" || key.first == Domain::face || width_of(table) < 2) continue;
      if (width_of(table) > 2) output_.lost.add("the third coordinate of the UVs");
      const bool may_lack_rows = stays_a_list(key);
      const Dataset given = table;
      table = make_table(NumberType::float32, row_count(given), 2, [&](std::size_t row, std::size_t c) {
        return is_missing(given, row) && !may_lack_rows ? 0 : entry(given, row, c);
      });
    }
  }

  void mark_corners() {
    const std::vector<int>& corners = mesh_.features.corners;
    if (corners.empty()) return;
    attributes_.add(Domain::vertex, "corner", make_table(NumberType::uint8, mesh_.vertex_count(), 1, [&](auto v, auto) {
                      return std::binary_search(corners.begin(), corners.end(), static_cast<int>(v));
                    }));
  }

  void move_corner_values_to_vertices() {
    std::vector<std::string> names;
    std::vector<CornerTable> values;
    for (const auto& [key, table] : attributes_.tables) {
      if (key.first != Domain::corner || stays_a_list(key)) continue;
      names.push_back(key.second);
      values.push_back({Domain::corner, table});
    }
    if (names.empty()) return;
    const CornerNumbers numbers = mesh_.number_corners(values);
    if (const auto copies = std::ssize(numbers.corner) - mesh_.vertex_count(); copies > 0) {
      mesh_.repeat_vertices(numbers);
      comment("repeats_vertices");
      output_.notes.push_back(
          fmt::format("{} vertices are repeated after the others, as they have several values each", copies));
    }
    for (const std::string& name : names)
      attributes_.add(Domain::vertex, name,
                      gather_rows(attributes_.take(Domain::corner, name, 1, SIZE_MAX).value(), numbers.corner));
  }

  /// Under the names that it had in a PLY file; or those of its meaning; or its own.
  void add_table(PlyElementWriter& element, const MeshAttributes::Key& key, const Dataset& table) {
    const std::size_t width = width_of(table);
    const auto given = attributes_.ply_names.find(key);
    if (given != attributes_.ply_names.end() && given->second == key.second)
      return element.add_list(table.type, key.second, width, [table](int i) { return row_bytes(table, i); });
    std::vector<std::string> names = standard_properties(key.second, width);
    const bool needs_comment = names.empty() && width > 1;
    for (std::size_t c = names.size(); c < width; ++c)
      names.push_back(width == 1 ? key.second : fmt::format("{}_{}", key.second, c));
    if (given != attributes_.ply_names.end()) {
      if (const auto own = split(given->second, ' '); own.size() == width && width > 1)
        names.assign(own.begin(), own.end());
    }
    names = element.add_scalars(table, names);
    // Blender knows only the first pair of names, and VTK 9.1 only the second.
    if (key.second == "uv" && width == 2 && given == attributes_.ply_names.end())
      element.add_scalars(table, {"texture_u", "texture_v"});
    if (needs_comment)
      comment(fmt::format("columns {} {}", names[0].substr(0, key.second.size()), fmt::join(names, " ")));
  }

  /// Takes all tables of the vertices or of the faces. Readers look for those with a meaning first.
  void add_tables(PlyElementWriter& element, Domain domain) {
    std::vector<std::string> names{"normal", "color", "uv"};
    for (const auto& [key, table] : attributes_.tables) {
      if (key.first == domain) names.push_back(key.second);
    }
    for (const std::string& name : names) {
      if (const std::optional<Dataset> table = attributes_.take(domain, name, 1, SIZE_MAX))
        add_table(element, {domain, name}, *table);
    }
  }

  /// A list is empty where the values are missing.
  void add_corner_lists(PlyElementWriter& faces) {
    for (const auto& [key, table] : attributes_.tables) {
      if (key.first != Domain::corner) continue;
      faces.add_list(table.type, attributes_.ply_names.at(key), 3 * width_of(table), [values = table](int f) {
        const std::string_view first = row_bytes(values, 3 * f);
        return std::string_view(first.data(), is_missing(values, 3 * f) ? 0 : 3 * first.size());
      });
    }
    std::erase_if(attributes_.tables, [](const auto& entry) { return entry.first.first == Domain::corner; });
  }

  /// Of a material, a PLY file holds the name and the colour texture. Writes those, and returns their files by name.
  std::map<std::string, std::string> write_textures() {
    std::vector<Material> materials = parse_mtl(std::exchange(attributes_.library, {}));
    for (Material& material : materials) {
      std::erase_if(material.statements, [&](const MaterialStatement& statement) {
        const bool is_colour_texture = same_word(statement.keyword, "map_kd");
        if (is_colour_texture ? !statement.options.empty() : statement.keyword != "Kd" || statement.value != "1 1 1")
          output_.lost.add("the materials' colours and settings");
        return !is_colour_texture;
      });
    }
    output_.companions.add_textures(materials, attributes_);
    std::map<std::string, std::string> files;
    for (const Material& material : materials) {
      if (!material.statements.empty()) files.try_emplace(material.name, material.statements.back().value);
    }
    return files;
  }

  /// MeshLab shows the textures that `TextureFile` names. It can choose among several only where the UVs are a list.
  void add_textures(PlyElementWriter& faces) {
    const std::map<std::string, std::string> files = write_textures();
    const FaceLabels labels(attributes_, "material");
    std::map<int, std::string> of_material;
    for (int f = 0; f < mesh_.face_count() && !files.empty(); ++f) {
      if (!labels.changes_at(f)) continue;
      if (const auto file = files.find(labels.name(labels.number(f))); file != files.end())
        of_material[labels.number(f)] = file->second;
    }
    Mentions distinct;
    for (const auto& [material, file] : of_material) distinct.add(file);
    const std::vector<std::string>& textures = distinct.items();
    if (textures.empty()) return;

    const bool has_list = stays_a_list({Domain::corner, "uv"});
    const bool are_shown = textures.size() == 1 || has_list;
    if (!are_shown) output_.lost.add("several textures in a way that other programs show");
    for (const std::string& file : textures) {
      if (are_shown) comment("TextureFile " + file);
    }
    const auto origin = attributes_.ply_names.find({Domain::face, "material"});
    const bool is_from_ply = origin != attributes_.ply_names.end();
    if (has_list && (textures.size() > 1 || (is_from_ply && origin->second == "texnumber"))) {
      const auto texnumber = [&](std::size_t f, std::size_t) -> std::ptrdiff_t {
        const auto file = of_material.find(labels.number(static_cast<int>(f)));
        return file == of_material.end() ? -1 : std::ranges::find(textures, file->second) - textures.begin();
      };
      faces.add_scalars(make_table(NumberType::int32, mesh_.face_count(), 1, texnumber), {"texnumber"});
    }
    // Materials that were made for a PLY file's textures say no more than those do.
    if (is_from_ply && are_shown) return void(attributes_.take(Domain::face, "material"));
    for (const auto& [material, file] : of_material) comment(fmt::format("material_texture {} {}", material, file));
  }

  /// Numbers that have no names are a file's own property, and stay one.
  void add_labels(const std::string& kind) {
    constexpr int runs_per_line = 16;
    if (!attributes_.labels.contains(kind)) return;
    const FaceLabels labels = take_labels(attributes_, kind);
    if (labels.empty()) return;
    for (const std::string& name : attributes_.labels.at(kind))
      comment(fmt::format("{}_name {}", kind, label_text(name)));
    std::vector<std::string> runs;
    for (int first = 0, end = 1; end <= mesh_.face_count(); ++end) {
      const bool is_last = end == mesh_.face_count();
      if (!is_last && !labels.changes_at(end)) continue;
      runs.push_back(fmt::format("{}:{}", end - first, labels.number(first)));
      first = end;
      if (is_last || runs.size() == runs_per_line)
        comment(fmt::format("{}_runs {}", kind, fmt::join(std::exchange(runs, {}), " ")));
    }
  }

  MeshOutput& output_;
  PolygonMesh& mesh_;
  MeshAttributes& attributes_;
  std::string comments_;
};

}  // namespace

void write_ply(MeshOutput& output) { PlyWriter(output).write(); }

}  // namespace subfield
