#include "subfield/geometry/subdivision/subdivide.h"

#include <algorithm>

#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/subdivision/field_corners.h"
#include "subfield/geometry/subdivision/guard.h"
#include "subfield/geometry/subdivision/kernel.h"
#include "subfield/geometry/subdivision/loop.h"
#include "subfield/geometry/subdivision/relax.h"

namespace subfield {
namespace {

constexpr double mesh_bytes_per_face = 50;

}  // namespace

TriangleMesh subdivide(const TriangleMesh& cage, const SubdivisionOptions& options) {
  require_subdivision_fits(cage.face_count(), options.levels, mesh_bytes_per_face);
  TriangleMesh mesh = cage;
  for (int level = 0; level < options.levels; ++level) mesh = loop_step(mesh);
  return mesh;
}

SubdividedField subdivide(const TriangleMesh& cage, const DirectionalField& field, const SubdivisionOptions& options,
                          SubdivisionReport* report) {
  require_field_fits(cage, field);
  const int n = field.n;
  std::vector<Mode> modes = field_modes(cage, field);
  require_subdivision_fits(cage.face_count(), options.levels,
                           mesh_bytes_per_face + 12 + 24.0 * n + 32.0 * static_cast<double>(modes.size()));

  const bool may_guard = options.guard && is_curl_free(cage, field);
  const Mode* map = may_guard ? valid_map_among(cage, field, modes) : nullptr;
  SubdivisionReport account;
  account.guarded = map != nullptr;
  const std::vector<double> limits = account.guarded ? distortion_limits(cage, map->form) : std::vector<double>();

  // The field has more corners than the surface.
  const std::vector<int> corners = field_corners(cage, field);
  const auto as_field_sees = [&](const TriangleMesh& level) {
    return TriangleMesh(with_corners(level, corners), level.positions());
  };
  TriangleMesh surface = cage;
  TriangleMesh mesh = as_field_sees(surface);
  SharedArray<int> matching = field.matching;
  const auto note_curl = [&] {
    if (options.trace_curl) account.largest_curl.push_back(largest_curl(mesh, matching, n, modes));
  };
  note_curl();
  for (int level = 0; level < options.levels; ++level) {
    surface = loop_step(surface);
    const TriangleMesh fine = as_field_sees(surface);
    const SharedArray<int> fine_matching = refine_matching(mesh, matching);
    for (Mode& mode : modes) {
      Mode refined = refine_mode(mesh, matching, n, mode);
      if (account.guarded && mode.frequency == 1) {
        const SeamlessLevel fine_level{fine, fine_matching, n};
        const Buffer<EdgePair> unguarded = options.keep_corrections ? refined.form : Buffer<EdgePair>();
        account.held_back.push_back(guard_level({mesh, matching, n}, mode.form, fine_level, refined.form));
        relax_level(fine_level, limits, refined.form);
        if (options.keep_corrections) account.corrections.push_back(correction_since(unguarded, refined.form));
      }
      mode = std::move(refined);
    }
    mesh = fine;
    matching = fine_matching;
    note_curl();
  }
  if (report != nullptr) *report = std::move(account);
  if (options.levels == 0) return {cage, field};
  return {surface, {n, vectors_of_modes(mesh, n, modes), matching, field.singularities}};
}

}  // namespace subfield
