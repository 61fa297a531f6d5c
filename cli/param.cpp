#include <fmt/format.h>

#include "mesh_job.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/subdivision/cage.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

void add_cage(Chain& chain, const Arguments& arguments) {
  if (arguments.has("cage-faces")) return chain.add("cage", "cage").set("faces", arguments.integer("cage-faces"));
  if (!arguments.has("fit")) return;
  Stage& cage = chain.add("cage", "cage");
  cage.set("faces", std::int64_t{faithful_cage.faces});
  cage.set("tolerance", faithful_cage.tolerance.value_or(0));
  cage.set("loosest_tolerance", faithful_cage.loosest_tolerance);
}

/// A crease can lie on the grid only if the field follows it.
void follow_creases_only(Stage& rosy) {
  constexpr double no_angle = 180;
  rosy.set("align", Words{"features"});
  rosy.set("feature_angle", no_angle);
}

void add_field(Chain& chain, const Arguments& arguments) {
  if (arguments.has("field")) {
    for (const std::string steering : {"align", "constraints"}) {
      if (arguments.has(steering))
        throw UsageError(fmt::format("--{} steers a designed field, so it cannot go with --field", steering));
    }
    if (arguments.has("n")) tell("--n is not used: the field's file gives N");
    return chain.add("field", "import_field").set("path", arguments.text("field"));
  }
  Stage& rosy = chain.add("rosy", "nrosy");
  if (arguments.has("n")) rosy.set("n", arguments.integer("n"));
  if (arguments.has("constraints")) rosy.set("constraints", arguments.text("constraints"));
  const bool chooses = arguments.has("fit") && !arguments.has("align");
  rosy.set("align", chooses ? Words{"auto"} : split_at_commas(arguments.all("align")));
  if (!arguments.has("cells")) return;
  require_quarter_turns(rosy);
  if (arguments.has("fit")) {
    rosy.set("cells", count_of(arguments, "cells"));
  } else if (!arguments.has("align")) {
    follow_creases_only(rosy);
  }
}

int run_param(const Arguments& arguments) {
  Chain chain = start_job(arguments, {"field", "constraints"});
  add_creases(chain, arguments, arguments.has("fit") ? "lines" : "");
  add_cage(chain, arguments);
  add_field(chain, arguments);
  Stage& integrable = chain.add("integrable", "curl_reduction");
  if (arguments.has("fit")) integrable.set("distortion_goal", low_distortion.distortion_goal.value_or(1));
  if (arguments.has("cells")) chain.add("grid", "quantization").set("cells", count_of(arguments, "cells"));
  Stage& fine = chain.add("fine", "subdivision");
  if (arguments.has("levels")) fine.set("levels", arguments.integer("levels"));
  chain.add("uv", "parameterization");
  return finish_job(chain, arguments);
}

}  // namespace

Command param_command() {
  return {
      "param",
      "Compute a seamless parameterization of a mesh's subdivision surface",
      {"MESH"},
      {{"output,o", "OUT",
        "The result: .obj with texture coordinates, .h5, .html to turn it, or any other format of export"},
       {"fit", "", "For CAD parts and scans: choose creases, a cage and the alignment, so as to keep the mesh's shape"},
       {"creases", "DEGREES|off", "Keep the edges sharp across which the normal turns by more than this; or none"},
       {"cells", "K", "Make it an integer-grid map of about K unit squares"},
       {"constraints", "FILE", "Directions for the field to follow: rows of face x y z, or px py pz x y z, [weight]"},
       {"n", "N", "Vectors per face (4)"},
       {"levels", "L", "Levels of subdivision (3); 0 parameterizes the mesh itself"},
       {"field", "FILE", "Start from this .rawfield, .rosy or .h5 field instead of the smoothest one"},
       {"cage-faces", "K", "First fit a cage of about K faces"},
       {"align", "LIST", "Any of curvature, boundary, features and auto, with commas", true},
       weld_option(),
       {"threads", "T", "Threads (all cores)"},
       {"quiet,q", "", "Print only warnings and errors"}},
      run_param};
}

}  // namespace subfield
