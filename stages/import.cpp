#include <fmt/format.h>

#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

struct RepairKind {
  int RepairCounts::*count;
  const char* metric;
  const char* told;
};

constexpr std::array repair_kinds{
    RepairKind{&RepairCounts::triangulated_polygons, "triangulated_polygons", "polygons triangulated"},
    RepairKind{&RepairCounts::stitched_vertices, "stitched_vertices", "coinciding border vertices stitched"},
    RepairKind{&RepairCounts::duplicate_faces, "duplicate_faces", "duplicate faces dropped"},
    RepairKind{&RepairCounts::reoriented_faces, "reoriented_faces",
               "faces flipped to agree with their neighbours' orientation"},
    RepairKind{&RepairCounts::nonmanifold_edges, "nonmanifold_edges", "non-manifold edges split"},
    RepairKind{&RepairCounts::split_vertices, "split_vertices",
               "vertices split where the surface was non-manifold or one-sided"},
    RepairKind{&RepairCounts::degenerate_faces, "degenerate_faces", "degenerate (zero-area) faces removed"},
    RepairKind{&RepairCounts::unused_vertices, "unused_vertices", "unused vertices dropped"}};

Record run_import(StageContext& context) {
  const BuiltMesh built = import_mesh(context.job_input, {.repair = context.parameters.flag("repair")});
  context.elements = built.mesh.face_count();
  Record record;
  store_mesh(record, built.mesh);
  put_source(record, built.source);
  for (const RepairKind& kind : repair_kinds) {
    const int count = built.repairs.*kind.count;
    record.set_count(kind.metric, count, fmt::format("Repair: {}", kind.told));
    if (count > 0) context.notes.push_back(fmt::format("repaired: {}: {}", kind.told, count));
  }
  const Components components(built.mesh);
  const int loops = boundary_loop_count(built.mesh);
  int twice_genus = -loops;
  for (const int euler : components.euler_characteristic) twice_genus += 2 - euler;
  record.set_count("components", components.count(), "Connected components");
  record.set_count("boundary_loops", loops, "Boundary loops");
  record.set_count("genus", twice_genus / 2, "Handles, over all components");
  return record;
}

}  // namespace

StageType import_stage() {
  return {.name = "import",
          .summary = "Reads the job's mesh (OBJ, OFF, PLY, STL or .h5) and repairs it",
          .provides = {"mesh"},
          .parameters = {Parameter::boolean("repair", true,
                                            "Repair defects; if false, a defect is an error that names the element")},
          .headline = {"faces", "genus", "boundary_loops", "components"},
          .run = run_import,
          .load = load_per_face<250>};
}

}  // namespace subfield
