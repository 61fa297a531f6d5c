#include "subfield/formats/content.h"
#include "subfield/formats/mesh/face_count.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/pipeline/stage.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

BuildOptions build_options(const Parameters& parameters) {
  BuildOptions options{.repair = parameters.flag("repair")};
  if (parameters.has("weld")) options.weld = parameters.real("weld");
  return options;
}

Path assets_of(const Parameters& parameters) { return parameters.file("assets").value_or(""); }

Record run_import(StageContext& context) {
  auto [record, notes] =
      import_record(context.job_input, build_options(context.parameters), assets_of(context.parameters));
  const std::string warnings = record.text("warnings");
  for (const std::string& line : notes)
    (warnings.find(line) == std::string::npos ? context.notes : context.warnings).push_back(line);
  const TriangleMesh mesh = get_mesh(record);
  put_mesh_size(record, mesh);
  const int components = component_count(mesh);
  const int loops = boundary_loop_count(mesh);
  const int twice_genus = 2 * components - euler_characteristic(mesh) - loops;
  record.set_count("components", components, "Connected components");
  record.set_count("boundary_loops", loops, "Boundary loops");
  record.set_count("genus", twice_genus / 2, "Handles, over all components");
  if (stores_operators(context)) {
    const SourceMap source = get_source(record, mesh);
    put_selection(record, source.vertices, source.vertex_to_mesh.size());
  }
  return record;
}

InputSize measure_import(const Path& path) {
  const MeshFileSize size = measure_mesh_file(path);
  return {size.faces, size.bytes};
}

}  // namespace

StageType import_stage() {
  return {.name = "import",
          .summary =
              "Reads the job's mesh (OBJ, OFF, PLY, STL, glTF, STEP, 3MF or .h5), with its attributes, and repairs it",
          .version = 6,
          .provides = {"mesh"},
          .parameters = {Parameter::boolean("repair", true,
                                            "Repair defects; if false, a defect is an error that names the element"),
                         {.name = "weld",
                          .type = Parameter::Type::real,
                          .help = "The widest gap between open borders that is closed, in mesh units; by default the "
                                  "rounding of the file's numbers. 0 closes no gap and no T-junction",
                          .most = 1e30},
                         {.name = "assets",
                          .type = Parameter::Type::folder,
                          .help = "A further folder in which the file's materials and textures may lie"}},
          .headline = {"faces", "genus", "boundary_loops", "components"},
          .side_files = [](const Path& path,
                           const Parameters& parameters) { return side_files_of(path, assets_of(parameters)); },
          .foresee_faces = foresee_face_count,
          .measure_input = measure_import,
          .run = run_import,
          .cost = {250}};
}

}  // namespace subfield
