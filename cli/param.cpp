#include <sstream>

#include "chain.h"
#include "command.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/pipeline/usage_error.h"

namespace subfield {
namespace {

Words split_at_commas(const Words& lists) {
  Words words;
  for (const std::string& list : lists) {
    std::istringstream stream(list);
    for (std::string word; std::getline(stream >> std::ws, word, ',');) words.push_back(word);
  }
  return words;
}

void add_field(Chain& chain, const Arguments& arguments) {
  if (!arguments.has("field")) {
    Stage& rosy = chain.add("rosy", "nrosy");
    if (arguments.has("n")) rosy.set("n", arguments.integer("n"));
    rosy.set("align", split_at_commas(arguments.all("align")));
    return;
  }
  if (arguments.has("align")) throw UsageError("--align steers a designed field, so it cannot go with --field");
  if (arguments.has("n")) tell("--n is not used: the field's file gives N");
  chain.add("field", "import_field").set("path", arguments.text("field"));
}

int run_param(const Arguments& arguments) {
  if (!arguments.has("output")) throw UsageError("-o OUT is missing: the .obj or .h5 file to write");
  refuse_overwriting(arguments.text("MESH"), arguments.text("output"));
  if (arguments.has("field")) refuse_overwriting(arguments.text("field"), arguments.text("output"));
  limit_threads(arguments.cores("threads"));
  Chain chain(arguments.text("MESH"));
  chain.add("mesh", "import");
  if (arguments.has("cage-faces")) chain.add("cage", "cage").set("faces", arguments.integer("cage-faces"));
  add_field(chain, arguments);
  chain.add("integrable", "curl_reduction");
  Stage& fine = chain.add("fine", "subdivision");
  if (arguments.has("levels")) fine.set("levels", arguments.integer("levels"));
  chain.add("uv", "parameterization");
  chain.add("out", "export").set("path", arguments.text("output"));

  const JobResult result = chain.run(arguments.has("quiet") ? Chain::Telling::warnings : Chain::Telling::everything);
  if (!result.error.empty()) return exit_status::failed;
  const Record& map = result.metrics[result.metrics.size() - 2];
  return map.metric("flipped_faces") == 0.0 && map.metric("wrong_cones") == 0.0 ? exit_status::done
                                                                                : exit_status::not_injective;
}

}  // namespace

Command param_command() {
  return {
      "param",
      "Compute a seamless parameterization of a mesh's subdivision surface",
      {"MESH"},
      {{"output,o", "OUT", "The result: .obj with texture coordinates, .h5, or any other format that export writes"},
       {"n", "N", "Vectors per face (4)"},
       {"levels", "L", "Levels of subdivision (3); 0 parameterizes the mesh itself"},
       {"field", "FILE", "Start from this .rawfield, .rosy or .h5 field instead of the smoothest one"},
       {"cage-faces", "K", "First fit a cage of about K faces; for scans and CAD parts"},
       {"align", "LIST", "Any of curvature, boundary and features, with commas", true},
       {"threads", "T", "Threads (all cores)"},
       {"quiet,q", "", "Print only warnings and errors"}},
      run_param};
}

}  // namespace subfield
