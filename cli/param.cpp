#include <fmt/format.h>

#include "mesh_job.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

/// Throws UsageError for options that steer a designed field.
std::string field_file_of(const Arguments& arguments) {
  for (const std::string steering : {"align", "constraints"}) {
    if (arguments.has(steering))
      throw UsageError(fmt::format("--{} steers a designed field, so it cannot go with --field", steering));
  }
  if (arguments.has("n")) tell("--n is not used: the field's file gives N");
  return arguments.text("field");
}

int run_param(const Arguments& arguments) {
  Chain chain = start_job(arguments, {"field", "constraints"});
  ParamRecipe recipe{.fit = arguments.has("fit"),
                     .creases = crease_choice(arguments),
                     .cage_faces = arguments.optional_integer("cage-faces"),
                     .field = field_choices(arguments),
                     .levels = arguments.optional_integer("levels")};
  if (arguments.has("field")) recipe.field_file = field_file_of(arguments);
  add_param_stages(chain, recipe);
  return status_of(runner_of(arguments).run(chain));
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
       assets_option(),
       {"threads", "T", "Threads (all cores)"},
       {"quiet,q", "", "Print only warnings and errors"}},
      run_param};
}

}  // namespace subfield
