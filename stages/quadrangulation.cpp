#include "subfield/formats/content.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_quadrangulation(StageContext& context) {
  const TriangleMesh surface = get_mesh(context.inputs.back());
  const QuadResult quads = steps::quadrangulation(get_map(context.inputs[0]), surface,
                                                  {.relax = context.parameters.flag("relax")}, context.observer());
  Record record = record_of(context, quads);
  if (stores_operators(context)) put_quad_operator(record, quads, surface);
  return record;
}

}  // namespace

StageType quadrangulation_stage() {
  return {.name = "quadrangulation",
          .summary = "Turns an integer-grid map into a quad mesh, on the map's mesh or on a second input",
          .version = 9,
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
