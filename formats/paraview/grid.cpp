#include "subfield/formats/paraview/grid.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "subfield/formats/attributes/colors.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/quads/quad_patches.h"

namespace subfield {

Grid::Grid(const Scene& scene) : vertex_(scene.mesh.vertex_count()) {
  if (scene.quads) {
    add_quads(*scene.quads);
    return;
  }
  if (scene.streamlines) {
    add_streamlines(*scene.streamlines);
    return;
  }
  const TriangleMesh& mesh = scene.mesh;
  std::iota(vertex_.begin(), vertex_.end(), 0);
  cells = Dataset::of<int>(mesh.faces(), {mesh.faces().size(), 3}, "Triangles");
  if (!scene.uv.empty()) {
    const CornerNumbers split = uv_vertices(mesh, scene.uv);
    std::vector<Complex> uv;
    vertex_.clear();
    for (const int h : split.corner) {
      vertex_.push_back(mesh.tail(h));
      uv.push_back(scene.uv[h]);
    }
    cells = Dataset::of<int, int>(split.of_corner, cells.shape, "Triangles");
    arrays.push_back({"uv", false, Dataset::of<double, Complex>(uv, {uv.size(), 2}, "uv")});
    arrays.push_back({"vertex", false, Dataset::of<int, int>(vertex_, {vertex_.size()}, "vertex")});
  }
  const Layer positions{
      "Points", false, 3, {mesh.positions().owner(), {mesh.positions().data()->data(), 3 * mesh.positions().size()}}};
  points = array_of(positions, 0).data;
  for (const Layer& layer : scene.layers) {
    for (int k = 0; 3 * k < layer.width; ++k) {
      if (scene.frames.empty() || layer.name != scene.frames[0].name) arrays.push_back(array_of(layer, k));
    }
  }
  if (mesh.has_features()) add_features(mesh);
}

void Grid::split_points(const PolygonMesh& mesh, const CornerTable& values) {
  const CornerNumbers numbers = mesh.number_corners({values});
  if (std::ssize(numbers.corner) == mesh.vertex_count()) return;
  vertex_.clear();
  for (const int corner : numbers.corner) vertex_.push_back(mesh.corners[corner]);
  cells = Dataset::of<int, int>(numbers.of_corner, cells.shape, cells.description);
  points = gather_rows(points, vertex_);
  for (GridArray& array : arrays) {
    if (!array.on_faces) array.data = gather_rows(array.data, vertex_);
  }
  arrays.push_back({"vertex", false, Dataset::of<int, int>(vertex_, {vertex_.size()}, "vertex")});
}

void Grid::use_polygons(const PolygonMesh& mesh) {
  const auto faces = static_cast<std::size_t>(mesh.face_count());
  const bool are_quads = mesh.largest_face() == 4 && mesh.corners.size() == 4 * faces;
  cells = Dataset::of<int>(mesh.corners, are_quads ? Shape{faces, 4} : Shape{mesh.corners.size()}, "Polygons");
  for (int f = 0; !are_quads && f < mesh.face_count(); ++f) cell_ends.push_back(mesh.first(f + 1));
}

std::vector<std::string> Grid::add_attributes(PolygonMesh mesh) {
  if (mesh.largest_face() > 3) use_polygons(mesh);
  if (mesh.attributes.empty()) return {};
  // VTK shows bytes and fractions as they are.
  convert_colors(mesh.attributes, ColorSpace::srgb);
  for (auto& [key, table] : mesh.attributes.tables) {
    if (holds_colors(key.second, table) && full_intensity(table) > 1) table = colors_as_bytes(table);
  }
  const auto is_taken = [&](const std::string& name) {
    return std::any_of(arrays.begin(), arrays.end(), [&](const GridArray& array) { return array.name == name; });
  };
  if (const Dataset* uv = mesh.attributes.find(Domain::corner, "uv", 2, 3); uv != nullptr && !is_taken("uv"))
    split_points(mesh, {Domain::corner, *uv});

  // The same faces, on the points.
  PolygonMesh split = mesh;
  split.vertices = points.as<Vec3>();
  split.corners = cells.as<int>();
  for (auto& [key, table] : split.attributes.tables) {
    if (key.first == Domain::vertex) table = gather_rows(table, vertex_);
  }
  for (const auto& [key, table] : mesh.attributes.tables) {
    if (key.first == Domain::corner) split.move_to_vertices(key.second);
  }

  std::vector<std::string> lost;
  for (const auto& [key, table] : std::map(split.attributes.tables)) {
    if (key.first == Domain::corner) continue;
    std::string name = key.second;
    while (is_taken(name)) name.insert(0, "file_");
    arrays.insert(name == "uv" ? arrays.begin() : arrays.end(), {name, key.first == Domain::face, table, true});
    split.attributes.tables.erase(key);
    if (key.first == Domain::face && split.attributes.labels.contains(key.second))
      lost.push_back(fmt::format("the {} names", key.second));
  }
  for (const std::string& part : split.attributes.describe()) lost.push_back(part);
  return lost;
}

void Grid::add_quads(const QuadMesh& quads) {
  vertex_ = numbers_below(static_cast<int>(quads.vertices.size()));
  points = Dataset::of<double>(quads.vertices, {quads.vertices.size(), 3}, "Points");
  cells = Dataset::of<int>(quads.faces, {quads.faces.size(), 4}, "Quads");
  std::vector<int> valences(quads.vertices.size(), 0);
  for (const auto& [v, valence] : irregular_vertices(quads)) valences[v] = valence;
  arrays.push_back(
      {"irregular_valence", false, Dataset::of<int, int>(valences, {valences.size()}, "irregular_valence")});
  arrays.push_back({"scaled_jacobian", true,
                    Dataset::of<double, double>(scaled_jacobians(quads), {quads.faces.size()}, "scaled_jacobian")});
  arrays.push_back({"patch", true, Dataset::of<int, int>(patches_of(quads).of_quad, {quads.faces.size()}, "patch")});
}

void Grid::add_streamlines(const Streamlines& lines) {
  std::vector<int> ends;
  std::vector<int> numbers;
  for (int line = 0; line < lines.count(); ++line) {
    for (int p = lines.first[line]; p + 1 < lines.first[line + 1]; ++p) {
      ends.insert(ends.end(), {p, p + 1});
      numbers.push_back(line);
    }
  }
  points = Dataset::of<double>(lines.points, {lines.points.size(), 3}, "Points");
  cells = Dataset::of<int, int>(ends, {numbers.size(), 2}, "Segments");
  arrays.push_back({"line", true, Dataset::of<int, int>(numbers, {numbers.size()}, "line")});
}

void Grid::add_features(const Topology& mesh) {
  std::vector<int> sides(mesh.face_count(), 0);
  for (int h = 0; h < mesh.halfedge_count(); ++h) sides[face_of(h)] |= int{mesh.is_crease(h)} << (h % 3);
  std::vector<int> kinds;
  kinds.reserve(vertex_.size());
  for (const int v : vertex_) kinds.push_back(static_cast<int>(mesh.kind(v)));
  arrays.push_back({"creases", true, Dataset::of<int, int>(sides, {sides.size()}, "creases")});
  arrays.push_back({"vertex_kind", false, Dataset::of<int, int>(kinds, {kinds.size()}, "vertex_kind")});
}

GridArray Grid::array_of(const Layer& layer, int k) const {
  const int width = std::min(layer.width, 3);
  const std::size_t count = layer.on_faces ? cells.shape[0] : vertex_.size();
  // A series has thousands of such layers, so they are not copied unless points are repeated.
  if (width == 1 && count == layer.values.size())
    return {layer.name, layer.on_faces, Dataset::of<double>(layer.values, {count}, layer.name)};
  Buffer<double> values(count * width);
  for (std::size_t i = 0; i < count; ++i) {
    for (int c = 0; c < width; ++c)
      values[i * width + c] = layer.at(layer.on_faces ? static_cast<int>(i) : vertex_[i], 3 * k + c);
  }
  const std::string name = layer.width > 3 ? fmt::format("{}_{}", layer.name, k) : layer.name;
  return {name, layer.on_faces,
          Dataset::of<double, double>(std::move(values), width == 1 ? Shape{count} : Shape{count, 3}, name)};
}

}  // namespace subfield
