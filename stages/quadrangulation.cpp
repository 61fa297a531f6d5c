#include <fmt/format.h>

#include "subfield/formats/origin.h"
#include "subfield/geometry/quads/measured_quads.h"
#include "subfield/stages/support/certificates.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

void tell_compromises(StageContext& context, const QuadrangulationReport& report) {
  if (report.has_free_boundary) {
    context.warnings.emplace_back(
        "a boundary is not on the grid, so the quads stop short of it; `align` the field to the boundary");
  }
  if (report.lifted_vertices > 0) {
    context.warnings.push_back(fmt::format(
        "{} vertices left the surface or their crease, where no sound quads lie on it; more quads may fit better",
        report.lifted_vertices));
  }
}

Record run_quadrangulation(StageContext& context) {
  const Record& map = context.inputs[0];
  const TriangleMesh mesh = get_mesh(map);
  const TriangleMesh surface = get_mesh(context.inputs.back());
  const TriangleMesh input = get_input(map, mesh);
  const auto [quads, report, distance] =
      quadrangulate_and_measure(mesh, get_uvs(map, mesh), surface, input, {.relax = context.parameters.flag("relax")});

  Record record = on_mesh_of(map);
  drop_attributes(context, record);
  for (const char* kept : {"/field", "/grid", "/parameterization", "/metrics/flipped_faces", "/metrics/wrong_cones",
                           "/metrics/singularities", "/metrics/integer_error", "/metrics/cells"})
    record.copy(map, kept);
  certify_quads(context, record, quads, surface, input, distance);
  record.set_count("lifted_vertices", report.lifted_vertices, "Vertices that left the surface or their crease");
  tell_compromises(context, report);
  return record;
}

}  // namespace

StageType quadrangulation_stage() {
  return {.name = "quadrangulation",
          .summary = "Turns an integer-grid map into a quad mesh, on the map's mesh or on a second input",
          .version = 2,
          .inputs = {"parameterization", "mesh"},
          .optional_inputs = 1,
          .provides = {"mesh", "field", "parameterization", "quads"},
          .parameters = {Parameter::boolean("relax", QuadrangulationOptions().relax,
                                            "Move the vertices over the surface, to make the quads rectangular")},
          .headline = {"quads", "irregular_vertices", "inverted_quads", "angle_deviation", "distance_to_input"},
          .run = run_quadrangulation,
          .load = [](const Parameters& parameters, Load input) {
            Load load = load_per_face<400>(parameters, input);
            load.bytes += bytes_per_quad * input.cells;
            return load;
          }};
}

}  // namespace subfield
