#include "subfield/geometry/fields/seams.h"

#include <algorithm>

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

/// Whether the matching is constant along each cage edge, and zero inside the cage's faces.
bool is_subdivided(std::span<const int> matching, int levels) {
  const int side = 1 << levels;
  const std::size_t patch_size = std::size_t{3} << (2 * levels);
  const auto breaks_rule = [&](int f) {
    std::ptrdiff_t on_sides = 0;
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      const int inherited = matching[descendant(h, 0, levels)];
      if (inherited == 0) continue;  // The count below finds any piece that differs.
      for (int i = 0; i < side; ++i) {
        if (matching[descendant(h, i, levels)] != inherited) return true;
      }
      on_sides += side;
    }
    return std::ranges::count_if(matching.subspan(f * patch_size, patch_size), [](int m) { return m != 0; }) !=
           on_sides;
  };
  return parallel_filter(static_cast<int>(matching.size() / patch_size), breaks_rule).empty();
}

}  // namespace

Seams find_seams(const TriangleMesh& mesh, std::span<const int> matching, int n, std::span<const int> ends,
                 const std::vector<bool>& avoided) {
  constexpr double tolerated_detour = 1.5;
  std::vector<bool> terminals(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) terminals[v] = holonomy(mesh, matching, n, v) != 0;
  for (const int v : ends) terminals[v] = true;
  const CutGraph graph(mesh, std::move(terminals), avoided);
  std::vector<bool> cut = graph.cut();

  const std::vector<bool> mismatched(matching.begin(), matching.end());
  const double allowed = tolerated_detour * cut_length(mesh, cut);
  if (cut_length(mesh, mismatched) <= allowed) {
    std::vector<bool> kept = graph.cut(mismatched);
    if (cut_length(mesh, kept) <= allowed) cut = std::move(kept);
  }
  return seams_along(mesh, matching, n, std::move(cut));
}

Seams seams_along(const Topology& mesh, std::span<const int> matching, int n, std::vector<bool> cut) {
  Seams seams{std::move(cut), std::vector<int>(mesh.face_count(), 0)};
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
  std::vector<int> uncut = parallel_nonzero(field.matching);
  std::erase_if(uncut, [&](int h) { return seams.cut[h]; });
  if (!uncut.empty()) throw InputError(fmt::format("the matching is not 0 on halfedge {}, which is no seam", uncut[0]));
  return seams;
}

CoarseMatching coarse_matching(const TriangleMesh& mesh, const DirectionalField& field) {
  const int levels = mesh.levels();
  if (levels == 0 || !is_subdivided(field.matching, levels))
    return {mesh, Buffer<int>(field.matching.begin(), field.matching.end()), 0};
  const int cage_halfedges = mesh.halfedge_count() >> (2 * levels);
  CoarseMatching coarse{TriangleMesh(cage_topology(mesh), mesh.positions()), Buffer<int>(cage_halfedges), levels};
  for (int h = 0; h < cage_halfedges; ++h) coarse.matching[h] = field.matching[descendant(h, 0, levels)];
  return coarse;
}

}  // namespace subfield
