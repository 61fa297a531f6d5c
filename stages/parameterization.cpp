#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_parameterization(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const auto use = parameters.flag("usability") ? steps::MapUse::result : steps::MapUse::step;
  const SeamlessMap map = steps::parameterization(get_surface_field(context.inputs[0]), use, context.observer(),
                                                  {.always_poisson = parameters.text("method") == "poisson"});
  steps::warn_of_flaws(map, context.observer());

  Record record = record_of(context, map);
  if (!parameters.flag("store_operators")) return record;
  put_curl_operator(record, map);
  put_operator(record, "gradient", corner_gradient_operator(map.mesh),
               "From u or v per corner to its gradient per face, 3F x 3F");
  put_operator(record, "M_X", vector_mass(map.mesh), "Mass of vector fields, in which the Poisson problem is posed");
  return record;
}

}  // namespace

StageType parameterization_stage() {
  return {.name = "parameterization",
          .summary = "Integrates a field into a rotationally seamless map, and measures it",
          .version = 3,
          .inputs = {"field"},
          .provides = {"mesh", "field", "parameterization"},
          .parameters =
              {Parameter::choice("method", {"auto", "poisson"},
                                 "`auto` walks a curl-free field and solves for any other; `poisson` always solves"),
               Parameter::boolean(
                   "usability", true,
                   "Measure how well the surface and its map serve as a result of their own, and warn if they do not"),
               store_operators_parameter()},
          .headline = map_headline,
          .run = run_parameterization,
          .cost = {150}};
}

}  // namespace subfield
