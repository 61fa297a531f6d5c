#include "subfield/formats/export/mesh_export.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/decimation_record.h"
#include "subfield/formats/picture/checker.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

Material checker_material(const CornerUVs& uv, bool in_cells, const std::string& texture, bool is_obj) {
  // The texture has several squares, and coordinates may be in mesh units. The material scales it to suit.
  const double scale = 1 / (checker_texture_squares * (in_cells ? 1 : checker_square_size(uv)));
  const MaterialStatement map{"map_Kd", texture, {{"-s", fmt::format("{0:.6g} {0:.6g} 1", scale)}}};
  if (!is_obj) return {"checker", {map, {"gltf_double_sided", "on"}}};
  return {"checker", {{"Ka", "0.2 0.2 0.2"}, {"Kd", "1 1 1"}, {"Ks", "0 0 0"}, {"illum", "1"}, map}};
}

/// The positive faces that lose all their area when the UVs are rounded to single precision.
int count_flipped_by_rounding(const CornerUVs& uv, Precision precision) {
  const auto is_positive = [](Complex a, Complex b, Complex c) { return cross(b - a, c - a) > 0; };
  // glTF stores 1 - v, which rounds as v - 1 does.
  const Complex origin(0, precision == Precision::single ? 1 : 0);
  const auto rounded = [&](int h) { return Complex(std::complex<float>(uv[h] - origin)); };
  const auto is_flipped = [&](int f) {
    return is_positive(uv[3 * f], uv[3 * f + 1], uv[3 * f + 2]) &&
           !is_positive(rounded(3 * f), rounded(3 * f + 1), rounded(3 * f + 2));
  };
  return static_cast<int>(parallel_filter(static_cast<int>(uv.size() / 3), is_flipped).size());
}

/// The map in the precision that the format has, or that its readers prefer.
Dataset uv_table(MeshOutput& output, const CornerUVs& uv, Precision precision) {
  Dataset table = Dataset::of<double>(uv, {uv.size(), 2}, "");
  const int flipped = precision == Precision::full ? 0 : count_flipped_by_rounding(uv, precision);
  if (precision == Precision::single && flipped > 0)
    output.lost.add(fmt::format("the area in the map of {} faces that are too thin for single precision", flipped));
  if (precision != Precision::single_if_safe || flipped > 0) return table;
  return make_table(NumberType::float32, uv.size(), 2,
                    [&](std::size_t h, std::size_t c) { return c == 0 ? uv[h].real() : uv[h].imag(); });
}

void replace_uvs(MeshOutput& output, const Dataset& table, const std::optional<Polygons>& polygons) {
  MeshAttributes& attributes = output.mesh.attributes;
  if (output.mesh.take_for_corners("uv", 2, 3)) {
    output.lost.add(attributes.textures.empty() ? "the file's UVs beside the map's"
                                                : "the file's UVs, for which its textures were made, beside the map's");
  }
  if (output.mesh.take_for_corners("tangent", 4, 4)) output.lost.add("the tangents of the file's UVs");
  attributes.tables[{Domain::corner, "uv"}] = polygons ? gather_rows(table, polygons->corners) : table;
}

void replace_materials(MeshOutput& output, const Material& checker, const std::string& texture,
                       const std::string& image) {
  MeshAttributes& attributes = output.mesh.attributes;
  if (attributes.take(Domain::face, "material") || !attributes.library.empty())
    output.lost.add("the file's materials beside the checker");
  const auto faces = static_cast<std::size_t>(output.mesh.face_count());
  attributes.tables[{Domain::face, "material"}] = Dataset::of<int, int>(std::vector(faces, 0), {faces}, "");
  attributes.labels["material"] = {checker.name};
  attributes.textures = {{texture, std::vector(image.begin(), image.end())}};
  attributes.library = format_mtl({checker});
}

/// Whether the checker would hide nothing.
bool is_bare(const MeshAttributes& attributes) {
  const auto is_seen = [](const auto& table) {
    return table.first.second == "color" || table.first.second == "material";
  };
  return attributes.library.empty() && std::none_of(attributes.tables.begin(), attributes.tables.end(), is_seen);
}

/// The map takes the place of the mesh's own UVs. The checker takes that of its materials, unless it was unwrapped.
/// `polygons` are those of the output, if it has any.
void dress_in_map(MeshOutput& output, const Record& record, const TriangleMesh& mesh, const MeshWriter& writer,
                  const std::optional<Polygons>& polygons) {
  const CornerUVs uv = get_uvs(record, mesh);
  const bool with_checker = writer.shows_map && (!is_unwrapped(record) || is_bare(output.mesh.attributes));
  // Each of these two is mostly serial, so they share the cores.
  std::optional<UVVertices> shared;
  std::string image;
  parallel_blocks(2, 1, [&](int task, int) {
    if (task == 0 && writer.shows_map && !polygons) shared.emplace(mesh, uv);
    if (task == 1 && with_checker) image = checker_texture_png();
  });
  replace_uvs(output, uv_table(output, uv, writer.uv_precision), polygons);
  if (shared) output.mesh.uv_numbers = {std::move(shared->of_corner), std::move(shared->corner)};
  if (with_checker) {
    const std::string texture = output.companions.stem() + "_checker.png";
    const bool is_obj = extension_of(output.file.path()) == ".obj";
    replace_materials(output, checker_material(uv, record.has("/grid"), texture, is_obj), texture, image);
  }
}

}  // namespace

bool writes_map(const Record& record, const MeshWriter& writer) {
  return record.has("/parameterization") && (writer.shows_map || (writer.holds_uvs && is_unwrapped(record)));
}

std::vector<std::string> export_mesh(const Record& record, const MeshWriter& writer, OutputFile& file,
                                     SideOutputs& beside, const ExportOptions& options) {
  const auto output_of = [&](PolygonMesh mesh) { return MeshOutput{std::move(mesh), file, Companions(beside)}; };
  const auto write = [&](MeshOutput output) {
    writer.write(output);
    for (const std::string& part : output.mesh.attributes.describe()) output.lost.add(part);
    return output.lost.items();
  };
  if (record.has("/quads")) {
    const QuadMesh quads = get_quads(record);
    return write(output_of(writer.holds_polygons ? PolygonMesh(quads) : PolygonMesh(quad_surface(quads))));
  }

  const TriangleMesh mesh = get_mesh(record);
  const bool with_map = writes_map(record, writer);
  const bool wants_polygons = record.has("/polygons") && (options.polygons || is_unwrapped(record));
  std::optional<Polygons> polygons;
  if (wants_polygons && writer.holds_polygons) polygons = get_polygons(record, mesh);
  if (polygons && with_map) polygons = split_at_seams(*polygons, mesh, get_uvs(record, mesh));

  MeshOutput output = output_of(polygons ? PolygonMesh(mesh, get_attributes(record), *polygons)
                                         : PolygonMesh(mesh, get_attributes(record)));
  if (is_unwrapped(record)) output.mesh.features = {};  // They would be new lines and points in the user's file.
  if (with_map) dress_in_map(output, record, mesh, writer, polygons);
  if (wants_polygons && !polygons) output.lost.add("the polygons");
  if (polygons && polygons->torn > 0)
    output.lost.add(fmt::format("{} polygons that a seam crosses, which are split there", polygons->torn));
  return write(std::move(output));
}

bool is_unsigned_checker_library(const Path& path) {
  constexpr std::uintmax_t longest = 1000;
  constexpr std::string_view start = "newmtl checker\nKa 0.2 0.2 0.2\nKd 1 1 1\nKs 0 0 0\nillum 1\nmap_Kd -s ";
  if (extension_of(path) != ".mtl" || file_size(path) > longest) return false;
  const std::string text = read_file(path);
  return text.starts_with(start) && text.find('\n', start.size()) == text.size() - 1 &&
         text.ends_with(fmt::format(" 1 {}_checker.png\n", path.stem().string()));
}

}  // namespace subfield
