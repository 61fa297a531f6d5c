#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/formats/origin.h"
#include "subfield/formats/usability.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/quadrangulate.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

void store_quality(Record& record, const QuadMesh& quads, const QuadQuality& quality) {
  record.set_count("quads", std::ssize(quads.faces), "Faces of the quad mesh");
  record.set_count("sound", int{quality.sound()},
                   "1 if the quads form a manifold of the input's topology, and none is inverted");
  record.set_count("irregular_vertices", quality.irregular_vertices, "Interior vertices without exactly four edges");
  record.set_count("inverted_quads", quality.inverted_quads, "Quads whose scaled Jacobian is not positive");
  record.set_metric("scaled_jacobian_min", quality.scaled_jacobian_min,
                    "Least sine of a quad's corner, seen along the quad's normal");
  record.set_metric("angle_deviation", quality.angle_deviation,
                    "Mean difference of a quad's corner from a right angle, in degrees");
  record.set_metric("edge_length_spread", quality.edge_length_spread,
                    "Standard deviation of the quads' edge lengths, over their mean");
}

void tell_flaws(StageContext& context, const QuadQuality& quality, const QuadrangulationReport& report) {
  if (!quality.sound())
    context.warnings.push_back(fmt::format("the quad mesh is not sound: {}", fmt::join(quad_flaws(quality), "; ")));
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

/// Few quads cannot be near, so only a miss by more than a quad's size is worth a warning.
void warn_if_far(StageContext& context, double distance, const TriangleMesh& input, std::ptrdiff_t quads) {
  constexpr double near_enough = 0.01;
  const double quad_size = std::sqrt(total_area(input) / static_cast<double>(quads));
  if (distance <= near_enough || distance * bounding_box(input.positions()).diagonal().norm() <= quad_size) return;
  context.warnings.push_back(
      fmt::format("the quads miss the input by up to {:.2g}% of its diagonal, at a part that is thinner than a quad",
                  100 * distance));
}

Record run_quadrangulation(StageContext& context) {
  const Record& map = context.inputs[0];
  const TriangleMesh mesh = get_mesh(map);
  const TriangleMesh surface = get_mesh(context.inputs.back());
  QuadrangulationReport report;
  const QuadMesh quads =
      quadrangulate(mesh, get_uvs(map, mesh), surface, {.relax = context.parameters.flag("relax")}, &report);

  Record record = on_mesh_of(map);
  drop_attributes(context, record);
  for (const char* kept : {"/field", "/grid", "/parameterization", "/metrics/flipped_faces", "/metrics/wrong_cones",
                           "/metrics/singularities", "/metrics/integer_error", "/metrics/cells"})
    record.copy(map, kept);
  put_quads(record, quads);
  const QuadQuality quality = measure(quads, surface);
  store_quality(record, quads, quality);
  record.set_count("lifted_vertices", report.lifted_vertices, "Vertices that left the surface or their crease");
  const TriangleMesh input = get_input(record, mesh);
  const double distance = distance_to_input(quads, input);
  record.set_metric("distance_to_input", distance,
                    "Two-sided Hausdorff distance of the quads from the imported mesh, over its diagonal");
  tell_flaws(context, quality, report);
  warn_if_far(context, distance, input, std::ssize(quads.faces));
  return record;
}

}  // namespace

StageType quadrangulation_stage() {
  return {.name = "quadrangulation",
          .summary = "Turns an integer-grid map into a quad mesh, on the map's mesh or on a second input",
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
