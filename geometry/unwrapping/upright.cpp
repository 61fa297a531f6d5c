#include "subfield/geometry/unwrapping/upright.h"

#include <algorithm>

#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/cut_graph.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/path_search.h"

namespace subfield {
namespace {

// In the place of the number of a vector.
constexpr int on_floor = -1;
constexpr int doubtful = -2;

/// Per face, the vector that runs along its level line, with up on its left.
std::vector<int> level_vectors(const TriangleMesh& mesh, const DirectionalField& field, const Vec3& up) {
  constexpr double least_slope = 0.2;  // A sine.
  std::vector<int> chosen(mesh.face_count(), on_floor);
  parallel_for(mesh.face_count(), [&](int f) {
    const Vec3 rightward = up.cross(mesh.normal(f));
    if (rightward.norm() < least_slope) return;
    const auto agreement = [&](int k) { return field.vector(f, k).normalized().dot(rightward); };
    chosen[f] = 0;
    for (int k = 1; k < field.n; ++k) chosen[f] = agreement(k) > agreement(chosen[f]) ? k : chosen[f];
  });
  return chosen;
}

/// Per halfedge, whether the vectors that are chosen on its two sides are not matched.
std::vector<bool> borders_of(const Topology& mesh, const DirectionalField& field, const std::vector<int>& chosen) {
  std::vector<bool> borders(mesh.halfedge_count(), false);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) < 0) continue;
    const int own = chosen[face_of(h)];
    const int other = chosen[face_of(mesh.twin(h))];
    borders[h] = own < 0 ? other >= 0 : other != (own + field.matching[h]) % field.n;
  }
  return borders;
}

/// A speck of the surface is not worth a seam around it, and a polygon goes by its first face.
void drop_doubtful(const TriangleMesh& mesh, const DirectionalField& field, const std::vector<bool>& avoided,
                   std::vector<int>& chosen) {
  constexpr double least_share = 0.002;  // Of the component's area.
  const std::vector<int> regions = region_numbers(mesh, borders_of(mesh, field, chosen));
  const Components components(mesh);
  std::vector<double> areas(mesh.face_count(), 0.0);
  std::vector<double> whole_areas(components.count(), 0.0);
  for (int f = 0; f < mesh.face_count(); ++f) {
    areas[regions[f]] += mesh.area(f);
    whole_areas[components.of_face[f]] += mesh.area(f);
  }
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int f = face_of(h);
    const bool follows_other = !avoided.empty() && avoided[h] && mesh.twin(h) < h;
    if ((follows_other && chosen[f] >= 0) || areas[regions[f]] < least_share * whole_areas[components.of_face[f]])
      chosen[f] = doubtful;
  }
}

/// Each other face takes the choice of the nearest that has one. A flat top keeps to itself, beyond its sharp rim.
void spread_choices(const TriangleMesh& mesh, const DirectionalField& field, const std::vector<bool>& avoided,
                    std::vector<int>& chosen) {
  const double least_cosine = std::cos(CreaseOptions().angle * one_degree);
  const int source = mesh.face_count();
  const auto arcs_of = [&](int f, const auto& reach) {
    for (int other = 0; f == source && other < source; ++other) {
      if (chosen[other] >= 0) reach(other, 0, -1);
    }
    for (int h = 3 * f; f != source && h < 3 * f + 3; ++h) {
      if (mesh.twin(h) < 0 || chosen[face_of(mesh.twin(h))] >= 0) continue;
      const int other = face_of(mesh.twin(h));
      const bool is_diagonal = !avoided.empty() && avoided[h];
      if (is_diagonal || mesh.normal(f).dot(mesh.normal(other)) > least_cosine || chosen[other] == doubtful)
        reach(other, is_diagonal ? 0 : (mesh.barycentre(other) - mesh.barycentre(f)).norm(), h);
    }
  };
  PathSearch paths(source + 1);
  const double everywhere = std::numeric_limits<double>::infinity();
  paths.begin_at(source);
  while (paths.radius() < everywhere) {
    const int f = paths.advance(everywhere, arcs_of);
    const auto [from, h] = paths.last_step_to(f);
    if (h >= 0) chosen[f] = (chosen[from] + field.matching[h]) % field.n;
  }
}

Seams upright_seams(const TriangleMesh& mesh, const DirectionalField& field, const Vec3& up,
                    const std::vector<bool>& avoided) {
  std::vector<int> chosen = level_vectors(mesh, field, up);
  drop_doubtful(mesh, field, avoided, chosen);
  spread_choices(mesh, field, avoided, chosen);

  const std::vector<bool> borders = borders_of(mesh, field, chosen);
  std::vector<bool> is_cone(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) is_cone[v] = holonomy(mesh, field.matching, field.n, v) != 0;
  std::vector<bool> cut = CutGraph(mesh, std::move(is_cone), avoided).cut(borders);
  for (int h = 0; h < mesh.halfedge_count(); ++h) cut[h] = cut[h] || borders[h];
  Seams seams = seams_along(mesh, field.matching, field.n, std::move(cut));
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (chosen[f] >= 0) seams.first_vector[f] = chosen[f];
  }
  return seams;
}

}  // namespace

UprightMap turned_upright(const TriangleMesh& mesh, const DirectionalField& combed, const CornerUVs& uv, const Vec3& up,
                          const std::vector<bool>& avoided) {
  const Seams seams = upright_seams(mesh, combed, up, avoided);
  const Roots roots(combed.n, 1);
  const auto turned = [&](int h) { return std::conj(roots[seams.first_vector[face_of(h)]]) * uv[h]; };
  std::vector<Complex> shifts(mesh.face_count(), 0.0);
  walk_faces(
      mesh, seams.cut, [](int) {},
      [&](int h) { shifts[face_of(mesh.twin(h))] = shifts[face_of(h)] + (turned(h) - turned(next(mesh.twin(h)))); });

  const Buffer<int> wedges = wedge_numbers(mesh, seams.cut);
  std::vector<Complex> of_wedges(std::ranges::max(wedges) + 1);
  for (int h = 0; h < mesh.halfedge_count(); ++h) of_wedges[wedges[h]] = turned(h) + shifts[face_of(h)];
  Buffer<Complex> corners(uv.size());
  parallel_for(mesh.halfedge_count(), [&](int h) { corners[h] = of_wedges[wedges[h]]; });
  return {comb(mesh, combed, seams), std::move(corners),
          parallel_filter(mesh.halfedge_count(), [&](int h) { return seams.cut[h] && mesh.owns_edge(h); })};
}

}  // namespace subfield
