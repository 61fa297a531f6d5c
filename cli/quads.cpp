#include <charconv>

#include <fmt/format.h>

#include "mesh_job.h"
#include "subfield/formats/field/expression.h"
#include "subfield/formats/io/within.h"
#include "subfield/geometry/quads/make_quads.h"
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

Chain quad_chain(const Arguments& arguments, std::int64_t count, const QuadPlan& plan) {
  Chain chain = start_job(arguments, {"constraints", "size"});
  add_creases(chain, arguments, true);
  Stage& cage = chain.add("cage", "cage");
  cage.set("faces", std::int64_t{plan.cage.faces});
  cage.set("fit", plan.cage.fit);
  Stage& rosy = chain.add("rosy", "nrosy");
  rosy.set("align", Words{"quads"});
  rosy.set("cells", count);
  for (const char* option : {"constraints", "size"}) {
    if (arguments.has(option)) rosy.set(option, arguments.text(option));
  }
  chain.add("integrable", "curl_reduction");
  chain.add("grid", "quantization").set("cells", count);
  chain.add("fine", "subdivision").set("levels", std::int64_t{plan.levels});
  chain.add("uv", "parameterization").set("usability", false);
  chain.add("quads", "quadrangulation", "creases");
  return chain;
}

int run_quads(const Arguments& arguments) {
  if (arguments.has("n") && arguments.integer("n") != 4)
    throw UsageError(fmt::format("quads need N = 4; --n is {}", arguments.integer("n")));
  const std::int64_t count = arguments.has("quads") ? count_of(arguments, "quads") : QuadOptions().quads;
  if (arguments.has("size")) refuse_bad_size(arguments.text("size"));
  const auto run_attempt = [&](int attempt) {
    Chain chain = quad_chain(arguments, count, plan_quads(static_cast<int>(count), attempt));
    return finish_job(chain, arguments);
  };
  const int status = run_attempt(0);
  for (int attempt = 1; status == exit_status::uncertified && attempt < quad_attempts; ++attempt) {
    tell("the result is not sound; trying again with a finer cage");
    // If this fails, the result before it stays.
    if (run_attempt(attempt) == exit_status::done) return exit_status::done;
  }
  return status;
}

}  // namespace

Command quads_command() {
  return {
      "quads",
      "Remesh any surface with quads",
      {"MESH"},
      {{"output,o", "OUT", "The result: .obj, .off, .ply, .vtu, .h5 with the map too, or a .png picture"},
       {"quads", "K", "About how many quads (10000)"},
       {"creases", "DEGREES|off", "Keep the edges across which the normal turns by more than this; or none (chosen)"},
       {"constraints", "FILE", "Directions for the edges to follow: rows of face x y z, or px py pz x y z, [weight]"},
       {"size", "EXPRESSION|FILE", "The relative size of a quad: in x, y, z and r, or a value per vertex"},
       {"n", "N", "Vectors per face; only 4 makes quads"},
       weld_option(),
       {"threads", "T", "Threads (all cores)"},
       {"quiet,q", "", "Print only warnings and errors"}},
      run_quads};
}

}  // namespace subfield
