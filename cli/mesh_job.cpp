#include "mesh_job.h"

#include <sstream>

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

void add_creases(Chain& chain, const Arguments& arguments, const std::string& method) {
  constexpr double no_angle = 180;
  if (!arguments.has("creases")) {
    if (!method.empty()) chain.add("creases", "creases").set("method", method);
    return;
  }
  Stage& creases = chain.add("creases", "creases");
  const bool off = arguments.text("creases") == "off";
  creases.set("angle", off ? no_angle : arguments.real("creases", "a number of degrees, or off"));
  if (off) creases.set("corner_angle", no_angle);
}

Words split_at_commas(const Words& lists) {
  Words words;
  for (const std::string& list : lists) {
    std::istringstream stream(list);
    for (std::string word; std::getline(stream >> std::ws, word, ',');) words.push_back(word);
  }
  return words;
}

void require_quarter_turns(const Stage& design) {
  if (const int n = design.parameters.integer("n"); n != 4)
    throw UsageError(fmt::format("--cells needs N = 4, as only quarter turns keep the grid; --n is {}", n));
}

std::int64_t count_of(const Arguments& arguments, const std::string& option) {
  const std::int64_t count = arguments.integer(option);
  if (count < 1 || count > max_cells)
    throw UsageError(fmt::format("--{} must be from 1 to {}, not {}", option, max_cells, count));
  return count;
}

Chain::Telling telling_of(const Arguments& arguments) {
  return arguments.has("quiet") ? Chain::Telling::warnings : Chain::Telling::everything;
}

void add_export(Chain& chain, const Arguments& arguments) {
  chain.add("out", "export").set("path", arguments.text("output"));
}

int status_of(const JobResult& result) {
  if (!result.error.empty()) return exit_status::failed;
  return is_certified(result.metrics[result.metrics.size() - 2]) ? exit_status::done : exit_status::uncertified;
}

int finish_job(Chain& chain, const Arguments& arguments) {
  add_export(chain, arguments);
  return status_of(chain.run(telling_of(arguments)));
}

}  // namespace subfield
