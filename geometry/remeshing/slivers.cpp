#include "subfield/geometry/remeshing/slivers.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Whether a sliver has a nearly straight angle. The two ends of a needle's short edge can move as one; a cap has no
/// such pair.
bool is_cap(const TriangleMesh& mesh, int f) {
  constexpr double widest_of_needle = 170 * one_degree;
  return std::max({angle_at(mesh, 3 * f), angle_at(mesh, 3 * f + 1), angle_at(mesh, 3 * f + 2)}) > widest_of_needle;
}

}  // namespace

std::vector<int> hairline_vertices(const TriangleMesh& mesh) {
  constexpr int least_caps = 2;
  constexpr int least_faces = 64;
  constexpr double most_width = 3e-3;  // Of the length.
  std::vector<int> slivers = parallel_filter(mesh.face_count(), [&](int f) {
    return triangle_quality(mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2)) < sliver_quality;
  });
  if (slivers.empty()) return {};

  DisjointSets joined(static_cast<int>(slivers.size()));
  std::vector<int> place(mesh.face_count(), -1);
  for (int i = 0; i < std::ssize(slivers); ++i) {
    place[slivers[i]] = i;
    for (int h = 3 * slivers[i]; h < 3 * slivers[i] + 3; ++h) {
      if (mesh.twin(h) >= 0 && place[face_of(mesh.twin(h))] >= 0) joined.unite(i, place[face_of(mesh.twin(h))]);
    }
  }
  struct Cluster {
    int faces = 0;
    int caps = 0;
    double area = 0;
    Eigen::AlignedBox3d box;
  };
  std::vector<Cluster> clusters(slivers.size());
  for (const int f : slivers) {
    Cluster& cluster = clusters[joined.find(place[f])];
    ++cluster.faces;
    cluster.caps += int{is_cap(mesh, f)};
    cluster.area += mesh.area(f);
    for (const int v : mesh.faces()[f]) cluster.box.extend(mesh.position(v));
  }
  std::erase_if(slivers, [&](int f) {
    const Cluster& cluster = clusters[joined.find(place[f])];
    return (cluster.caps < least_caps && cluster.faces < least_faces) ||
           cluster.area > most_width * cluster.box.diagonal().squaredNorm();
  });
  return vertices_of(mesh, slivers);
}

}  // namespace subfield
