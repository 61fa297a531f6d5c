#include <fmt/format.h>

#include "subfield/formats/decimation_record.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/quantize.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

void tell_count(StageContext& context, int asked, double cells) {
  constexpr double tolerated_miss = 0.1;
  if (cells > (1 + tolerated_miss) * asked) {
    context.warnings.push_back(fmt::format(
        "the map has {:.0f} cells, not {}: that is the fewest found to work with its singularities, creases and holes",
        cells, asked));
  } else if (cells < (1 - tolerated_miss) * asked) {
    context.notes.push_back(
        fmt::format("the map has {:.0f} cells, the nearest to {} that its shape allows", cells, asked));
  }
}

void tell_loose_creases(StageContext& context, const QuantizedField& grid) {
  int loose = static_cast<int>(features_of(grid.mesh).creases.size());
  for (const int h : grid.grid_lines) loose -= int{grid.mesh.is_crease(h)};
  if (loose > 0)
    context.warnings.push_back(fmt::format("{} creases are not on the grid, as the field does not follow them", loose));
}

Record run_quantization(StageContext& context) {
  const TriangleMesh mesh = get_mesh(context.inputs[0]);
  const int cells = context.parameters.integer("cells");
  const QuantizationOptions options{
      .cells = cells, .size = get_cell_sizes(context.inputs[0], mesh), .keep_faces = is_decimated(context.inputs[0])};
  QuantizationReport report;
  const QuantizedField grid = quantize(mesh, get_field(context.inputs[0], mesh), options, &report);

  Record record = on_mesh_of(context.inputs[0]);
  const int added_vertices = grid.mesh.vertex_count() - mesh.vertex_count();
  if (added_vertices > 0 || mesh.levels() > 0) {
    store_split_mesh(record, mesh, grid.mesh, report.parents);
    drop_attributes(context, record);
  } else {
    put_mesh(record, grid.mesh);
  }
  store_field(record, grid.mesh, grid.field);
  put_grid_lines(record, grid.grid_lines);
  store_cells(record, report.cells);
  record.set_count("cone_faces", report.cone_faces, "Faces of the triangulation of the cones");
  record.set_count("attempts", report.attempts, "Choices of integers that were tried on the mesh");
  record.set_count("released_constraints", report.released_locks, "Hard constraints that were given up");

  tell_count(context, cells, report.cells);
  tell_loose_creases(context, grid);
  if (added_vertices > 0)
    context.notes.push_back(
        fmt::format("{} vertices were added, where the faces could not follow the grid", added_vertices));
  if (const std::size_t added = grid.mesh.corners().size() - mesh.corners().size(); added > 0 && !options.keep_faces)
    context.notes.push_back(
        fmt::format("{} vertices became corners, so that subdivision keeps them on the grid", added));
  if (report.released_locks > 0) {
    context.warnings.push_back(fmt::format(
        "{} hard constraints were released, as no integer-grid map was found that keeps them", report.released_locks));
  }
  return record;
}

}  // namespace

StageType quantization_stage() {
  return {.name = "quantization",
          .summary = "Makes the map of a curl-free, valid field with N = 4 an integer-grid map",
          .inputs = {"field"},
          .provides = {"mesh", "field"},
          .parameters = {Parameter::integer("cells", QuantizationOptions().cells, 1, max_cells,
                                            "About how many unit squares the map covers")},
          .headline = {"cells", "singularities"},
          .run = run_quantization,
          .load = [](const Parameters& parameters, Load input) {
            Load load = load_per_face<3000>(parameters, input);
            load.cells = parameters.integer("cells");
            return load;
          }};
}

}  // namespace subfield
