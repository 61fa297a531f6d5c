#include "mesh_job.h"

#include <fmt/format.h>

#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/quads/quantize.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

bool is_certified(const Record& metrics) {
  return metrics.metric("flipped_faces") == 0.0 && metrics.metric("wrong_cones") == 0.0 &&
         metrics.metric("integer_error").value_or(0) <= integer_tolerance && metrics.metric("sound") != 0.0;
}

}  // namespace

Chain start_job(const Arguments& arguments, const Words& file_options) {
  if (!arguments.has("output")) throw UsageError("-o OUT is missing: the .obj or .h5 file to write");
  refuse_overwriting(arguments.text("MESH"), arguments.text("output"));
  for (const std::string& option : file_options) {
    if (arguments.has(option)) refuse_overwriting(arguments.text(option), arguments.text("output"));
  }
  limit_threads(arguments.cores("threads"));
  Chain chain(arguments.text("MESH"));
  add_import(chain, arguments);
  return chain;
}

void add_creases(Chain& chain, const Arguments& arguments, bool chooses) {
  constexpr double no_angle = 180;
  if (!arguments.has("creases")) {
    if (chooses) chain.add("creases", "creases").set("method", "lines");
    return;
  }
  Stage& creases = chain.add("creases", "creases");
  const bool off = arguments.text("creases") == "off";
  creases.set("angle", off ? no_angle : arguments.real("creases", "a number of degrees, or off"));
  if (off) creases.set("corner_angle", no_angle);
}

std::int64_t count_of(const Arguments& arguments, const std::string& option) {
  const std::int64_t count = arguments.integer(option);
  if (count < 1 || count > max_cells)
    throw UsageError(fmt::format("--{} must be from 1 to {}, not {}", option, max_cells, count));
  return count;
}

int finish_job(Chain& chain, const Arguments& arguments) {
  chain.add("out", "export").set("path", arguments.text("output"));
  const JobResult result = chain.run(arguments.has("quiet") ? Chain::Telling::warnings : Chain::Telling::everything);
  if (!result.error.empty()) return exit_status::failed;
  return is_certified(result.metrics[result.metrics.size() - 2]) ? exit_status::done : exit_status::uncertified;
}

}  // namespace subfield
