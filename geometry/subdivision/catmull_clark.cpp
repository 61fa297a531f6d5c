#include "subfield/geometry/subdivision/catmull_clark.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/subdivision/field_corners.h"
#include "subfield/geometry/subdivision/guard.h"
#include "subfield/geometry/subdivision/quad_guard.h"
#include "subfield/geometry/subdivision/quad_stencils.h"
#include "subfield/geometry/subdivision/relax.h"

namespace subfield {
namespace {

/// Each side gives two triangles, as if it were half of a face that a level makes four of.
void require_split_fits(const Polygons& polygons, int levels, int n) {
  constexpr double stencil_bytes_per_face = 70;
  require_subdivision_fits(static_cast<double>(polygons.corners.size()) / 2, levels,
                           stencil_bytes_per_face + subdivision_bytes_per_face(n));
}

TriangleMesh split_surface(const TriangleMesh& coarse, const PolygonSides& sides) {
  const auto stencils =
      plain_quad_stencils<Vec3>(sides, Vec3::Zero(), [&](int s) { return coarse.edge(sides.halfedge(s)); });
  const Topology fine = sides.split();
  Buffer<Vec3> positions(fine.vertex_count());
  parallel_for(fine.vertex_count(), [&](int v) {
    const int s = fine.outgoing(v) / 6;
    positions[v] = coarse.corner(sides.halfedge(s)) + stencils.corner(s, quad_corners[fine.outgoing(v) % 6]);
  });
  return {fine, std::move(positions)};
}

QuadStencils<Complex> stencils_of_mode(const PolygonSides& sides, const QuadRules& rules, const Mode& mode) {
  const Roots roots(rules.n, mode.frequency);
  const auto along = [&](int s) { return mode.form[face_of(sides.halfedge(s))][sides.halfedge(s) % 3]; };
  return {sides, rules, 0.0, along, [&](Complex value, int m) { return std::conj(roots[m]) * value; }};
}

Buffer<EdgePair> split_form(const PolygonSides& sides, const QuadStencils<Complex>& stencils) {
  Buffer<EdgePair> form(2 * sides.count());
  parallel_for(sides.count(), [&](int s) {
    const auto at = [&](int i) { return stencils.corner(s, i); };
    form[2 * s] = {at(1) - at(0), at(2) - at(1)};
    form[2 * s + 1] = {at(2) - at(0), at(3) - at(2)};
  });
  return form;
}

/// Per side of the cage, and so per quad of the first level.
std::vector<double> limits_of_quads(const TriangleMesh& cage, const Polygons& polygons, std::span<const EdgePair> map) {
  const std::vector<double> of_faces = distortion_limits(cage, map);
  std::vector<double> limits;
  for (const int h : polygons.corners) limits.push_back(of_faces[face_of(h)]);
  return limits;
}

void require_curl_free(const TriangleMesh& cage, const DirectionalField& field) {
  require_field_fits(cage, field);
  if (!is_curl_free(cage, field)) {
    throw InputError(fmt::format(
        "Catmull-Clark subdivides only a curl-free field, and this one has a curl of {:.2g}. Remove that first, by "
        "`curl_reduction` with the method `exact`; or choose the scheme loop, which takes any field",
        relative_curl(cage, field)));
  }
}

}  // namespace

QuadSubdivision catmull_clark(const TriangleMesh& cage, const Polygons& polygons, const SubdivisionOptions& options) {
  require_split_fits(polygons, options.levels, 0);
  QuadSubdivision result{without_diagonal_creases(cage, polygons), polygons};
  for (int level = 0; level < options.levels; ++level) {
    const PolygonSides sides(result.mesh, result.quads);
    result = {split_surface(result.mesh, sides), sides.quads()};
  }
  return result;
}

QuadSubdivision catmull_clark(const TriangleMesh& cage, const Polygons& polygons, const DirectionalField& field,
                              const SubdivisionOptions& options, SubdivisionReport* report) {
  require_curl_free(cage, field);
  require_split_fits(polygons, options.levels, field.n);
  QuadSubdivision result{without_diagonal_creases(cage, polygons), polygons, field};
  if (options.levels == 0) return result;

  const int n = field.n;
  const std::vector<int> corners = field_corners(result.mesh, field);
  const DirectionalField combed =
      comb(cage, field, PolygonSides(result.mesh, polygons).seams_around_polygons(field.matching, n));
  std::vector<Mode> modes = field_modes(cage, combed);
  const Mode* map = options.guard ? valid_map_among(cage, field, modes) : nullptr;
  const std::vector<double> limits =
      map != nullptr ? limits_of_quads(cage, polygons, map->form) : std::vector<double>();
  SubdivisionReport account;
  account.guarded = map != nullptr;

  SharedArray<int> matching = combed.matching;
  const auto note_curl = [&] {
    if (options.trace_curl) account.largest_curl.push_back(largest_curl(result.mesh, matching, n, modes));
  };
  note_curl();
  for (int level = 0; level < options.levels; ++level) {
    const PolygonSides sides(result.mesh, result.quads);
    const Topology as_field_sees = with_corners(result.mesh, corners);
    result = {split_surface(result.mesh, sides), sides.quads()};
    const SharedArray<int> fine_matching = sides.split_matching(matching);
    for (Mode& mode : modes) {
      const QuadStencils<Complex> stencils = stencils_of_mode(sides, {as_field_sees, matching, n}, mode);
      mode.form = split_form(sides, stencils);
      if (&mode != map) continue;
      const TriangleMesh fine(with_corners(result.mesh, corners), result.mesh.positions());
      const SeamlessLevel fine_level{fine, fine_matching, n};
      const Buffer<EdgePair> unguarded = options.keep_corrections ? mode.form : Buffer<EdgePair>();
      account.held_back.push_back(guard_quads(sides, stencils, fine_level, mode.form));
      if (level == 0) untangle_quads(fine_level, field.singularities, mode);
      relax_level(fine_level, limits, mode.form);
      if (options.keep_corrections) account.corrections.push_back(correction_since(unguarded, mode.form));
    }
    matching = fine_matching;
    note_curl();
  }
  result.field = {n, vectors_of_modes(result.mesh, n, modes), matching, field.singularities};
  if (report != nullptr) *report = std::move(account);
  return result;
}

std::vector<int> catmull_clark_descendants(const Topology& cage, const Polygons& polygons,
                                           std::span<const int> halfedges, int levels) {
  std::vector<int> found(halfedges.begin(), halfedges.end());
  if (levels == 0) return found;
  const PolygonSides sides(cage.with_features({}, {}), polygons);
  found.clear();
  for (const int h : halfedges) {
    if (const int s = sides.side_at(h); s >= 0) found.insert(found.end(), {sides.halves(s)[0], sides.halves(s)[1]});
  }
  for (int level = 1; level < levels; ++level) {
    for (const int h : std::exchange(found, {})) {
      const int place = static_cast<int>(std::ranges::find(quad_sides, h % 6) - quad_sides.begin());
      const int first_side = 4 * (h / 6);
      found.insert(found.end(), {6 * (first_side + place), 6 * (first_side + (place + 1) % 4) + 5});
    }
  }
  sort_unique(found);
  return found;
}

}  // namespace subfield
