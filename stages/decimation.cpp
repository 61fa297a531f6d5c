#include "subfield/geometry/remeshing/decimation.h"

#include <fmt/format.h>

#include "subfield/formats/decimation_record.h"
#include "subfield/geometry/remeshing/correspondence.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/pipeline/stage.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

void tell_face_count(StageContext& context, const DecimationOptions& options, const Decimation& decimation) {
  constexpr double tolerated_excess = 1.2;
  const int faces = decimation.mesh.face_count();
  if (!options.faces) {
    context.notes.push_back(decimation.collapses.empty()
                                ? fmt::format("chose to solve on the mesh itself, with its {} faces", faces)
                                : fmt::format("chose to solve on {} faces", faces));
  } else if (faces > tolerated_excess * *options.faces) {
    context.notes.push_back(
        fmt::format("{} faces are left, not {}: the mesh's topology, creases and thin parts allow no fewer", faces,
                    *options.faces));
  }
}

Record run_decimation(StageContext& context) {
  const Record& input = context.inputs[0];
  const TriangleMesh original = get_mesh(input);
  DecimationOptions options{.progress = context.progress};
  if (context.parameters.has("faces")) options.faces = context.parameters.integer("faces");
  const Decimation decimation = decimate(original, options);

  Record record;
  // The map to the user's file costs a tenth of the stage. `unwrap` does not read it, and leaves `faces` open.
  if (context.stored || options.faces) {
    record = on_new_mesh(input, original, decimation.mesh, nearest_elements(decimation, original));
  } else {
    store_mesh(record, decimation.mesh);
  }
  // An earlier decimation has taken the attributes along, and this one leads back only as far as that.
  if (input.has("/decimation")) tell_lost_attributes(context, get_original(input));
  put_decimation(record, decimation, on_mesh_of(input));
  record.set_count("collapses", std::ssize(decimation.collapses), "Vertices that were removed");
  record.set_count("passes", std::ssize(decimation.pass_ends), "Passes of independent collapses");
  tell_face_count(context, options, decimation);
  return record;
}

}  // namespace

StageType decimation_stage() {
  return {
      .name = "decimation",
      .summary = "Keeps some of the mesh's own vertices, and the collapses by which `prolongation` finds the way back",
      .version = 2,
      .inputs = {"mesh"},
      .provides = {"mesh", "decimation"},
      .parameters = {{.name = "faces",
                      .type = Parameter::Type::integer,
                      .help = "About how many faces are left; by default as many as a good map needs",
                      .least = 1,
                      .most = max_faces}},
      .headline = {"faces", "passes"},
      .run = run_decimation,
      .load = [](const Parameters& parameters, Load input) {
        const double wanted = parameters.has("faces") ? parameters.integer("faces") : most_direct_faces;
        const double faces = std::min(wanted, input.elements);
        return Load{faces, 0, 250 * input.elements, faces > 0 ? input.elements / faces : 1};
      }};
}

}  // namespace subfield
