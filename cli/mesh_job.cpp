#include "mesh_job.h"

#include <sstream>

#include <fmt/format.h>

#include "subfield/formats/io/file_identity.h"
#include "subfield/geometry/quads/quantize.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

/// The words of an option that may be repeated, and may list several with commas.
Words split_at_commas(const Words& lists) {
  Words words;
  for (const std::string& list : lists) {
    std::istringstream stream(list);
    for (std::string word; std::getline(stream >> std::ws, word, ',');) words.push_back(word);
  }
  return words;
}

}  // namespace

Option weld_option() {
  return {"weld", "DISTANCE", "Close gaps between open borders up to this wide (the file's rounding); 0 closes none"};
}

Option assets_option() {
  return {"assets", "FOLDER", "A further folder in which the mesh's materials and textures may lie"};
}

Chain import_chain(const Path& input, const Arguments& arguments) {
  Chain chain(input);
  if (arguments.has("assets")) {
    if (std::error_code ignored; !std::filesystem::is_directory(arguments.text("assets"), ignored))
      throw UsageError(fmt::format("--assets needs a folder, and {} is none", arguments.text("assets")));
    chain.last().set("assets", arguments.text("assets"));
  }
  if (!arguments.has("weld")) return chain;
  const double weld = arguments.real("weld", "a distance");
  if (weld < 0) throw UsageError(fmt::format("--weld must be 0 or more, not {}", arguments.text("weld")));
  chain.last().set("weld", weld);
  return chain;
}

void refuse_overwriting(const Path& input, const Path& output) {
  if (is_same_file(input, output))
    throw UsageError(fmt::format("{} is the input; write to another file", output.string()));
}

Chain start_job(const Arguments& arguments, const Words& file_options) {
  if (!arguments.has("output")) throw UsageError("-o OUT is missing: the .obj or .h5 file to write");
  refuse_overwriting(arguments.text("MESH"), arguments.text("output"));
  for (const std::string& option : file_options) {
    if (arguments.has(option)) refuse_overwriting(arguments.text(option), arguments.text("output"));
  }
  limit_threads(arguments.cores("threads"));
  return import_chain(arguments.text("MESH"), arguments);
}

CreaseChoice crease_choice(const Arguments& arguments) {
  if (!arguments.has("creases")) return {};
  if (arguments.text("creases") == "off") return {CreaseChoice::none};
  return {CreaseOptions{.angle = arguments.real("creases", "a number of degrees, or off")}};
}

FieldChoices field_choices(const Arguments& arguments) {
  FieldChoices choices{.n = arguments.optional_integer("n")};
  if (arguments.has("align")) choices.align = split_at_commas(arguments.all("align"));
  if (arguments.has("constraints")) choices.constraints = arguments.text("constraints");
  if (!arguments.has("cells")) return choices;
  if (const std::int64_t n = choices.n.value_or(4); n != 4 && !arguments.has("field"))
    throw UsageError(fmt::format("--cells needs N = 4, as only quarter turns keep the grid; --n is {}", n));
  choices.cells = count_of(arguments, "cells");
  return choices;
}

std::int64_t count_of(const Arguments& arguments, const std::string& option) {
  const std::int64_t count = arguments.integer(option);
  if (count < 1 || count > max_cells)
    throw UsageError(fmt::format("--{} must be from 1 to {}, not {}", option, max_cells, count));
  return count;
}

ConsoleRunner runner_of(const Arguments& arguments) {
  using Telling = ConsoleRunner::Telling;
  return ConsoleRunner(arguments.has("quiet") ? Telling::warnings : Telling::everything, arguments.text("output"));
}

int status_of_export(const JobResult& result) {
  if (!result.error.empty()) return exit_status::failed;
  return result.metrics.back().metric("spoilt_faces") > 0.0 ? exit_status::uncertified : exit_status::done;
}

int status_of(const JobResult& result) {
  const int status = status_of_export(result);
  if (status != exit_status::done) return status;
  return is_certified(result.metrics[result.metrics.size() - 2]) ? exit_status::done : exit_status::uncertified;
}

}  // namespace subfield
