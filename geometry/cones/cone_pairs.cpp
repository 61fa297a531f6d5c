#include "subfield/geometry/cones/cone_pairs.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/cones/pair_finder.h"
#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace {

/// Per vertex, whether its component has one of the faces.
std::vector<bool> on_components_of(const Topology& mesh, std::span<const int> faces) {
  const Components components(mesh);
  std::vector<bool> chosen(components.count(), faces.empty());
  for (const int f : faces) chosen[components.of_face[f]] = true;
  std::vector<bool> vertices(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) vertices[v] = chosen[components.of_vertex[v]];
  return vertices;
}

}  // namespace

int add_cone_pairs(PhaseField& phases, std::span<const Lock> locks, const ConePairOptions& options) {
  constexpr int most_pairs = 24;
  constexpr int seed_count = 24;
  constexpr double enough = 0.2;         // Of the energy at first. It leaves less than half of the shear.
  constexpr double least_worth = 0.007;  // Of the same. A pair that takes up less only clutters the map.
  const ConformalScale scale(phases, locks, options.concern);
  const std::vector<bool> eligible = on_components_of(phases.mesh(), options.faces);
  double at_first = 0;
  int pairs = 0;
  for (; pairs < most_pairs; ++pairs) {
    const PairFinder finder(phases, phases.turns(), scale, eligible);
    if (pairs == 0) at_first = finder.energy();
    const int still_needed = options.least_pairs - pairs;
    if (still_needed <= 0 && finder.energy() <= enough * at_first) break;
    const std::optional<PairFinder::Pair> pair =
        finder.best_pair(finder.promising_paths(seed_count), 1.0 / std::max(1, still_needed));
    if (!pair || (still_needed <= 0 && finder.energy() - pair->energy_after < least_worth * at_first)) break;
    for (const int h : pair->path) phases.move_index_along(h, 1);
  }
  return pairs;
}

std::vector<int> twisted_tori(const TriangleMesh& mesh, const DirectionalField& field) {
  const Components components(mesh);
  std::vector<bool> is_flat_torus(components.count());
  for (int c = 0; c < components.count(); ++c)
    is_flat_torus[c] = components.closed[c] && components.euler_characteristic[c] == 0;
  for (const Singularity& singularity : field.singularities)
    is_flat_torus[components.of_vertex[singularity.vertex]] = false;
  if (std::find(is_flat_torus.begin(), is_flat_torus.end(), true) == is_flat_torus.end()) return {};

  const Seams seams = find_seams(mesh, field.matching, field.n);
  std::vector<int> twisted;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int c = components.of_face[face_of(h)];
    if (!is_flat_torus[c] || seams.combed(mesh, field.matching, field.n, h) == 0) continue;
    twisted.push_back(face_of(h));
    is_flat_torus[c] = false;
  }
  return twisted;
}

}  // namespace subfield
