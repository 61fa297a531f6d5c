#include <fmt/format.h>

#include "subfield/geometry/cones/cone_pairs.h"
#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/integrability/agreeing_constraints.h"
#include "subfield/geometry/integrability/plain_map.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/rosy/crowded_faces.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/within.h"

namespace subfield::steps {
namespace {

Surface with_room(const Surface& input, const RosyOptions& options, const Observer& observer) {
  if (input.keeps_faces()) return input;
  const SplitMesh split = with_room_for_field(input.mesh, options);
  const int added = split.mesh.vertex_count() - input.mesh.vertex_count();
  if (added == 0) return input;
  observer.note(options.outline == Outline::held
                    ? fmt::format("{} vertices were added, to give the field room between sharp lines", added)
                    : fmt::format("{} faces were split in three, as their creases left the field no room", added));
  return input.split(split.mesh, split.parents);
}

/// "3 creases and 4 boundary edges", of the halfedges that are marked; empty if none is.
std::string count_edges(const Topology& mesh, const std::vector<bool>& followed) {
  int creases = 0;
  int boundary_edges = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (followed[h] && mesh.owns_edge(h)) ++(mesh.twin(h) < 0 ? boundary_edges : creases);
  }
  return creases + boundary_edges == 0 ? "" : fmt::format("{} creases and {} boundary edges", creases, boundary_edges);
}

std::string describe_alignment(const TriangleMesh& mesh, const RosyOptions& options) {
  const std::string edges = count_edges(mesh, aligned_edges(mesh, options));
  if (options.align_curvature)
    return fmt::format("chose to follow the curvature{}{}", edges.empty() ? "" : ", ", edges);
  return edges.empty() ? "chose the smoothest field, which follows no edge" : "chose to follow " + edges;
}

void tell_of_curl_removal(const SurfaceField& input, const DirectionalField& field, const CurlRemovalReport& report,
                          const Observer& observer) {
  if (report.released_locks > 0) {
    observer.warn(
        fmt::format("{} of {} hard constraints and aligned edges were released, as no {} was found that keeps them",
                    report.released_locks, input.field.locks.size(), field.n > 2 ? "valid map" : "curl-free field"));
  }
  if (const double error = lock_error(field); error > lock_tolerance) {
    observer.note(fmt::format(
        "some hard constraints or aligned edges are slightly at odds, and hold to {:.1g} radians only", error));
  }
  if (field.n <= 2) return;
  if (!twisted_tori(input.mesh, input.field).empty()) {
    observer.note(
        "the field turns on its way around a torus that has no singularity. No flat map does that, so pairs of cones "
        "were added");
  }
  if (report.changed_singularities > 0) {
    observer.note(
        fmt::format("singularities were added, moved, cancelled or split to reach a valid map: the index changed at {} "
                    "vertices, and {} singularities became {}",
                    report.changed_singularities, input.field.singularities.size(), field.singularities.size()));
  }
  if (!report.valid)
    observer.warn(fmt::format("no valid map was found in {} attempts: {} faces stay flipped", report.attempts,
                              report.flipped_faces));
}

void tell_of_choice(const Candidate& chosen, std::optional<int> cells, const Observer& observer) {
  std::vector<bool> locked(chosen.mesh.halfedge_count(), false);
  for (const Lock& lock : chosen.field.locks) {
    if (const int h = locked_halfedge(chosen.mesh, lock); h >= 0) locked[h] = true;
  }
  const std::string edges = count_edges(chosen.mesh, locked);
  observer.note(fmt::format(
      "chose {}, with {} singularities{}", edges.empty() ? "a field that holds no edge" : "to follow " + edges,
      chosen.field.singularities.size(),
      cells ? fmt::format(" and a smoothing of {:.2g} of the diagonal", smoothing_for_cells(chosen.mesh, *cells))
            : ""));
  if (chosen.report.released_locks > 0) {
    observer.warn(
        fmt::format("{} hard constraints and aligned edges were released, as the mesh's faces leave them no room",
                    chosen.report.released_locks));
  }
  if (!chosen.report.valid)
    observer.warn(fmt::format("no valid map was found: {} faces stay flipped", chosen.report.flipped_faces));
}

void tell_of_grid(const QuantizedField& grid, const QuantizationReport& report, const Observer& observer) {
  int loose = static_cast<int>(features_of(grid.mesh).creases.size());
  for (const int h : grid.grid_lines) loose -= int{grid.mesh.is_crease(h)};
  if (loose > 0) observer.warn(fmt::format("{} creases are not on the grid, as the field does not follow them", loose));
  if (report.released_locks > 0) {
    observer.warn(fmt::format("{} hard constraints were released, as no integer-grid map was found that keeps them",
                              report.released_locks));
  }
}

/// Grid lines are halfedges of the cage that Loop subdivision started from.
std::vector<int> on_own_halfedges(std::span<const int> grid_lines, const Topology& mesh) {
  std::vector<int> pieces;
  for (const int h : grid_lines) {
    if (h < 0 || h >= mesh.halfedge_count() >> (2 * mesh.levels()))
      throw InputError(fmt::format("a grid line is on halfedge {}, which the cage does not have", h));
    for (int i = 0; i < 1 << mesh.levels(); ++i) pieces.push_back(descendant(h, i, mesh.levels()));
  }
  return pieces;
}

void tell_of_prolongation(const ProlongationReport& report, const Observer& observer) {
  if (report.released_constraints > 0) {
    observer.warn(
        fmt::format("{} hard constraints hold only roughly, as they are too many in one place, or no good map was "
                    "found nearby that keeps them",
                    report.released_constraints));
  }
  if (report.released_edges > 0)
    observer.warn(
        fmt::format("{} aligned edges are no isolines, as their faces had no room for that", report.released_edges));
}

}  // namespace

SurfaceField nrosy(const Surface& input, RosyOptions options, std::optional<int> cells, const Steering& steering,
                   Hard hard, const Observer& observer) {
  const Surface surface = with_room(input, options, observer);
  const TriangleMesh& mesh = surface.mesh;
  if (options.align_automatically || options.outline == Outline::held) observer.note(describe_alignment(mesh, options));
  if (cells && options.smoothing == 0) {
    options.smoothing = smoothing_for_cells(mesh, *cells);
    observer.note(fmt::format("chose a smoothing of {:.2g} of the diagonal", options.smoothing));
  }
  if (steering.size) options.size = steering.size(surface, observer);
  if (steering.constraints) options.constraints = steering.constraints(surface, observer);
  if (steering.singularities) options.singularities = steering.singularities(surface, observer);
  if (hard == Hard::agreeing) {
    std::vector<Constraint> kept = within(steering.name, [&] { return agreeing_constraints(mesh, options); });
    warn_of_softening(options.constraints, kept, observer);
    options.constraints = std::move(kept);
  }

  SurfaceField result{surface, within(steering.name, [&] { return smoothest_rosy(mesh, options); })};
  result.cell_sizes = options.size;
  if (options.size.empty() && (options.smoothing > 0 || options.cell_sizes == CellSizes::even))
    result.cell_sizes.assign(mesh.vertex_count(), 1.0);
  return result;
}

void warn_of_softening(const std::vector<Constraint>& given, const std::vector<Constraint>& kept,
                       const Observer& observer) {
  if (const int softened = hard_count(given) - hard_count(kept); softened > 0) {
    observer.warn(
        fmt::format("{} of {} hard constraints were released, and only pull on the field: no good map holds them all, "
                    "so it holds those that agree",
                    softened, hard_count(given)));
  }
}

SurfaceField given_field(const Surface& surface, const DirectionalField& field, const Observer& observer) {
  SurfaceField result{surface, field, vertices_without_index(surface.mesh, field)};
  if (!result.undefined_indices.empty()) {
    observer.warn(fmt::format(
        "the index is undefined where the field vanishes: at {} of {} vertices, which are not counted as singularities",
        result.undefined_indices.size(), surface.mesh.vertex_count()));
  }
  return result;
}

SurfaceField curl_reduction(const SurfaceField& input, const CurlRemovalOptions& options, const Observer& observer,
                            CurlRemovalReport* report) {
  CurlRemovalReport made;
  const DirectionalField field = remove_curl(input.mesh, input.field, options, &made);
  tell_of_curl_removal(input, field, made, observer);
  if (report != nullptr) *report = made;
  SurfaceField result = given_field(input, field, observer);
  result.cell_sizes = input.cell_sizes;
  return result;
}

SurfaceField plain(const SurfaceField& input, const Observer& observer) {
  SurfaceField result{input, plain_field(input.mesh, input.field)};
  observer.warn(
      fmt::format("no smooth field was found that has a valid map. Where none was, the map is made of the faces "
                  "themselves, so it has {} singularities and follows nothing",
                  result.field.singularities.size()));
  return result;
}

ChosenField field_choice(const Decimated& input, const FieldWishes& wishes, const Observer& observer) {
  const Candidate chosen = choose_field(input.original.mesh, input.decimation, wishes);
  tell_of_choice(chosen, wishes.cells, observer);
  ChosenField result{{input, chosen.field}, chosen.report, chosen.distortion};
  result.mesh = chosen.mesh;
  return result;
}

void tell_of_count(double cells, int asked, const Observer& observer) {
  if (!is_near_count(cells, asked)) {
    observer.warn(fmt::format(
        "the map has {:.0f} cells, not {}: that is the fewest found to work with its singularities, creases and holes",
        cells, asked));
  } else if (cells < good_quads.least_count * asked) {
    observer.note(fmt::format("the map has {:.0f} cells, the nearest to {} that its shape allows", cells, asked));
  }
}

SurfaceField integer_grid(const SurfaceField& input, QuantizationOptions options, const Observer& observer,
                          QuantizationReport& report) {
  options.size = input.cell_sizes;
  options.keep_faces = input.keeps_faces();
  options.progress = observer.on_progress;
  const QuantizedField grid = quantize(input.mesh, input.field, options, &report);
  tell_of_grid(grid, report, observer);
  const int added_vertices = grid.mesh.vertex_count() - input.mesh.vertex_count();
  if (added_vertices > 0)
    observer.note(fmt::format("{} vertices were added, where the faces could not follow the grid", added_vertices));
  if (const auto added = grid.mesh.corners().size() - input.mesh.corners().size(); added > 0 && !input.is_decimated())
    observer.note(fmt::format("{} vertices became corners, so that subdivision keeps them on the grid", added));

  const bool is_new_cage = added_vertices > 0 || input.mesh.levels() > 0;
  SurfaceField result{is_new_cage ? input.split(grid.mesh, report.parents) : Surface(input), grid.field};
  result.mesh = grid.mesh;
  result.grid_lines = grid.grid_lines;
  return result;
}

SurfaceField quantization(const SurfaceField& input, const QuantizationOptions& options, const Observer& observer,
                          QuantizationReport* report) {
  QuantizationReport made;
  SurfaceField result = integer_grid(input, options, observer, made);
  tell_of_count(made.cells, options.cells, observer);
  if (report != nullptr) *report = std::move(made);
  return result;
}

SurfaceField subdivision(const SurfaceField& input, Scheme scheme, const SubdivisionOptions& options,
                         SubdivisionReport* report) {
  if (scheme == Scheme::loop || options.levels == 0) {
    const auto [fine, field] = subdivide(input.mesh, input.field, options, report);
    SurfaceField result{input.subdivided(fine), field, input.undefined_indices};
    result.grid_lines = input.grid_lines;
    return result;
  }
  const std::shared_ptr<const Polygons> polygons = input.all_polygons();
  QuadSubdivision fine = catmull_clark(input.mesh, *polygons, input.field, options, report);
  SurfaceField result{input.subdivided(fine.mesh, std::move(fine.quads), options.levels), fine.field,
                      input.undefined_indices};
  if (input.grid_lines)
    result.grid_lines = catmull_clark_descendants(input.mesh, *polygons,
                                                  on_own_halfedges(*input.grid_lines, input.mesh), options.levels);
  return result;
}

SurfaceField prolongation(const SurfaceField& coarse, const Decimated& decimated, ProlongationOptions options,
                          const Observer& observer, ProlongationReport* report) {
  options.grid_lines = coarse.grid_lines.value_or(std::vector<int>());
  options.progress = observer.on_progress;
  ProlongationReport made;
  ProlongedField fine =
      prolong(decimated.original.mesh, decimated.decimation, coarse.mesh, coarse.field, options, &made);
  tell_of_prolongation(made, observer);
  if (report != nullptr) *report = made;

  SurfaceField result{decimated.original, fine.field};
  result.mesh = fine.mesh;
  result.is_unwrapped = true;
  result.seams = std::move(fine.seams);
  if (coarse.grid_lines) result.grid_lines = std::move(fine.grid_lines);
  return result;
}

}  // namespace subfield::steps
