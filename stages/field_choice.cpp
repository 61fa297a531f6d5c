#include "subfield/formats/results/decimation.h"
#include "subfield/geometry/within.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_field_choice(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const steps::Decimated input = get_decimated(context.inputs[0]);
  FieldWishes wishes{.n = parameters.integer("n"),
                     .align = unless_automatic(alignment_of(parameters)),
                     .cells = parameters.count("cells")};
  if (parameters.has("constraints"))
    wishes.constraints = constraints_on(input.original, parameters, wishes.n, context.observer());
  const steps::ChosenField chosen = within(name_of_file(parameters, "constraints"),
                                           [&] { return steps::field_choice(input, wishes, context.observer()); });

  Record record = record_of_new_field(context, chosen);
  put_defects(record, chosen.report.flipped_faces, chosen.report.wrong_cones);
  record.set_metric("distortion_mean", chosen.distortion, "Mean distortion of the field's map on this mesh");
  record.set_count("released_constraints", chosen.report.released_locks,
                   "Hard constraints and aligned edges that were given up");
  if (stores_operators(context)) put_integrability_operators(record, chosen);
  return record;
}

}  // namespace

StageType field_choice_stage() {
  return {
      .name = "field_choice",
      .summary = "Tries the fields that the vertices of a `decimation` can carry, and keeps the one with the best map",
      .version = 3,
      .inputs = {"decimation"},
      .provides = {"mesh", "field"},
      .parameters = {degree_parameter(3), kept_mesh_align_parameter(), constraints_parameter(),
                     cells_parameter("Choose it for an integer-grid map of this many cells")},
      .headline = {"singularities", "flipped_faces", "distortion_mean"},
      .run = run_field_choice,
      .cost = {6000}};
}

}  // namespace subfield
