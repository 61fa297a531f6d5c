#include "subfield/geometry/cages/cage_faults.h"

#include <algorithm>

#include "subfield/geometry/cages/corner_balance.h"
#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {
namespace {

/// On a large cage, one level less is near enough, and takes a quarter of the time.
int level_near_limit(const Topology& cage) { return is_at_least(Density::medium, cage) ? 2 : 3; }

/// The faces that turn by over a right angle from a neighbour, across an edge that is no crease.
std::vector<int> pleated_faces(const TriangleMesh& mesh) {
  const Buffer<Vec3> normals = area_vectors(mesh);
  return parallel_filter(mesh.face_count(), [&](int f) {
    const auto is_pleat = [&](int h) {
      return !mesh.is_sharp(h) && normals[f].dot(normals[face_of(mesh.twin(h))]) < 0;
    };
    return is_pleat(3 * f) || is_pleat(3 * f + 1) || is_pleat(3 * f + 2);
  });
}

/// With each of the vertices half-way to the mean of its neighbours.
TriangleMesh smoothed_at(const TriangleMesh& mesh, const std::vector<int>& vertices) {
  Buffer<Vec3> positions(mesh.positions().begin(), mesh.positions().end());
  for (const int v : vertices) {
    Vec3 spokes = Vec3::Zero();
    mesh.for_each_outgoing(v, [&](int h) { spokes += mesh.edge(h); });
    positions[v] += spokes / (2 * mesh.valence(v));
  }
  return {mesh, std::move(positions)};
}

void measure_strays(const TriangleMesh& surface, const InputSurface& input, double negligible,
                    std::vector<Stray>& strays) {
  const int shift = 2 * surface.levels();
  Samples on_surface;
  const auto measure_outward = [&] {
    on_surface = covering_samples(surface, InputSurface::sample_spacing * input.diagonal());
    return samples_beyond(input.nearest(), on_surface, negligible);
  };
  const auto [inward, outward] =
      side_by_side([&] { return samples_beyond(NearestPoint(surface), input.samples(), negligible); }, measure_outward);
  for (const FarSample& far : inward) {
    Stray& stray = strays[far.nearest_face >> shift];
    stray.distance = std::max(stray.distance, far.distance);
    if (shift == 0 && far.distance > stray.missed_by)
      stray = {stray.distance, input.samples().points[far.sample], far.distance};
  }
  for (const FarSample& far : outward) {
    Stray& stray = strays[on_surface.faces[far.sample] >> shift];
    stray.distance = std::max(stray.distance, far.distance);
  }
}

}  // namespace

CageAndSurface::CageAndSurface(const TriangleMesh& control_mesh)
    : cage(control_mesh), surface(subdivide(cage, {.levels = level_near_limit(cage)})) {
  crumpled = folded_faces(surface, cage.positions());
  folded = static_cast<int>(crumpled.size());
  const std::vector<int> pleated = pleated_faces(surface);
  crumpled.insert(crumpled.end(), pleated.begin(), pleated.end());
  for (int& f : crumpled) f >>= 2 * surface.levels();
  const std::vector<int> swept = faces_swept_at_corners(cage);
  crumpled.insert(crumpled.end(), swept.begin(), swept.end());
  folded += static_cast<int>(swept.size());
  sort_unique(crumpled);
}

void CageAndSurface::require_fits(int faces) {
  constexpr int most_levels = 3;
  constexpr double bytes_per_face = 250;  // For the two that `unfolded` holds.
  require_subdivision_fits(faces, most_levels, bytes_per_face);
}

CageAndSurface unfolded(const TriangleMesh& cage) {
  constexpr int most_smoothings = 4;
  CageAndSurface best(balanced_at_corners(cage));
  for (int smoothing = 0; smoothing < most_smoothings; ++smoothing) {
    std::vector<int> vertices = vertices_of(cage, best.crumpled);
    std::erase_if(vertices, [&](int v) { return cage.kind(v) != VertexKind::smooth; });
    if (vertices.empty()) break;
    CageAndSurface latest(balanced_at_corners(smoothed_at(best.cage, vertices)));
    if (std::pair(latest.folded, latest.crumpled.size()) >= std::pair(best.folded, best.crumpled.size())) break;
    best = std::move(latest);
  }
  return best;
}

TriangleMesh flattened_at_folds(TriangleMesh cage, int levels) {
  constexpr int most_rounds = 8;  // The faces beside a flat one may fold in their turn.
  for (int round = 0; round < most_rounds; ++round) {
    std::vector<int> faces = folded_faces(subdivide(cage, {.levels = levels}), cage.positions());
    if (faces.empty()) break;
    for (int& f : faces) f >>= 2 * levels;
    sort_unique(faces);
    Features features = features_of(cage);
    for (const int f : faces) {
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        features.creases.push_back({cage.tail(h), cage.head(h)});
        features.corners.push_back(cage.tail(h));
      }
    }
    cage = with_features(cage, features);
  }
  return cage;
}

std::vector<Stray> find_strays(const CageAndSurface& fitted, const InputSurface& input, double negligible) {
  // The surface moves one way from level to level, so the cage and a level near the limit bound all others.
  std::vector<Stray> strays(fitted.cage.face_count());
  measure_strays(fitted.cage, input, negligible, strays);
  measure_strays(fitted.surface, input, negligible, strays);
  return strays;
}

}  // namespace subfield
