#include <fmt/format.h>

#include "mesh_job.h"
#include "subfield/formats/mesh/repair_report.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

void add_field_choice(Chain& chain, const Arguments& arguments) {
  if (arguments.has("n") && arguments.integer("n") < 3) {
    throw UsageError(fmt::format("--n must be 3 or more, as for N = 1 and 2 no valid map need exist; it is {}",
                                 arguments.integer("n")));
  }
  Stage& field = chain.add("field", "field_choice");
  if (arguments.has("n")) field.set("n", arguments.integer("n"));
  if (arguments.has("align")) {
    Words kinds = split_at_commas(arguments.all("align"));
    if (std::erase(kinds, "none") > 0 && !kinds.empty())
      throw UsageError(fmt::format("--align cannot be both none and {}", kinds[0]));
    field.set("align", kinds);
  }
  if (arguments.has("constraints")) field.set("constraints", arguments.text("constraints"));
  if (!arguments.has("cells")) return;
  require_quarter_turns(field);
  field.set("cells", count_of(arguments, "cells"));
}

int run_unwrap(const Arguments& arguments) {
  Chain chain = start_job(arguments, {"constraints"});
  chain.withhold_notes(polygons_hint);  // They are written back.
  // Unless the map is to follow them, creases only keep the decimation true to a part's shape.
  add_creases(chain, arguments, arguments.has("align") || arguments.has("cells") ? "lines" : "cad");
  Stage& coarse = chain.add("coarse", "decimation");
  if (arguments.has("coarse-faces")) coarse.set("faces", arguments.integer("coarse-faces"));
  add_field_choice(chain, arguments);
  if (arguments.has("cells")) chain.add("grid", "quantization").set("cells", count_of(arguments, "cells"));
  Stage& fine = chain.add("fine", "prolongation", "coarse");
  if (arguments.has("constraints")) fine.set("constraints", arguments.text("constraints"));
  chain.add("uv", "parameterization");
  return finish_job(chain, arguments);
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
       {"threads", "T", "Threads (all cores)"},
       {"quiet,q", "", "Print only warnings and errors"}},
      run_unwrap};
}

}  // namespace subfield
