#include "subfield/geometry/applications/design.h"

#include "subfield/formats/io/within.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_design(StageContext& context) {
  const Record& operators = context.inputs[0];
  const TriangleMesh cage = get_mesh(operators);
  const std::vector<Constraint> constraints = stage_constraints(context, operators, cage, std::nullopt);
  const DesignedField designed = within(name_of_file(context.parameters, "constraints"),
                                        [&] { return design_field(cage, stored_masses(operators), constraints); });
  Record record = on_mesh_of(operators);
  store_field(record, cage, designed.field);
  store_undefined_indices(context, record, cage, designed.field);
  store_curl_operator(record, cage, designed.field);
  record.copy(operators, "/operators/restricted");
  record.set_metric("energy", designed.energy, "Restricted Hodge energy: squared curl plus squared divergence");
  record.set_metric("constraint_error", designed.constraint_error,
                    "Largest distance of a vector from its hard constraint, over the largest constraint");
  record.set_count("iterations", designed.iterations, "Conjugate-gradient steps");
  return record;
}

Load design_load(const Parameters& /*parameters*/, Load input) {
  // Restricted masses reach farther than plain ones, and the factor of their energy grows faster than the mesh.
  Load load = field_load(input, 1, 3000);
  load.possible_bytes += (input.refinement > 4   ? 10000
                          : input.refinement > 1 ? 5000
                                                 : 300) *
                         input.elements * std::pow(input.elements, 0.25);
  return load;
}

}  // namespace

StageType design_stage() {
  return {.name = "design",
          .summary = "Interpolates vectors given on a few faces, with the least restricted Hodge energy",
          .version = 2,
          .inputs = {"operators"},
          .provides = {"mesh", "field"},
          .parameters =
              {{.name = "constraints", .type = Parameter::Type::file, .help = constraints_help, .required = true}},
          .headline = {"energy", "constraint_error"},
          .run = run_design,
          .load = design_load};
}

}  // namespace subfield
