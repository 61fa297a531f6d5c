
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

CageOptions options_of(const Parameters& parameters) {
  CageOptions options{.faces = parameters.integer("faces"), .fit = parameters.flag("fit")};
  if (parameters.has("tolerance")) options.tolerance = parameters.real("tolerance");
  if (parameters.has("loosest_tolerance")) {
    if (!options.tolerance) throw InputError("`loosest_tolerance` needs a `tolerance`");
    options.loosest_tolerance = parameters.real("loosest_tolerance");
  }
  return options;
}

Record run_cage(StageContext& context) {
  const Surface input = get_surface(context.inputs[0]);
  const steps::Cage cage = steps::cage(input, options_of(context.parameters), context.observer());
  Record record = record_of(context, cage);
  const double diagonal = bounding_box(input.mesh.positions()).diagonal().norm();
  record.set_metric("hausdorff", cage.hausdorff,
                    "Two-sided Hausdorff distance between the input and the cage at level 3, in mesh units");
  record.set_metric("rms", cage.rms, "Two-sided RMS distance between the input and the cage at level 3, in mesh units");
  record.set_metric("hausdorff_relative", cage.hausdorff / diagonal,
                    "The Hausdorff distance over the diagonal of the input's bounding box");
  record.set_metric("rms_relative", cage.rms / diagonal,
                    "The RMS distance over the diagonal of the input's bounding box");
  if (stores_operators(context))
    put_operator(record, "S_V", loop_matrix(cage.mesh), "One level of Loop subdivision of the cage's vertices");
  return record;
}

Parameter tolerance(const char* name, const char* help) {
  return {.name = name, .type = Parameter::Type::real, .help = help, .least = 1e-5, .most = 1};
}

}  // namespace

StageType cage_stage() {
  return {
      .name = "cage",
      .summary = "Makes a coarse, well-shaped cage whose subdivision lies on the input, and keeps its creases",
      .version = 5,
      .inputs = {"mesh"},
      .provides = {"mesh"},
      .parameters =
          {Parameter::integer("faces", CageOptions().faces, 4, 10'000'000, "About how many faces the cage has"),
           tolerance("tolerance",
                     "Hausdorff distance over the diagonal, at every level; if given, it decides the number of faces"),
           tolerance("loosest_tolerance",
                     "Where `tolerance` would need more than `faces` faces, it is loosened, up to this"),
           Parameter::boolean("fit", true,
                              "If false, the vertices stay on the input, for a mesh that is not to be subdivided")},
      .headline = {"faces", "rms_relative", "hausdorff_relative"},
      .run = run_cage,
      .cost = {400, 20000},
      .size = [](const Parameters& parameters, Size /*input*/) { return Size{1.0 * parameters.integer("faces")}; }};
}

}  // namespace subfield
