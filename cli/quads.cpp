#include <charconv>

#include <fmt/format.h>

#include "mesh_job.h"
#include "subfield/formats/field/expression.h"
#include "subfield/formats/io/within.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

/// What is wrong whatever the mesh is need not wait for a cage.
void refuse_bad_size(const std::string& size) {
  if (std::error_code ignored; std::filesystem::exists(size, ignored)) return;
  within("--size is not the name of a file, nor an expression", [&] { check_expression(size); });
  double constant = 0;
  const auto [end, error] = std::from_chars(size.data(), size.data() + size.size(), constant);
  if (error == std::errc() && end == size.data() + size.size() && !(constant > 0))
    throw InputError(fmt::format("--size must be positive, not {}", size));
}

int run_quads(const Arguments& arguments) {
  if (arguments.has("n") && arguments.integer("n") != 4)
    throw UsageError(fmt::format("quads need N = 4; --n is {}", arguments.integer("n")));
  QuadsRecipe recipe{.creases = crease_choice(arguments)};
  if (arguments.has("quads")) recipe.quads = static_cast<int>(count_of(arguments, "quads"));
  if (arguments.has("constraints")) recipe.constraints = arguments.text("constraints");
  if (arguments.has("size")) {
    refuse_bad_size(arguments.text("size"));
    recipe.size = arguments.text("size");
  }
  const Chain start = start_job(arguments, {"constraints", "size"});
  ConsoleRunner runner = runner_of(arguments);
  return status_of(run_quads_recipe(start, recipe, runner));
}

}  // namespace

Command quads_command() {
  return {
      "quads",
      "Remesh any surface with quads",
      {"MESH"},
      {{"output,o", "OUT", "The result: .obj, .off, .ply, .vtu, .h5 with the map too, .png, or .html to turn it"},
       {"quads", "K", "About how many quads (10000)"},
       {"creases", "DEGREES|off", "Keep the edges across which the normal turns by more than this; or none (chosen)"},
       {"constraints", "FILE", "Directions for the edges to follow: rows of face x y z, or px py pz x y z, [weight]"},
       {"size", "EXPRESSION|FILE", "The relative size of a quad: in x, y, z and r, or a value per vertex"},
       {"n", "N", "Vectors per face; only 4 makes quads"},
       weld_option(),
       assets_option(),
       {"threads", "T", "Threads (all cores)"},
       {"quiet,q", "", "Print only warnings and errors"}},
      run_quads};
}

}  // namespace subfield
