#include <fmt/format.h>

#include "command.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

constexpr const char* starter_config =
    R"(# Run it with `subfield run` and this file's name. `subfield stages` lists every stage type and parameter.

inputs = ["meshes/*.obj"]  # a job per file: OBJ, OFF, PLY, STL, glTF, STEP or 3MF; paths start at this folder
output = "out"             # a stage writes out/<job>/<stage>.h5
# time_limit = 600         # seconds per job

[stages.mesh]
type = "import"            # reads and repairs the mesh

[stages.uv]
type = "param"             # a seamless map of a smooth surface; also "unwrap", "atlas" and "quads"
input = "mesh"
n = 4
levels = 3
# align = ["curvature", "boundary", "features"]

[stages.obj]
type = "export"
input = "uv"
path = "{job}.obj"         # in the job's folder; also .vtu, .xdmf, .png and more

[stages.report]
type = "report"            # out/<job>/report.html, and out/index.html
input = "uv"

# A job for each combination:
# [sweep]
# "uv.levels" = [2, 3]
)";

int run_init(const Arguments& arguments) {
  const Path path = arguments.has("[FILE]") ? arguments.text("[FILE]") : "subfield.toml";
  if (exists(symlink_status(path)))
    throw Error(fmt::format("{} exists already, and is left as it is; give another name", path.string()));
  write_file(path, starter_config);
  tell(fmt::format(
      "wrote {}; put meshes in a folder \"meshes\" beside it, or change its inputs, and then: subfield run {}",
      path.string(), path.string()));
  return exit_status::done;
}

}  // namespace

Command init_command() {
  return {"init", "Write a commented starter config, by default subfield.toml", {"[FILE]"}, {}, run_init};
}

}  // namespace subfield
