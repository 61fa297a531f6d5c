#include "subfield/geometry/fields/seams.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/cut_graph.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

double cut_length(const TriangleMesh& mesh, const std::vector<bool>& cut) {
  double length = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h) length += cut[h] ? mesh.edge(h).norm() : 0;
  return length;
}

}  // namespace

Seams find_seams(const TriangleMesh& mesh, std::span<const int> matching, int n) {
  constexpr double tolerated_detour = 1.5;
  std::vector<bool> branched(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) branched[v] = holonomy(mesh, matching, n, v) != 0;
  Seams seams{cut_graph(mesh, branched), std::vector<int>(mesh.face_count(), 0)};

  const std::vector<bool> mismatched(matching.begin(), matching.end());
  const double allowed = tolerated_detour * cut_length(mesh, seams.cut);
  if (cut_length(mesh, mismatched) <= allowed) {
    std::vector<bool> kept = cut_graph(mesh, branched, mismatched);
    if (cut_length(mesh, kept) <= allowed) seams.cut = std::move(kept);
  }
  walk_faces(
      mesh, seams.cut, [](int) {},
      [&](int h) { seams.first_vector[face_of(mesh.twin(h))] = (seams.first_vector[face_of(h)] + matching[h]) % n; });
  return seams;
}

Seams given_seams(const Topology& mesh, const DirectionalField& field, std::span<const int> halfedges) {
  Seams seams{std::vector(mesh.halfedge_count(), false), std::vector(mesh.face_count(), 0)};
  for (const int h : halfedges) {
    if (h < 0 || h >= mesh.halfedge_count() || mesh.twin(h) < 0)
      throw InputError(fmt::format("a seam is on halfedge {}, which is not inside the mesh", h));
    seams.cut[h] = seams.cut[mesh.twin(h)] = true;
  }
  const std::vector<int> uncut =
      parallel_filter(mesh.halfedge_count(), [&](int h) { return field.matching[h] != 0 && !seams.cut[h]; });
  if (!uncut.empty()) throw InputError(fmt::format("the matching is not 0 on halfedge {}, which is no seam", uncut[0]));
  return seams;
}

CoarseMatching coarse_matching(const TriangleMesh& mesh, const DirectionalField& field) {
  const int levels = mesh.levels();
  const auto inherited = [&](int h) { return field.matching[descendant(h, 0, levels)]; };
  // A subdivided matching is constant along each cage edge, and zero inside the cage's faces.
  const int cage_halfedges = mesh.halfedge_count() >> (2 * levels);
  std::int64_t on_cage_edges = 0;
  bool subdivided = levels > 0;
  for (int h = 0; subdivided && h < cage_halfedges; ++h) {
    for (int i = 0; i < 1 << levels; ++i)
      subdivided = subdivided && field.matching[descendant(h, i, levels)] == inherited(h);
    on_cage_edges += inherited(h) != 0 ? 1 << levels : 0;
  }
  const auto count_nonzero = [&](int h, int& count) { count += int{field.matching[h] != 0}; };
  std::int64_t nonzero = 0;
  for (const int count : parallel_partials<int>(mesh.halfedge_count(), count_nonzero)) nonzero += count;
  if (!subdivided || nonzero != on_cage_edges) {
    return {mesh, Buffer<int>(field.matching.begin(), field.matching.end()), 0};
  }
  CoarseMatching coarse{TriangleMesh(cage_topology(mesh), mesh.positions()), Buffer<int>(cage_halfedges), levels};
  for (int h = 0; h < cage_halfedges; ++h) coarse.matching[h] = inherited(h);
  return coarse;
}

}  // namespace subfield
