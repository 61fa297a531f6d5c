#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/parts.h"
#include "subfield/formats/results/decimation.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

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
  const SurfaceField coarse = get_surface_field(context.inputs[0]);
  const steps::Decimated decimated = get_decimated(context.inputs[1]);
  const TriangleMesh& mesh = decimated.original.mesh;
  Record record = get_original(context.inputs[1]);
  ProlongationOptions options;
  if (context.parameters.has("constraints"))
    options.constraints = constraints_on(decimated.original, context.parameters, coarse.field.n, context.observer());
  if (decimated.original.polygons) options.avoided_by_seams = diagonals_of(*decimated.original.polygons, mesh);
  ProlongationReport report;
  const SurfaceField fine = steps::prolongation(coarse, decimated, options, context.observer(), &report);
  tell_unplaced_constraints(context, coarse.field, fine.field);

  put_surface_field(record, fine);
  put_mesh_size(record, mesh);
  put_field_figures(record, fine);
  record.set_count("relaxed_faces", report.relaxed_faces,
                   "Faces so distorted that the map around them was solved again");
  record.set_count("released_constraints", report.released_constraints + report.released_edges,
                   "Hard constraints and aligned edges that were given up");
  if (stores_operators(context)) put_curl_factor(record, fine);
  return record;
}

}  // namespace

StageType prolongation_stage() {
  return {
      .name = "prolongation",
      .summary = "Carries a curl-free field from a `decimation` back to the original mesh; a valid map stays valid",
      .version = 4,
      .inputs = {"field", "decimation"},
      .provides = {"mesh", "field"},
      .parameters = {{.name = "constraints",
                      .type = Parameter::Type::file,
                      .help =
                          "The file that steered the field; its hard constraints then hold on the original's faces"}},
      .headline = {"faces", "singularities", "relaxed_faces"},
      .run = run_prolongation,
      .cost = {0, 330},
      .size = on_fine_mesh};
}

}  // namespace subfield
