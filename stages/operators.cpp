#include "subfield/formats/parts.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_operators(StageContext& context) {
  const Record& input = context.inputs[0];
  const int levels = context.parameters.integer("levels");
  const Surface cage = get_surface(input);
  Record record = record_of(context, cage);
  put_operators(record, cage.mesh, levels, context.parameters.flag("store_fine"));
  if (!has(input, Part::field)) return record;
  const SurfaceField given = get_surface_field(input);
  put_surface_field(record, {cage, given.field, given.undefined_indices});
  put_branched_operators(record, cage.mesh, given.field, levels, context.parameters.flag("store_fine"));
  return record;
}

}  // namespace

StageType operators_stage() {
  return {.name = "operators",
          .summary =
              "Builds the FEM, DEC, halfedge-form, subdivision and restricted operators; with a field, the branched "
              "ones too",
          .version = 2,
          .inputs = {"mesh"},
          .provides = {"mesh", "operators"},
          .parameters = {levels_parameter(0, "The level from which the masses are restricted; 0 is plain FEM"),
                         Parameter::boolean("store_fine", false, "Also store the fine mesh's own operators")},
          .headline = {"levels", "fine_faces"},
          .run = run_operators,
          .cost = {3300, 5000},
          .size = refined_by_levels};
}

}  // namespace subfield
