#include "subfield/geometry/quads/quad_patches.h"

#include <algorithm>

#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/quad_junctions.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

struct JoinedSides : QuadRings {
  explicit JoinedSides(const QuadMesh& mesh) : QuadRings(rings_of(mesh)), twins(side_count()) {
    parallel_for(side_count(), [&](int side) { twins[side] = twin(side); });
  }

  Buffer<int> twins;
};

/// Per side, whether it is on the boundary, or on a line from an irregular vertex.
std::vector<bool> patch_borders(const JoinedSides& sides) {
  std::vector<bool> is_border(sides.side_count(), false);
  std::vector<bool> is_on_rim(sides.vertex_count(), false);
  for (int side = 0; side < sides.side_count(); ++side) {
    if (sides.twins[side] < 0) is_border[side] = is_on_rim[sides.tail(side)] = true;
  }
  const auto is_regular = [&](int v) { return sides.sides_from(v).size() == (is_on_rim[v] ? 2 : 4); };
  for (int first = 0; first < sides.side_count(); ++first) {
    if (is_regular(sides.tail(first))) continue;
    for (int side = first; !is_border[side]; side = next_side(sides.twins[next_side(side)])) {
      is_border[side] = is_border[sides.twins[side]] = true;
      if (is_on_rim[sides.head(side)] || !is_regular(sides.head(side))) break;
    }
  }
  return is_border;
}

double longest_strip_share(const JoinedSides& sides) {
  // Each quad has two passages: 2 q between its sides 0 and 2, and 2 q + 1.
  const auto passage_of = [](int side) { return side / 4 * 2 + side % 2; };
  DisjointSets strips(2 * sides.quad_count());
  for (int side = 0; side < sides.side_count(); ++side) {
    if (sides.twins[side] >= 0) strips.unite(passage_of(side), passage_of(sides.twins[side]));
  }
  std::vector<int> lengths(2 * static_cast<std::size_t>(sides.quad_count()), 0);
  for (int passage = 0; passage < std::ssize(lengths); ++passage) ++lengths[strips.find(passage)];
  return lengths.empty() ? 0 : *std::ranges::max_element(lengths) / static_cast<double>(lengths.size());
}

}  // namespace

QuadPatches patches_of(const QuadMesh& mesh) {
  const QuadMesh sheets = parted_sheets(mesh);
  const JoinedSides sides(sheets);
  const std::vector<bool> is_border = patch_borders(sides);
  DisjointSets same_patch(sides.quad_count());
  for (int side = 0; side < sides.side_count(); ++side) {
    if (!is_border[side]) same_patch.unite(side / 4, sides.twins[side] / 4);
  }
  QuadPatches patches{.of_quad = std::vector<int>(sides.quad_count()),
                      .longest_strip_share = longest_strip_share(sides)};
  for (int q = 0; q < sides.quad_count(); ++q)
    patches.of_quad[q] = same_patch.find(q) == q ? patches.count++ : patches.of_quad[same_patch.find(q)];
  return patches;
}

std::vector<int> patch_colours(const QuadMesh& mesh, const QuadPatches& patches, int colours) {
  const QuadMesh sheets = parted_sheets(mesh);
  const JoinedSides sides(sheets);
  const NumberLists quads_of(patches.count, sides.quad_count(), [&](int q) { return patches.of_quad[q]; });
  std::vector<int> chosen(sides.quad_count(), -1);
  for (int patch = 0; patch < patches.count; ++patch) {
    std::vector<bool> is_taken(colours, false);
    for (const int q : quads_of[patch]) {
      for (const int twin : std::span(sides.twins).subspan(4 * q, 4)) {
        if (twin >= 0 && chosen[twin / 4] >= 0) is_taken[chosen[twin / 4]] = true;
      }
    }
    int colour = patch % colours;
    for (int tries = 0; tries < colours && is_taken[colour]; ++tries) colour = (colour + 1) % colours;
    for (const int q : quads_of[patch]) chosen[q] = colour;
  }
  return chosen;
}

}  // namespace subfield
