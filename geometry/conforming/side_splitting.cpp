#include "subfield/geometry/conforming/side_splitting.h"

#include <algorithm>

#include "subfield/geometry/quads/mesh_rings.h"

namespace subfield {

SplitQuads::SplitQuads(const LinedQuads& whole, const std::vector<bool>& is_split) : middles(is_split.size(), -1) {
  const QuadRings rings = rings_of(whole.mesh);
  const auto add_vertex = [&](const Quad& around) {
    parents.push_back(around);
    return rings.vertex_count() + static_cast<int>(parents.size()) - 1;
  };
  for (int side = 0; side < rings.side_count(); ++side) {
    if (!is_split[side] || middles[side] >= 0) continue;
    middles[side] = add_vertex({rings.tail(side), rings.head(side), rings.tail(side), rings.head(side)});
    if (rings.twin(side) >= 0) middles[rings.twin(side)] = middles[side];
  }

  Buffer<Quad> faces;
  for (int q = 0; q < rings.quad_count(); ++q) {
    // From a side that is split, after one that is not.
    int first = 4 * q;
    while (first < 4 * q + 3 && !(is_split[first] && !is_split[previous_side(first)])) ++first;
    const auto from_first = [&](const auto& value_of) {
      return Quad{value_of(first), value_of(next_side(first)), value_of(first ^ 2), value_of(previous_side(first))};
    };
    const auto [a, b, c, d] = from_first([&](int side) { return rings.tail(side); });
    const auto [ab, bc, cd, da] = from_first([&](int side) { return middles[side]; });
    if (ab < 0) {
      faces.push_back(rings.quad(q));
    } else if (bc < 0) {
      faces.insert(faces.end(), {{a, ab, cd, d}, {ab, b, c, cd}});
    } else if (const int centre = add_vertex(rings.quad(q)); cd < 0) {
      faces.insert(faces.end(), {{a, ab, centre, d}, {ab, b, bc, centre}, {bc, c, d, centre}});
    } else {
      faces.insert(faces.end(), {{a, ab, centre, da}, {b, bc, centre, ab}, {c, cd, centre, bc}, {d, da, centre, cd}});
    }
  }
  Buffer<Vec3> vertices(whole.mesh.vertices.begin(), whole.mesh.vertices.end());
  interpolate(vertices);
  quads = {{std::move(vertices), std::move(faces)}, {.corners = whole.features.corners}};
  for (const auto& [a, b] : whole.features.creases) {
    const int middle = middles[std::max(rings.find_side(a, b), rings.find_side(b, a))];
    quads.features.creases.push_back({a, middle < 0 ? b : middle});
    if (middle >= 0) quads.features.creases.push_back({middle, b});
  }
}

}  // namespace subfield
