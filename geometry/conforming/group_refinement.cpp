#include "subfield/geometry/conforming/group_refinement.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/conforming/area_cuts.h"
#include "subfield/geometry/conforming/side_splitting.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/pattern_search.h"

namespace subfield {
namespace {

Buffer<Vec3> settled_near_new_vertices(const LinedQuads& finer, const SheetQuads& sheet) {
  RedrapedQuads draped(finer, sheet.surface);
  const QuadRings& rings = draped->rings();
  const std::vector<int> all = numbers_below(rings.vertex_count());
  std::vector<bool> is_near(all.size(), false);
  for (const int v : vertices_of(rings, quads_around(rings, std::span(all).subspan(sheet.quads.mesh.vertices.size()))))
    is_near[v] = true;
  draped.hold_bends();
  for (const int v : all) {
    if (!is_near[v]) draped.hold(v, finer.mesh.vertices[v]);
  }
  return draped.settled();
}

}  // namespace

int keep_group_areas(SheetQuads& sheet, std::span<const int> groups, double tolerance, int most_quads) {
  constexpr double aim = 0.7;  // Of the tolerance. A tessellation has lost some too.
  std::vector<int> own_groups;
  for (const int f : sheet.piece.faces) own_groups.push_back(groups[f]);
  const GroupAreas wanted = group_areas(sheet.piece.mesh, own_groups);
  const int first_count = sheet.quad_count();
  if (wanted.size() < 2) return 0;
  std::optional<Care> futile;
  for (const Care care : {Care::for_shapes, Care::for_shapes, Care::for_areas, Care::for_areas}) {
    if (care == futile) continue;
    const std::vector<int> of_quads = groups_of_quads(sheet, groups);
    GroupAreas misses = group_areas(sheet.quads.mesh, of_quads);
    GroupAreas allowed;
    for (const auto& [group, area] : wanted) {
      const double error = (misses[group] -= area) / area;
      // Only a lack is worth a poorer quad, as moves seldom mend that.
      const bool is_off = care == Care::for_shapes ? std::abs(error) > aim * tolerance : error < -aim * tolerance;
      if (is_off) allowed[group] = aim * tolerance * area;
    }
    const int spare = first_count + most_quads - sheet.quad_count();
    if (allowed.empty() || spare <= 0) break;
    const std::vector<bool> is_split = cuts_for_areas(sheet, of_quads, misses, allowed, spare, care);
    if (std::ranges::count(is_split, true) == 0) {
      futile = care;
      continue;
    }
    LinedQuads finer = SplitQuads(sheet.quads, is_split).quads;
    finer.mesh.vertices = settled_near_new_vertices(finer, sheet);
    if (std::ranges::min(scaled_jacobians(finer.mesh)) <= 0) break;
    sheet.quads = finer;
  }
  return sheet.quad_count() - first_count;
}

}  // namespace subfield
