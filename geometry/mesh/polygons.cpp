#include "subfield/geometry/mesh/polygons.h"

#include <numeric>

#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

Polygons triangles_as_polygons(const Topology& mesh) {
  Polygons polygons{.corners = std::vector<int>(mesh.halfedge_count())};
  std::iota(polygons.corners.begin(), polygons.corners.end(), 0);
  for (int f = 1; f <= mesh.face_count(); ++f) polygons.first.push_back(3 * f);
  return polygons;
}

bool is_mostly_quads(const Polygons& polygons) {
  int quads = 0;
  for (int p = 0; p < polygons.count(); ++p) quads += int{polygons.first[p + 1] - polygons.first[p] == 4};
  return 2 * quads > polygons.count();
}

std::vector<bool> diagonals_of(const Polygons& polygons, const Topology& mesh) {
  std::vector<bool> diagonals(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) diagonals[h] = mesh.twin(h) >= 0;
  for (const int side : polygons.corners) {
    diagonals[side] = false;
    if (mesh.twin(side) >= 0) diagonals[mesh.twin(side)] = false;
  }
  return diagonals;
}

std::vector<int> polygon_numbers(const Polygons& polygons, const Topology& mesh) {
  std::vector<bool> sides = diagonals_of(polygons, mesh);
  sides.flip();
  std::vector<int> numbers = region_numbers(mesh, sides);
  std::vector<int> polygon_of_region(mesh.face_count(), 0);
  for (int p = 0; p < polygons.count(); ++p)
    polygon_of_region[numbers[face_of(polygons.corners[polygons.first[p]])]] = p;
  for (int& number : numbers) number = polygon_of_region[number];
  return numbers;
}

TriangleMesh without_diagonal_creases(const TriangleMesh& mesh, const Polygons& polygons) {
  if (!mesh.has_features()) return mesh;
  const std::vector<bool> diagonals = diagonals_of(polygons, mesh);
  Buffer<std::uint8_t> creases(mesh.halfedge_count());
  std::vector<bool> has_lost_crease(mesh.vertex_count(), false);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    creases[h] = mesh.is_crease(h) && !diagonals[h] ? 1 : 0;
    if (mesh.is_crease(h) && diagonals[h]) has_lost_crease[mesh.tail(h)] = true;
  }
  std::vector<int> corners(mesh.corners().begin(), mesh.corners().end());
  std::erase_if(corners, [&](int v) -> bool { return has_lost_crease[v]; });
  return {mesh.with_features(std::move(creases), corners), mesh.positions()};
}

}  // namespace subfield
