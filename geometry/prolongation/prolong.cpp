#include "subfield/geometry/prolongation/prolong.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/prolongation/patches.h"
#include "subfield/geometry/prolongation/seam_shortening.h"
#include "subfield/geometry/prolongation/undoing.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

void require_prolongable(const Decimation& decimation, const TriangleMesh& coarse, const DirectionalField& field) {
  if (!std::ranges::equal(coarse.faces(), decimation.mesh.faces()) ||
      !std::ranges::equal(coarse.positions(), decimation.mesh.positions())) {
    throw InputError(fmt::format("the field is on a mesh of {} faces, which is not the decimation's, of {}",
                                 coarse.face_count(), decimation.mesh.face_count()));
  }
  require_field_fits(coarse, field);
  if (field.n <= 2)
    throw InputError(fmt::format("prolongation needs a valid map, and so N of 3 or more, not {}", field.n));
  if (!is_curl_free(coarse, field))
    throw InputError("prolongation needs a curl-free field; remove its curl first, with the method `exact`");
}

HeldMap held_map_of(const TriangleMesh& mesh, const DirectionalField& given, std::span<const int> grid_lines) {
  const Seams seams = find_seams(mesh, given.matching, given.n);
  const DirectionalField field = comb(mesh, given, seams);
  HeldMap map{.mesh = mesh,
              .n = field.n,
              .images = field_mode(mesh, field, 1).form,
              .matching = {field.matching.begin(), field.matching.end()},
              .singularities = field.singularities,
              .held = std::vector(mesh.halfedge_count(), false),
              .seams = seams.cut};
  const auto hold = [&](int h) {
    map.held[h] = true;
    if (mesh.twin(h) >= 0) map.held[mesh.twin(h)] = true;
  };
  for (const Lock& lock : field.locks) {
    if (const int h = locked_halfedge(mesh, lock); h >= 0) hold(h);
  }
  for (const int h : grid_lines) {
    if (h < 0 || h >= mesh.halfedge_count())
      throw InputError(fmt::format("a grid line is on halfedge {}, but the mesh has {}", h, mesh.halfedge_count()));
    hold(h);
  }
  return map;
}

/// The hard constraints on the original. If none are given, they are the field's own, on the faces that no collapse
/// has changed.
std::vector<Lock> vector_locks(const TriangleMesh& original, const Decimation& decimation,
                               const DirectionalField& field, const std::vector<Constraint>& constraints) {
  std::vector<Lock> locks;
  for (const Constraint& constraint : constraints) {
    if (!constraint.weight) locks.push_back({constraint.face, nonzero_tangent(original, constraint).normalized()});
  }
  if (!constraints.empty()) return locks;
  for (const Lock& lock : field.locks) {
    if (lock.kind != Lock::Kind::vector) continue;
    const auto vertex = [&](int c) { return decimation.vertices[decimation.mesh.faces()[lock.face][c]]; };
    original.for_each_outgoing(vertex(0), [&](int h) {
      if (original.head(h) == vertex(1) && original.tail(prev(h)) == vertex(2))
        locks.push_back({face_of(h), lock.direction});
    });
  }
  return locks;
}

ProlongedField field_of(HeldMap map, Lock::Kind edge_kind) {
  const TriangleMesh& mesh = map.mesh;
  ProlongedField result{mesh, {}, {}, {}};
  result.seams = parallel_filter(mesh.halfedge_count(), [&](int h) { return map.seams[h] && mesh.owns_edge(h); });
  result.field = {map.n, vectors_of_modes(mesh, map.n, std::array{Mode{1, std::move(map.images)}}),
                  std::move(map.matching), std::move(map.singularities)};
  for (const int h : parallel_filter(mesh.halfedge_count(), [&](int i) -> bool { return map.held[i]; })) {
    result.field.locks.push_back({face_of(h), mesh.edge(h).normalized(), edge_kind});
    if (mesh.is_sharp(h) && mesh.owns_edge(h)) result.grid_lines.push_back(h);
  }
  return result;
}

}  // namespace

ProlongedField prolong(const TriangleMesh& original, const Decimation& decimation, const TriangleMesh& coarse,
                       const DirectionalField& field, const ProlongationOptions& options, ProlongationReport* report) {
  require_prolongable(decimation, coarse, field);
  if (!options.avoided_by_seams.empty() && options.avoided_by_seams.size() != original.twins().size())
    throw InputError("`avoided_by_seams` does not have an entry for each halfedge");
  ProlongationReport account;
  HeldMap map = undo_collapses(held_map_of(without_levels(coarse), field, options.grid_lines), decimation, original,
                               options.progress);
  account.released_edges = map.released_edges;
  shorten_seams(map, options.avoided_by_seams);
  const std::vector<Lock> wanted = vector_locks(original, decimation, field, options.constraints);
  meet_constraints(map, wanted);
  account.relaxed_faces = relax_worst_faces(map, wanted, total_area(coarse));

  const auto is_outline = [](const Lock& lock) { return lock.kind == Lock::Kind::outline; };
  const bool for_quads = std::ranges::any_of(field.locks, is_outline);
  ProlongedField result = field_of(std::move(map), for_quads ? Lock::Kind::outline : Lock::Kind::isoline);
  if (options.grid_lines.empty()) result.grid_lines.clear();
  for (const Lock& lock : wanted) {
    if (lock_error(result.field, lock) <= broken_lock_error) {
      result.field.locks.push_back(lock);
    } else {
      ++account.released_constraints;
    }
  }
  if (report != nullptr) *report = account;
  return result;
}

}  // namespace subfield
