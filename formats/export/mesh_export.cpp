#include "subfield/formats/export/mesh_export.h"

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/mesh/mesh_file.h"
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

/// The map and its checker take the place of the mesh's own UVs and materials.
void dress_in_map(MeshOutput& output, const Record& record, const TriangleMesh& mesh) {
  MeshAttributes& attributes = output.mesh.attributes;
  if (output.mesh.take_for_corners("uv", 2, 3)) output.lost.add("the file's UVs beside the map's");
  if (attributes.take(Domain::face, "material") || !attributes.library.empty())
    output.lost.add("the file's materials beside the checker");

  const CornerUVs uv = get_uvs(record, mesh);
  // Each of these two is mostly serial, so they share the cores.
  std::optional<UVVertices> shared;
  std::string image;
  parallel_blocks(2, 1, [&](int task, int) {
    if (task == 0) shared.emplace(mesh, uv);
    if (task == 1) image = checker_texture_png();
  });
  attributes.tables[{Domain::corner, "uv"}] = Dataset::of<double>(uv, {uv.size(), 2}, "");
  output.mesh.uv_numbers = {std::move(shared->of_corner), std::move(shared->corner)};
  attributes.tables[{Domain::face, "material"}] =
      Dataset::of<int, int>(std::vector(mesh.faces().size(), 0), {mesh.faces().size()}, "");
  attributes.labels["material"] = {"checker"};
  const std::string texture = output.companions.stem() + "_checker.png";

  attributes.textures = {{texture, std::vector(image.begin(), image.end())}};
  attributes.library =
      format_mtl({checker_material(uv, record.has("/grid"), texture, extension_of(output.file.path()) == ".obj")});
}

}  // namespace

std::vector<std::string> export_mesh(const Record& record, const MeshWriter& writer, OutputFiles& files,
                                     const Path& path, const ExportOptions& options) {
  const auto output_of = [&](PolygonMesh mesh) {
    const auto spared = [&] { return options.input.empty() ? std::vector<Path>() : side_files_of(options.input); };
    return MeshOutput{std::move(mesh), files.add(path), Companions(files, path, spared)};
  };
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
  const bool with_map = writer.holds_map && record.has("/parameterization");
  const bool wants_polygons = options.polygons && record.has("/polygons");
  // A seam of the map may cross a polygon.
  const bool as_polygons = wants_polygons && writer.holds_polygons && !with_map;
  MeshOutput output = output_of(as_polygons ? PolygonMesh(mesh, get_attributes(record), get_polygons(record, mesh))
                                            : PolygonMesh(mesh, get_attributes(record)));
  if (with_map) dress_in_map(output, record, mesh);
  if (wants_polygons && !as_polygons)
    output.lost.add(writer.holds_polygons ? "the polygons beside the map" : "the polygons");
  return write(std::move(output));
}

}  // namespace subfield
