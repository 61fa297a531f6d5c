#include "subfield/geometry/quads/map_of_quads.h"

#include <algorithm>
#include <queue>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/parameterization/layout.h"
#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/geometry/quantization/quad_rings.h"

namespace subfield {
namespace {

/// Per corner 4 q + c. Each quad is laid beside the one from which it is first reached.
std::vector<Complex> squares_side_by_side(const QuadRings& rings) {
  std::vector<Complex> places(rings.side_count());
  std::vector<bool> is_laid(rings.quad_count(), false);
  std::queue<int> queue;
  const auto lay = [&](int side, Complex from, Complex way) {
    for (int c = 0; c < 4; ++c, side = next_side(side), from += std::exchange(way, quarter_turned(way, 1)))
      places[side] = from;
    is_laid[side / 4] = true;
    queue.push(side / 4);
  };
  for (int first = 0; first < rings.quad_count(); ++first) {
    if (is_laid[first]) continue;
    for (lay(4 * first, 0, 1); !queue.empty(); queue.pop()) {
      for (int side = 4 * queue.front(); side < 4 * queue.front() + 4; ++side) {
        const int twin = rings.twin(side);
        if (twin >= 0 && !is_laid[twin / 4]) lay(twin, places[next_side(side)], places[side] - places[next_side(side)]);
      }
    }
  }
  return places;
}

}  // namespace

MapOfQuads map_of_quads(const QuadMesh& quads, const Features& features) {
  const QuadRings rings(quads.faces, static_cast<int>(quads.vertices.size()));
  const std::vector<Complex> places = squares_side_by_side(rings);
  Buffer<Vec3> points(quads.vertices.begin(), quads.vertices.end());
  Buffer<Face> faces;
  Buffer<Complex> uv;
  const auto add_face = [&](int side, int apex, Complex place_of_apex) {
    faces.push_back({rings.tail(side), rings.head(side), apex});
    uv.insert(uv.end(), {places[side], places[next_side(side)], place_of_apex});
  };
  for (int first = 0; first < rings.side_count(); first += 4) {
    if (!rings.shares_diagonal(first)) {
      const int a = rings.tail(first);
      const int c = rings.tail(first + 2);
      add_face(first, c, places[first + 2]);
      add_face(first + 2, a, places[first]);
      continue;
    }
    const std::array<Vec3, 4> corners = corners_of(quads.faces[first / 4], quads.vertices);
    for (int side = first; side < first + 4; ++side)
      add_face(side, static_cast<int>(points.size()), (places[first] + places[first + 2]) / 2.0);
    points.emplace_back((corners[0] + corners[1] + corners[2] + corners[3]) / 4);
  }
  const TriangleMesh mesh = with_features({std::move(points), std::move(faces)}, features);

  const Components components(mesh);
  lay_out_components(components, 0, uv);
  std::vector<Complex> shifts;
  for (const int f : components.first_face) shifts.push_back(uv[3 * f] - nearest_grid_point(uv[3 * f]));
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    uv[h] = nearest_grid_point(2.0 * (uv[h] - shifts[components.of_face[face_of(h)]])) / 2.0;
  return {mesh, std::move(uv)};
}

}  // namespace subfield
