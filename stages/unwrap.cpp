#include "subfield/geometry/jobs/unwrap.h"

#include "subfield/formats/parts.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/within.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"

namespace subfield {
namespace {

std::optional<Vec3> up_of(const Parameters& parameters) {
  const std::string axis = parameters.text("up");
  return axis == "off" ? std::nullopt : std::optional<Vec3>(Vec3::Unit(axis[0] - 'x'));
}

UnwrapOptions unwrap_options(const Parameters& parameters) {
  return {.n = parameters.integer("n"),
          .align = unless_automatic(alignment_of(parameters)),
          .cells = parameters.count("cells"),
          .creases = crease_choice_of(parameters),
          .coarse_faces = parameters.count("coarse_faces"),
          .up = up_of(parameters)};
}

Record run_unwrap(StageContext& context) {
  // The options name faces, so they are read for the mesh that is left.
  const Surface given = get_surface(context.inputs[0]);
  const Surface surface = context.parameters.flag("clean") ? steps::cleaned(given, context.observer()) : given;
  UnwrapOptions options = unwrap_options(context.parameters);
  if (context.parameters.has("constraints"))
    options.constraints = constraints_on(surface, context.parameters, options.n, context.observer());
  if (surface.polygons) options.avoided_by_seams = diagonals_of(*surface.polygons, surface.mesh);
  return record_of(context, within(name_of_file(context.parameters, "constraints"),
                                   [&] { return unwrap(surface, options, context.observer()); }));
}

}  // namespace

StageType unwrap_stage() {
  return {
      .name = "unwrap",
      .summary = "Gives a mesh seamless UVs, and leaves all else of it as it is",
      .version = 5,
      .inputs = {"mesh"},
      .provides = {"mesh", "field", "parameterization"},
      .parameters =
          {degree_parameter(3), kept_mesh_align_parameter(),
           cells_parameter(
               "Make it an integer-grid map of about this many unit squares, on which a tiling texture shows no seam"),
           Parameter::choice("up", {"off", "x", "y", "z"},
                             "Lay v along this axis, so that bricks and planks lie level"),
           constraints_parameter(), creases_parameter(),
           Parameter::count("coarse_faces", 1, max_faces,
                            "Solve on about this many faces; by default as many as a good map needs"),
           clean_parameter()},
      .headline = map_headline,
      .check = [](const Parameters& parameters) { unwrap_options(parameters).require_valid(); },
      .run = run_unwrap,
      .cost = {400}};
}

}  // namespace subfield
