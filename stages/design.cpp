#include "subfield/geometry/applications/design.h"

#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/within.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"

namespace subfield {
namespace {

Record run_design(StageContext& context) {
  const StoredOperators operators(context.inputs[0]);
  const std::vector<Constraint> constraints =
      constraints_on(operators, context.parameters, std::nullopt, context.observer());
  const DesignedField designed = within(name_of_file(context.parameters, "constraints"),
                                        [&] { return design_field(operators.mesh, operators.masses(), constraints); });
  const SurfaceField field = steps::given_field(operators, designed.field, context.observer());
  Record record = record_of_new_field(context, field);
  put_operator(record, curl_recipe(field));
  for (const char* name : {"restricted", "coarse/curl", "coarse/P"}) operators.copy_to(record, name);
  record.set_metric("energy", designed.energy, "Restricted Hodge energy: squared curl plus squared divergence");
  record.set_metric("constraint_error", designed.constraint_error,
                    "Largest distance of a vector from its hard constraint, over the largest constraint");
  record.set_count("iterations", designed.iterations, "Conjugate-gradient steps");
  return record;
}

}  // namespace

StageType design_stage() {
  return {.name = "design",
          .summary = "Interpolates vectors given on a few faces, with the least restricted Hodge energy",
          .version = 3,
          .inputs = {"operators"},
          .provides = {"mesh", "field"},
          .parameters = {constraints_parameter(true)},
          .headline = {"energy", "constraint_error"},
          .run = run_design,
          .cost = {60000}};
}

}  // namespace subfield
