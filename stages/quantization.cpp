#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_quantization(StageContext& context) {
  QuantizationReport report;
  const SurfaceField grid =
      steps::quantization(get_surface_field(context.inputs[0]),
                          {.cells = context.parameters.integer("cells"), .layout = layout_of(context.parameters)},
                          context.observer(), &report);
  Record record = record_of_new_field(context, grid);
  put_cells(record, report.cells);
  record.set_count("cone_faces", report.cone_faces, "Faces of the triangulation of the cones");
  record.set_count("attempts", report.attempts, "Choices of integers that were tried on the mesh");
  record.set_count("released_constraints", report.released_locks, "Hard constraints that were given up");

  if (!stores_operators(context)) return record;
  put_integrability_operators(record, grid);
  put_grid_operator(record, grid);
  return record;
}

}  // namespace

StageType quantization_stage() {
  return {.name = "quantization",
          .summary = "Makes the map of a curl-free, valid field with N = 4 an integer-grid map",
          .version = 4,
          .inputs = {"field"},
          .provides = {"mesh", "field"},
          .parameters = {Parameter::integer("cells", QuantizationOptions().cells, 1, max_cells,
                                            "About how many unit squares the map covers"),
                         layout_parameter(Layout::off)},
          .headline = {"cells", "singularities"},
          .run = run_quantization,
          .cost = {3000}};
}

}  // namespace subfield
