#include "subfield/geometry/cones/index_moves.h"

#include <algorithm>

#include "subfield/geometry/mesh/tree_cotree.h"
#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The singularities, and a sample of the other inner vertices that is spread as the curvature is.
std::vector<int> cone_sites(const PhaseField& phases, int most_vertices) {
  const TriangleMesh& mesh = phases.mesh();
  std::vector<int> sites = parallel_filter(mesh.vertex_count(), [&](int v) { return !mesh.on_boundary(v); });
  if (std::ssize(sites) <= most_vertices) return sites;
  double curvature = 0;
  for (const int v : sites) curvature += std::abs(phases.angle_defect(v));
  std::erase_if(sites, [&](int v) { return phases.numerator(v) == 0; });
  if (std::ssize(sites) >= most_vertices) return sites;

  const double per_site = curvature / static_cast<double>(most_vertices - std::ssize(sites));
  double gathered_curvature = 0;
  for (const CodedPoint& point : morton_order(mesh.positions())) {
    if (mesh.on_boundary(point.number) || phases.numerator(point.number) != 0) continue;
    gathered_curvature += std::abs(phases.angle_defect(point.number));
    if (gathered_curvature <= per_site) continue;
    gathered_curvature = 0;
    sites.push_back(point.number);
  }
  return sites;
}

}  // namespace

std::vector<IndexMove> index_moves(const PhaseField& phases, int most_vertices) {
  const TriangleMesh& mesh = phases.mesh();
  const Components components(mesh);
  const std::vector<int> sites = cone_sites(phases, most_vertices);
  const TreeCotree trees(mesh, components, sites);
  const std::vector<int>& generators = trees.generators();
  if (std::max(std::ssize(sites), std::ssize(generators)) > most_vertices) return {};
  std::vector<IndexMove> moves;
  moves.reserve(sites.size() + generators.size());
  for (const int v : sites) moves.push_back({trees.path_to(v), v, components.of_vertex[v]});
  for (const int h : generators) moves.push_back({trees.path_through(h), -1, components.of_face[face_of(h)]});
  return moves;
}

}  // namespace subfield
