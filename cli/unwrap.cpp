#include <fmt/format.h>

#include "mesh_job.h"
#include "subfield/formats/mesh/repair_report.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

FieldChoices unwrap_field_choices(const Arguments& arguments) {
  if (const std::int64_t n = arguments.optional_integer("n").value_or(4); n < 3)
    throw UsageError(fmt::format("--n must be 3 or more, as for N = 1 and 2 no valid map need exist; it is {}", n));
  FieldChoices choices = field_choices(arguments);
  if (choices.align && std::erase(*choices.align, "none") > 0 && !choices.align->empty())
    throw UsageError(fmt::format("--align cannot be both none and {}", choices.align->front()));
  return choices;
}

int run_unwrap(const Arguments& arguments) {
  Chain chain = start_job(arguments, {"constraints"});
  add_unwrap_stages(
      chain, {crease_choice(arguments), arguments.optional_integer("coarse-faces"), unwrap_field_choices(arguments)});
  ConsoleRunner runner = runner_of(arguments);
  runner.withhold_notes(polygons_hint);  // They are written back.
  return status_of(runner.run(chain));
}

}  // namespace

Command unwrap_command() {
  return {
      "unwrap",
      "Give a mesh seamless UVs, and leave all else of it as it is",
      {"MESH"},
      {{"output,o", "OUT",
        "The result: .obj, .ply, .gltf or .glb with the new UVs, .h5, .html to turn it, or any other format of export"},
       {"n", "N", "Vectors per face, 3 or more (4)"},
       {"align", "LIST", "Any of curvature, boundary and features, with commas; or none, or auto (auto)", true},
       {"cells", "K", "Make it an integer-grid map of about K unit squares, on which a tiling texture shows no seam"},
       {"constraints", "FILE", "Directions for the field to follow: rows of face x y z, or px py pz x y z, [weight]"},
       {"creases", "DEGREES|off",
        "The features are the edges across which the normal turns by more than this (chosen)"},
       {"coarse-faces", "K", "Solve on about this many faces (chosen)"},
       weld_option(),
       assets_option(),
       {"threads", "T", "Threads (all cores)"},
       {"quiet,q", "", "Print only warnings and errors"}},
      run_unwrap};
}

}  // namespace subfield
