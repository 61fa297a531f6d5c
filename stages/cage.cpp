#include "subfield/geometry/subdivision/cage.h"

#include <fmt/format.h>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/pipeline/stage.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

/// The map between the cage and the user's file, through the input.
SourceMap through(const SourceMap& file, SourceMap nearest, const Topology& input) {
  const int shift = 2 * input.levels();
  for (int& v : nearest.vertices) {
    // A vertex that subdivision made is not in the file; a corner of the face that it lies in stands for it.
    const int ancestor = face_of(input.outgoing(v)) >> shift;
    v = file.vertices[v < std::ssize(file.vertices) ? v : input.tail(descendant(3 * ancestor, 0, input.levels()))];
  }
  for (int& f : nearest.faces) f = file.faces[f >> shift];
  SourceMap map{nearest.vertices, nearest.faces, file.vertex_to_mesh, file.face_to_mesh};
  for (int& v : map.vertex_to_mesh) v = v < 0 ? v : nearest.vertex_to_mesh[v];
  for (int& f : map.face_to_mesh) f = f < 0 ? f : nearest.face_to_mesh[((f + 1) << shift) - 1];
  return map;
}

Record run_cage(StageContext& context) {
  constexpr double tolerated_miss = 0.2;
  const TriangleMesh input = get_mesh(context.inputs[0]);
  const int wanted = context.parameters.integer("faces");
  const FittedCage cage = fit_cage(input, {.faces = wanted});
  if (std::abs(cage.mesh.face_count() - wanted) > tolerated_miss * wanted) {
    context.warnings.push_back(
        fmt::format("the cage has {} faces, not {}: the mesh's topology and thin parts allow no nearer count",
                    cage.mesh.face_count(), wanted));
  }
  Record record;
  store_mesh(record, cage.mesh);
  put_source(record, through(get_source(context.inputs[0], input), cage.nearest, input));
  const double diagonal = bounding_box(input.positions()).diagonal().norm();
  record.set_metric("hausdorff", cage.hausdorff,
                    "Two-sided Hausdorff distance between the input and the cage at level 3, in mesh units");
  record.set_metric("rms", cage.rms, "Two-sided RMS distance between the input and the cage at level 3, in mesh units");
  record.set_metric("hausdorff_relative", cage.hausdorff / diagonal,
                    "The Hausdorff distance over the diagonal of the input's bounding box");
  record.set_metric("rms_relative", cage.rms / diagonal,
                    "The RMS distance over the diagonal of the input's bounding box");
  if (context.stored)
    put_matrix(record, "/operators/S_V", loop_matrix(cage.mesh),
               "One level of Loop subdivision of the cage's vertices");
  return record;
}

}  // namespace

StageType cage_stage() {
  return {.name = "cage",
          .summary = "Makes a coarse, well-shaped cage whose subdivision lies on the input",
          .inputs = {"mesh"},
          .provides = {"mesh"},
          .parameters = {Parameter::integer("faces", 4000, 4, 10'000'000, "About how many faces the cage has")},
          .headline = {"faces", "rms_relative", "hausdorff_relative"},
          .run = run_cage,
          .load = [](const Parameters& parameters, Load input) {
            const double faces = parameters.integer("faces");
            return Load{faces, 1, 600 * input.elements + 20000 * faces};
          }};
}

}  // namespace subfield
