#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_nrosy(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const Surface input = get_surface(context.inputs[0]);
  advise_on_cage(context, input);
  const int n = parameters.integer("n");
  const RosyOptions options = aligned_to(
      alignment_of(parameters).value_or(Alignment()),
      {.n = n, .feature_angle = parameters.real("feature_angle"), .smoothing = parameters.real("smoothing")});
  const SurfaceField field = steps::nrosy(input, options, parameters.count("cells"), steering_of(parameters, n),
                                          steps::Hard::all, context.observer());

  Record record = record_of_new_field(context, field);
  if (!stores_operators(context)) return record;
  put_operator(record, curl_recipe(field));
  put_rosy_operators(record, field);
  return record;
}

}  // namespace

StageType nrosy_stage() {
  return {.name = "nrosy",
          .summary = "Designs the smoothest N-RoSy field, freely or steered",
          .version = 3,
          .inputs = {"mesh"},
          .provides = {"mesh", "field"},
          .parameters =
              {degree_parameter(1),
               align_parameter("What the field follows; `features` are the creases, if there are any; `auto` is the "
                               "choice of `--fit`, and `quads` that of the command `quads`",
                               {"auto", "quads"}, Words()),
               Parameter::real("feature_angle", RosyOptions().feature_angle, 0, 180,
                               "Degrees by which the normal turns across a feature edge, at least"),
               constraints_parameter(),
               {.name = "singularities",
                .type = Parameter::Type::file,
                .help = "Rows `vertex numerator`, or a .sings file: the field has these and no others"},
               Parameter::real(
                   "smoothing", 0, 0, 10,
                   "A length over the diagonal: closer singularities cancel, and curvature is measured at this scale"),
               cells_parameter("If `smoothing` is 0, choose it for a map of this many cells"),
               size_parameter()},
          .headline = {"singularities", "curl_max"},
          .run = run_nrosy,
          .cost = {2400}};
}

}  // namespace subfield
