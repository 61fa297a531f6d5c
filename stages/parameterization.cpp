#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_parameterization(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const bool is_poisson = parameters.text("method") == "poisson";
  const auto use = parameters.flag("usability") ? steps::MapUse::result : steps::MapUse::step;
  const SeamlessMap map = steps::parameterization(get_surface_field(context.inputs[0]), use, context.observer(),
                                                  {.always_poisson = is_poisson});
  steps::warn_of_flaws(map, context.observer());

  Record record = record_of(context, map);
  const bool was_solved = is_poisson || record.metric("curl_max") > curl_tolerance;
  if (was_solved && stores_operators(context)) put_poisson_operators(record, map);
  return record;
}

}  // namespace

StageType parameterization_stage() {
  return {.name = "parameterization",
          .summary = "Integrates a field into a rotationally seamless map, and measures it",
          .version = 4,
          .inputs = {"field"},
          .provides = {"mesh", "field", "parameterization"},
          .parameters =
              {Parameter::choice("method", {"auto", "poisson"},
                                 "`auto` walks a curl-free field and solves for any other; `poisson` always solves"),
               Parameter::boolean(
                   "usability", true,
                   "Measure how well the surface and its map serve as a result of their own, and warn if they do not")},
          .headline = map_headline,
          .run = run_parameterization,
          .cost = {270}};
}

}  // namespace subfield
