#include "subfield/formats/content.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_quadrangulation(StageContext& context) {
  return record_of(context, steps::quadrangulation(get_map(context.inputs[0]), get_mesh(context.inputs.back()),
                                                   {.relax = context.parameters.flag("relax")}, context.observer()));
}

}  // namespace

StageType quadrangulation_stage() {
  return {.name = "quadrangulation",
          .summary = "Turns an integer-grid map into a quad mesh, on the map's mesh or on a second input",
          .version = 3,
          .inputs = {"parameterization", "mesh"},
          .optional_inputs = 1,
          .provides = {"mesh", "field", "parameterization", "quads"},
          .parameters = {Parameter::boolean("relax", QuadrangulationOptions().relax,
                                            "Move the vertices over the surface, to make the quads rectangular")},
          .headline = quads_headline,
          .run = run_quadrangulation,
          .cost = {2000}};
}

}  // namespace subfield
