#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/formats/decimation_record.h"
#include "subfield/geometry/prolongation/prolong.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"

namespace subfield {
namespace {

void tell_releases(StageContext& context, const ProlongationReport& report) {
  if (report.released_constraints > 0) {
    context.warnings.push_back(
        fmt::format("{} hard constraints hold only roughly, as they are too many in one place, or no good map was "
                    "found nearby that keeps them",
                    report.released_constraints));
  }
  if (report.released_edges > 0) {
    context.warnings.push_back(
        fmt::format("{} aligned edges are no isolines, as their faces had no room for that", report.released_edges));
  }
}

void tell_unplaced_constraints(StageContext& context, const DirectionalField& coarse, const DirectionalField& fine) {
  const auto hard_constraints = [](const DirectionalField& field) {
    return std::count_if(field.locks.begin(), field.locks.end(),
                         [](const Lock& lock) { return lock.kind == Lock::Kind::vector; });
  };
  const auto lost = hard_constraints(coarse) - hard_constraints(fine);
  if (lost <= 0 || context.parameters.has("constraints")) return;
  context.notes.push_back(fmt::format(
      "{} hard constraints hold only roughly on the original's faces; give this stage their file too", lost));
}

Record run_prolongation(StageContext& context) {
  const Record& on_coarse = context.inputs[0];
  const TriangleMesh coarse = get_mesh(on_coarse);
  const DirectionalField field = get_field(on_coarse, coarse);
  Record record = get_original(context.inputs[1]);
  const TriangleMesh original = get_mesh(record);

  ProlongationOptions options{.progress = context.progress};
  if (context.parameters.has("constraints"))
    options.constraints = stage_constraints(context, record, original, field.n);
  if (on_coarse.has("/grid")) {
    const SharedArray<int> lines = get_grid_lines(on_coarse);
    options.grid_lines.assign(lines.begin(), lines.end());
  }
  if (record.has("/polygons")) options.avoided_by_seams = diagonals_of(get_polygons(record, original), original);
  ProlongationReport report;
  const ProlongedField fine = prolong(original, get_decimation(context.inputs[1]), coarse, field, options, &report);

  store_mesh(record, fine.mesh);
  mark_as_unwrapped(record);
  store_field(record, fine.mesh, fine.field);
  put_seams(record, fine.seams);
  if (on_coarse.has("/grid")) put_grid_lines(record, fine.grid_lines);
  record.set_count("relaxed_faces", report.relaxed_faces,
                   "Faces so distorted that the map around them was solved again");
  record.set_count("released_constraints", report.released_constraints + report.released_edges,
                   "Hard constraints and aligned edges that were given up");
  tell_releases(context, report);
  tell_unplaced_constraints(context, field, fine.field);
  return record;
}

}  // namespace

StageType prolongation_stage() {
  return {
      .name = "prolongation",
      .summary = "Carries a curl-free field from a `decimation` back to the original mesh; a valid map stays valid",
      .version = 2,
      .inputs = {"field", "decimation"},
      .provides = {"mesh", "field"},
      .parameters = {{.name = "constraints",
                      .type = Parameter::Type::file,
                      .help =
                          "The file that steered the field; its hard constraints then hold on the original's faces"}},
      .headline = {"faces", "singularities", "relaxed_faces"},
      .run = run_prolongation,
      .load = [](const Parameters& /*parameters*/, Load input) {
        const double faces = input.elements * input.refinement;
        return Load{faces, input.width, prolongation_bytes(faces, input.width)};
      }};
}

}  // namespace subfield
