#include "subfield/formats/attributes/polygon_mesh.h"

#include <algorithm>

#include "subfield/geometry/error.h"
#include "subfield/geometry/parameterization/uv_vertices.h"

namespace subfield {
namespace {

template <class Polygon>
SharedArray<int> flattened(const SharedArray<Polygon>& faces) {
  return {faces.owner(), {reinterpret_cast<const int*>(faces.data()), faces.size() * std::tuple_size_v<Polygon>}};
}

}  // namespace

PolygonMesh::PolygonMesh(const TriangleMesh& mesh, MeshAttributes mesh_attributes)
    : vertices(mesh.positions()),
      corners(flattened(mesh.faces())),
      features(features_of(mesh)),
      attributes(std::move(mesh_attributes)) {}

PolygonMesh::PolygonMesh(const QuadMesh& quads)
    : vertices(quads.vertices), corners(flattened(quads.faces)), corners_each_(4) {}

PolygonMesh::PolygonMesh(const TriangleMesh& mesh, MeshAttributes mesh_attributes, const Polygons& polygons)
    : PolygonMesh(mesh, std::move(mesh_attributes)) {
  first_ = polygons.first;
  std::vector<int> vertex_of_corner(polygons.corners.size());
  std::transform(polygons.corners.begin(), polygons.corners.end(), vertex_of_corner.begin(),
                 [&](int h) { return mesh.tail(h); });
  corners = std::move(vertex_of_corner);
  std::vector<int> triangles(face_count());
  for (int f = 0; f < face_count(); ++f) triangles[f] = face_of(polygons.corners[first(f)]);
  for (auto& [key, table] : attributes.tables) {
    if (key.first != Domain::vertex)
      table = gather_rows(table, key.first == Domain::face ? triangles : polygons.corners);
  }
}

int PolygonMesh::largest_face() const {
  if (first_.empty()) return corners_each_;
  int largest = 0;
  for (int f = 0; f < face_count(); ++f) largest = std::max(largest, size(f));
  return largest;
}

int PolygonMesh::face_at(int corner) const {
  if (first_.empty()) return corner / corners_each_;
  return static_cast<int>(std::upper_bound(first_.begin(), first_.end(), corner) - first_.begin()) - 1;
}

int PolygonMesh::row_at(const CornerTable& values, int corner) const {
  return values.domain == Domain::corner ? corner : values.domain == Domain::vertex ? corners[corner] : face_at(corner);
}

std::optional<CornerTable> PolygonMesh::take_for_corners(const std::string& name, std::size_t least, std::size_t most) {
  for (const Domain domain : {Domain::corner, Domain::vertex, Domain::face}) {
    if (auto table = attributes.take(domain, name, least, most)) return CornerTable{domain, std::move(*table)};
  }
  return std::nullopt;
}

void PolygonMesh::move_to_vertices(const std::string& name) {
  const auto found = attributes.tables.find({Domain::corner, name});
  if (found == attributes.tables.end() || attributes.tables.contains({Domain::vertex, name})) return;
  const CornerNumbers numbers = number_corners({{Domain::corner, found->second}});
  if (std::ssize(numbers.corner) > vertex_count()) return;
  attributes.tables[{Domain::vertex, name}] = gather_rows(found->second, numbers.corner);
  attributes.tables.erase(found);
}

CornerNumbers PolygonMesh::number_corners(const std::vector<CornerTable>& values) const {
  // The tip of a cone may have a value for each of its many faces. Only the latest few are compared.
  constexpr int most_compared = 32;
  const auto are_equal = [&](int a, int b) {
    return std::all_of(values.begin(), values.end(), [&](const CornerTable& of) {
      return row_bytes(of.table, row_at(of, a)) == row_bytes(of.table, row_at(of, b));
    });
  };
  CornerNumbers numbers{std::vector<int>(corner_count()), std::vector(vertex_count(), -1)};
  std::vector<int> next_copy(vertex_count(), -1);
  for (int corner = 0; corner < corner_count(); ++corner) {
    const int v = corners[corner];
    if (numbers.corner[v] < 0) numbers.corner[v] = corner;
    int copy = v;
    for (int compared = 0; copy >= 0 && !are_equal(corner, numbers.corner[copy]); ++compared)
      copy = compared < most_compared ? next_copy[copy] : -1;
    if (copy < 0) {
      copy = static_cast<int>(numbers.corner.size());
      numbers.corner.push_back(corner);
      next_copy.push_back(std::exchange(next_copy[v], copy));
    }
    numbers.of_corner[corner] = copy;
  }
  return numbers;
}

std::vector<int> PolygonMesh::repeat_vertices(const CornerNumbers& numbers) {
  std::vector<int> originals(numbers.corner.size());
  std::vector<Vec3> points(originals.size());
  for (std::size_t v = 0; v < originals.size(); ++v) points[v] = vertices[originals[v] = corners[numbers.corner[v]]];
  vertices = std::move(points);
  corners = numbers.of_corner;
  for (auto& [key, table] : attributes.tables) {
    if (key.first == Domain::vertex) table = gather_rows(table, originals);
  }
  return originals;
}

Polygons split_at_seams(const Polygons& polygons, const Topology& mesh, const CornerUVs& uv) {
  const std::vector<bool> diagonals = diagonals_of(polygons, mesh);
  const auto next_side = [&](int h) {
    for (h = next(h); diagonals[h] && !is_seam(mesh, uv, h);) h = next(mesh.twin(h));
    return h;
  };
  Polygons pieces;
  std::vector<bool> traced(mesh.halfedge_count(), false);
  for (std::size_t i = 0; i + 1 < polygons.first.size(); ++i) {
    // Beyond each seam on a piece's outline lies another piece.
    std::vector<int> starts{polygons.corners[polygons.first[i]]};
    for (std::size_t piece = 0; piece < starts.size(); ++piece) {
      if (traced[starts[piece]]) continue;
      for (int h = starts[piece]; !traced[h]; h = next_side(h)) {
        traced[h] = true;
        pieces.corners.push_back(h);
        if (diagonals[h]) starts.push_back(mesh.twin(h));
      }
      pieces.first.push_back(static_cast<int>(pieces.corners.size()));
    }
    pieces.torn += int{starts.size() > 1};
  }
  if (pieces.corners.size() < polygons.corners.size()) throw InputError("/polygons does not fit the mesh");
  return pieces;
}

void put_polygons(Record& record, const std::shared_ptr<const Polygons>& polygons) {
  const auto put = [&](const char* path, const std::vector<int>& values, const char* description) {
    record.datasets[path] = Dataset::of<int, int>({polygons, values}, {values.size()}, description);
  };
  put("/polygons/first", polygons->first, "Where each polygon starts in /polygons/corners, and where the last ends");
  put("/polygons/corners", polygons->corners, "The corners of the polygons, each as a corner 3f + c of /mesh/faces");
}

Polygons get_polygons(const Record& record, const Topology& mesh) {
  const auto first = record.require("/polygons/first", NumberType::int32, {Record::any}).as<int>();
  const auto corners = record.require("/polygons/corners", NumberType::int32, {Record::any}).as<int>();
  bool fits = !first.empty() && first[0] == 0 && first[first.size() - 1] == std::ssize(corners) &&
              std::adjacent_find(first.begin(), first.end(),
                                 [](std::int64_t a, std::int64_t b) { return b < a + 3; }) == first.end();
  std::vector<bool> used(mesh.vertex_count(), false);
  for (const int h : corners) {
    fits = fits && h >= 0 && h < mesh.halfedge_count();
    if (fits) used[mesh.tail(h)] = true;
  }
  if (!fits || std::find(used.begin(), used.end(), false) != used.end())
    throw InputError("/polygons does not fit the mesh");
  return {{first.begin(), first.end()}, {corners.begin(), corners.end()}};
}

}  // namespace subfield
