#include "subfield/geometry/quantization/quantize.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/field_scale.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/integrability/lock_easing.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/quantization/flat_decimation.h"
#include "subfield/geometry/quantization/grid_fit.h"
#include "subfield/geometry/quantization/integer_choices.h"
#include "subfield/geometry/quantization/layout_search.h"

namespace subfield {
namespace {

void require_quantizable(const TriangleMesh& mesh, const DirectionalField& field, int cells) {
  require_field_fits(mesh, field);
  if (field.n != 4) throw InputError(fmt::format("an integer-grid map needs a field with N = 4, not {}", field.n));
  require_cell_count(cells);
  if (!is_curl_free(mesh, field))
    throw InputError("an integer-grid map needs a curl-free field; remove its curl first, with the method `exact`");
  const MapDefects defects = find_defects(mesh, field_mode(mesh, field, 1).form, field.n, field.singularities);
  if (!defects.none()) {
    throw InputError(
        fmt::format("an integer-grid map needs a valid map, but this has {} flipped faces and {} wrong angle sums",
                    defects.flipped_faces.size(), defects.wrong_cones.size()));
  }
}

/// Per face, in any unit.
std::vector<double> wanted_sizes(const TriangleMesh& mesh, const DirectionalField& field,
                                 const std::vector<double>& size) {
  const FieldScale scale(mesh, {.size = size});
  const Mode map = field_mode(mesh, field, 1);
  std::vector<double> sizes(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f)
    sizes[f] = size.empty() ? std::sqrt(mesh.area(f) / map.form[f].determinant()) : scale.size_of_face(f);
  return sizes;
}

/// Whether a smooth sharp line is held on one side of `v` only.
bool line_leaves_grid(const Topology& mesh, const GridFeatures& features, int v) {
  if (mesh.kind(v) != VertexKind::crease) return false;
  int held = 0;
  mesh.for_each_outgoing(v, [&](int h) {
    held += int{mesh.is_sharp(h) && features.held[h]} + int{mesh.twin(prev(h)) < 0 && features.held[prev(h)]};
  });
  return held == 1;
}

/// Subdivision keeps a vertex's place in the plane if it has holonomy, or if the mesh's features tell it to.
TriangleMesh with_pinned_corners(const TriangleMesh& mesh, const DirectionalField& field,
                                 const GridFeatures& features) {
  std::vector<int> corners;
  for (const auto& [v, numerator] : field.singularities) {
    if (numerator % field.n == 0) corners.push_back(v);
  }
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    const bool boundary_turns = !mesh.has_features() && mesh.on_boundary(v) && features.freedom[v] == Freedom::pinned;
    if (boundary_turns || line_leaves_grid(mesh, features, v)) corners.push_back(v);
  }
  return {with_corners(mesh, corners), mesh.positions()};
}

QuantizedField field_of(const GridFit& fit, QuantizationReport& report) {
  const TriangleMesh& mesh = fit.mesh();
  report.cells = area_of(fit.map());
  report.parents = fit.parents();
  QuantizedField result{with_pinned_corners(mesh, fit.field(), fit.features()), fit.field(), {}};
  result.field.vectors = vectors_of_modes(mesh, result.field.n, std::array{Mode{1, fit.map()}});
  for (Lock& lock : result.field.locks) lock = as_isoline_if_edge(lock);
  report.released_locks = static_cast<int>(std::erase_if(
      result.field.locks, [&](const Lock& lock) { return lock_error(result.field, lock) > broken_lock_error; }));
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (fit.features().held[h] && mesh.is_sharp(h) && mesh.owns_edge(h)) result.grid_lines.push_back(h);
  }
  return result;
}

bool follows(GridFit& fit, const IntegerChoice& choice, const FlatDecimation& decimation, int most_splits) {
  try {
    return fit.move_onto_grid(choice.scale, decimation.prolong(choice.vectors), most_splits);
  } catch (const SolverError&) {
    return false;  // Faces that are being crushed make a system singular.
  }
}

/// The integers are chosen on the cones alone, and the mesh then has to follow them. If it cannot, the count grows, so
/// that rounding changes the map ever less.
QuantizedField search_grid(const TriangleMesh& mesh, const DirectionalField& field, const QuantizationOptions& options,
                           QuantizationReport& report) {
  constexpr int most_attempts = 8;
  constexpr int most_splits = 12;
  const auto tell_progress = [&](double share) {
    if (options.progress) options.progress(share);
  };
  const GridFit real(mesh, field, wanted_sizes(mesh, field, options.size), options.cells);
  const FlatDecimation decimation(real.mesh(), field.matching, real.map(), real.features(), options.least_steps);
  report.cone_faces = decimation.cones().face_count();
  // Decimation moves a free boundary, and so changes the area.
  const double share_of_cones = area_of(decimation.cones().vectors) / options.cells;
  double cells = options.cells;
  const auto followed = [&](const IntegerChoice& choice) -> std::optional<QuantizedField> {
    ++report.attempts;
    GridFit fit = real;
    if (!follows(fit, choice, decimation, options.keep_faces ? 0 : most_splits)) return std::nullopt;
    return field_of(fit, report);
  };
  if (options.layout == Layout::on) {
    const std::optional<IntegerChoice> choice = choose_layout(decimation.cones(), share_of_cones * cells);
    const std::optional<QuantizedField> grid = choice ? followed(*choice) : std::nullopt;
    report.has_layout = grid.has_value();
    if (grid) return *grid;
  }
  // The first failures may be bad luck, so they cost the count little.
  for (double growth = 1.04; report.attempts < most_attempts && cells <= max_cells;
       growth = std::min(4.0, growth * growth * growth)) {
    tell_progress(0.2);
    const std::optional<IntegerChoice> choice = choose_integers(
        decimation.cones(), share_of_cones * cells, [&](double share) { tell_progress(0.2 + 0.6 * share); });
    if (!choice) break;
    if (const std::optional<QuantizedField> grid = followed(*choice)) return *grid;
    cells = growth * std::max(cells, area_of(choice->vectors) / share_of_cones);
  }
  throw SolverError(fmt::format(
      "no integer-grid map was found with up to {:.0f} cells; fewer creases, or more `smoothing`, leave it more room",
      cells));
}

}  // namespace

QuantizedField quantize(const TriangleMesh& mesh, const DirectionalField& field, const QuantizationOptions& options,
                        QuantizationReport* report) {
  require_quantizable(mesh, field, options.cells);
  if (!options.least_steps.empty() && std::ssize(options.least_steps) != mesh.halfedge_count())
    throw InputError("there must be a least number of steps for each halfedge, or for none");
  QuantizationReport account;
  QuantizedField result = search_grid(mesh, field, options, account);
  if (report != nullptr) *report = std::move(account);
  return result;
}

}  // namespace subfield
