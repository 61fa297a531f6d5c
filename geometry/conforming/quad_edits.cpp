#include "subfield/geometry/conforming/quad_edits.h"

#include <algorithm>

#include "subfield/geometry/quads/draped_quads.h"

namespace subfield {
namespace {

bool has_vertex(const FacingQuad& quad, int v) { return std::ranges::count(quad.corners, v) > 0; }

/// From `v` on, if it has that.
Quad starting_at(Quad quad, int v) {
  std::rotate(quad.begin(), std::ranges::find(quad, v), quad.end());
  return quad;
}

QuadList::iterator quad_with_side(QuadList& quads, int from, int to) {
  return std::ranges::find_if(quads, [&](const FacingQuad& quad) {
    return has_vertex(quad, from) && starting_at(quad.corners, from)[1] == to;
  });
}

}  // namespace

double merit_of(const QuadShape& shape, const Vec3& normal) {
  constexpr double long_quad = 10;
  return std::min(
      {shape.scaled_jacobian(), DrapedQuads::facing(shape.normal.dot(normal)), long_quad / shape.aspect_ratio()});
}

std::optional<QuadList> with_edge_rotated(QuadList quads, int a, int b, int steps) {
  const auto left = quad_with_side(quads, a, b);
  const auto right = quad_with_side(quads, b, a);
  if (left == quads.end() || right == quads.end()) return std::nullopt;
  const Quad one = starting_at(left->corners, b);
  const Quad other = starting_at(right->corners, a);
  std::array hexagon{one[0], one[1], one[2], other[0], other[1], other[2]};
  std::rotate(hexagon.begin(), hexagon.begin() + steps, hexagon.end());
  const Vec3 normal = (left->normal + right->normal).normalized();
  *left = {{hexagon[0], hexagon[1], hexagon[2], hexagon[3]}, normal};
  *right = {{hexagon[3], hexagon[4], hexagon[5], hexagon[0]}, normal};
  return quads;
}

QuadList with_quad_closed(QuadList quads, int from, int to) {
  quads.erase(std::ranges::find_if(quads, [&](const FacingQuad& quad) {
    return has_vertex(quad, from) && starting_at(quad.corners, from)[2] == to;
  }));
  for (FacingQuad& quad : quads) std::ranges::replace(quad.corners, from, to);
  return quads;
}

void dissolve_doublet(QuadList& quads, int v) {
  const auto is_around = [&](const FacingQuad& quad) { return has_vertex(quad, v); };
  if (std::ranges::count_if(quads, is_around) != 2) return;
  const auto first = std::ranges::find_if(quads, is_around);
  const auto second = std::find_if(first + 1, quads.end(), is_around);
  first->corners = starting_at(first->corners, v);
  first->corners[0] = starting_at(second->corners, v)[2];
  first->normal = (first->normal + second->normal).normalized();
  quads.erase(second);
}

bool is_simple(const QuadList& quads) {
  std::vector<std::pair<int, int>> sides;
  for (const auto& [corners, normal] : quads) {
    for (int c = 0; c < 4; ++c) {
      if (std::ranges::count(corners, corners[c]) > 1) return false;
      sides.emplace_back(corners[c], corners[(c + 1) % 4]);
    }
  }
  std::ranges::sort(sides);
  return std::ranges::adjacent_find(sides) == sides.end();
}

}  // namespace subfield
