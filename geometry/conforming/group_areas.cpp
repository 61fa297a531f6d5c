#include "subfield/geometry/conforming/group_areas.h"

#include <algorithm>
#include <set>

#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The face below each quad's centre. On a thin wall, the other side may be nearer.
std::vector<int> faces_below(const QuadMesh& quads, const InputSurface& surface) {
  std::vector<int> faces(quads.faces.size());
  parallel_blocks(static_cast<int>(faces.size()), default_block / 4, [&](int begin, int end) {
    for (int q = begin, guess = 0; q < end; ++q) {
      const std::array<Vec3, 4> corners = corners_of(quads.faces[q], quads.vertices);
      const Vec3 centre = (corners[0] + corners[1] + corners[2] + corners[3]) / 4;
      const Vec3 normal = QuadShape(corners).normal;
      const auto faces_alike = [&](int f) { return surface.mesh().normal(f).dot(normal) > 0.5; };
      NearestPoint::Hit hit = surface.nearest().find(centre, guess);
      if (!faces_alike(hit.face))
        hit = surface.nearest().find_nearby(centre, (corners[0] - centre).norm(), faces_alike).value_or(hit);
      faces[q] = guess = hit.face;
    }
  });
  return faces;
}

}  // namespace

/// The centre of a narrow quad beside a round line may lie beyond that line. It then goes with its side of it.
std::vector<int> groups_of_quads(const SheetQuads& sheet, std::span<const int> groups) {
  const QuadRings rings = rings_of(sheet.quads.mesh);
  const std::vector<bool> is_sharp = sharp_sides(rings, sheet.quads.features);
  std::vector<int> of_quads = faces_below(sheet.quads.mesh, sheet.surface);
  for (int& f : of_quads) f = groups[sheet.whole_faces[f]];
  DisjointSets regions(rings.quad_count());
  for (int side = 0; side < rings.side_count(); ++side) {
    if (!is_sharp[side]) regions.unite(side / 4, rings.twin(side) / 4);
  }
  std::map<int, std::map<int, int>> votes;
  for (int q = 0; q < rings.quad_count(); ++q) ++votes[regions.find(q)][of_quads[q]];
  std::map<int, int> majorities;
  for (const auto& [region, counts] : votes)
    majorities[region] = std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
  std::set<std::pair<int, int>> neighbours;  // A region, and the group beyond one of its lines.
  for (int side = 0; side < rings.side_count(); ++side) {
    if (is_sharp[side] && rings.twin(side) >= 0)
      neighbours.emplace(regions.find(side / 4), majorities[regions.find(rings.twin(side) / 4)]);
  }
  for (int q = 0; q < rings.quad_count(); ++q) {
    if (neighbours.contains({regions.find(q), of_quads[q]})) of_quads[q] = majorities[regions.find(q)];
  }
  return of_quads;
}

GroupAreas group_areas(const QuadMesh& quads, std::span<const int> groups) {
  GroupAreas areas;
  for (std::size_t q = 0; q < groups.size(); ++q)
    areas[groups[q]] += area_of_quad(corners_of(quads.faces[q], quads.vertices));
  return areas;
}

GroupAreas group_areas(const TriangleMesh& mesh, std::span<const int> groups) {
  GroupAreas areas;
  for (int f = 0; f < mesh.face_count(); ++f) areas[groups[f]] += mesh.area(f);
  return areas;
}

}  // namespace subfield
