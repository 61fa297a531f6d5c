#include "subfield/formats/results/decimation.h"

#include <algorithm>

#include "subfield/formats/parts.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_decimation(StageContext& context) {
  const Record& input = context.inputs[0];
  const steps::Decimated decimated = steps::decimation(get_surface(input), context.parameters.count("faces"),
                                                       steps::Sources::traced, context.observer());
  // An earlier decimation has taken the attributes along, and this one leads back only as far as that.
  if (has(input, Part::decimation)) warn_of_lost_attributes(context, get_original(input));
  Record record;
  put_decimated(record, decimated, input);
  put_mesh_size(record, decimated.mesh);
  record.set_count("collapses", std::ssize(decimated.decimation.collapses), "Vertices that were removed");
  record.set_count("passes", std::ssize(decimated.decimation.pass_ends), "Passes of independent collapses");
  if (stores_operators(context))
    put_selection(record, decimated.decimation.vertices, decimated.original.mesh.positions().size());
  return record;
}

Size decimation_size(const Parameters& parameters, Size input) {
  return {std::min<double>(input.faces, parameters.count("faces").value_or(static_cast<int>(Density::medium))),
          input.faces};
}

}  // namespace

StageType decimation_stage() {
  return {
      .name = "decimation",
      .summary = "Keeps some of the mesh's own vertices, and the collapses by which `prolongation` finds the way back",
      .version = 3,
      .inputs = {"mesh"},
      .provides = {"mesh", "decimation"},
      .parameters = {Parameter::count("faces", 1, max_faces,
                                      "About how many faces are left; by default as many as a good map needs")},
      .headline = {"faces", "passes"},
      .run = run_decimation,
      .cost = {250},
      .size = decimation_size};
}

}  // namespace subfield
