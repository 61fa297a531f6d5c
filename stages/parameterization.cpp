#include "subfield/geometry/calculus/operators.h"
#include "subfield/stages/support/certificates.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_parameterization(StageContext& context) {
  const Record& input = context.inputs[0];
  const TriangleMesh mesh = get_mesh(input);
  const DirectionalField given = get_field(input, mesh);
  const IntegrationOptions options{.always_poisson = context.parameters.text("method") == "poisson",
                                   .integer_grid = input.has("/grid"),
                                   .seams = get_seams(input)};
  const CornerUVs uv = integrate(mesh, given, options);
  Record record = certified_map(context, mesh, given, uv, context.parameters.flag("usability"));
  if (!context.parameters.flag("store_operators")) return record;
  store_curl_operator(record, mesh, get_field(record, mesh));
  put_matrix(record, "/operators/gradient", corner_gradient_operator(mesh),
             "From u or v per corner to its gradient per face, 3F x 3F");
  put_matrix(record, "/operators/M_X", vector_mass(mesh),
             "Mass of vector fields, in which the Poisson problem is posed");
  return record;
}

Load parameterization_load(const Parameters& parameters, Load input) {
  constexpr double poisson_bytes = 2000;
  Load load = load_per_face<90>(parameters, input);
  // For N = 1 and 2, the gradient of v is the field turned by a right angle, and nothing has removed the curl of that.
  if (input.may_have_curl || input.width <= 2 || parameters.text("method") == "poisson")
    load.possible_bytes += poisson_bytes * load.elements;
  if (parameters.flag("store_operators")) load.bytes += (300 + 300 * load.width) * load.elements;
  return load;
}

}  // namespace

StageType parameterization_stage() {
  return {.name = "parameterization",
          .summary = "Integrates a field into a rotationally seamless map, and measures it",
          .version = 2,
          .inputs = {"field"},
          .provides = {"mesh", "field", "parameterization"},
          .parameters =
              {Parameter::choice("method", {"auto", "poisson"},
                                 "`auto` walks a curl-free field and solves for any other; `poisson` always solves"),
               Parameter::boolean(
                   "usability", true,
                   "Measure how well the surface and its map serve as a result of their own, and warn if they do not"),
               store_operators_parameter()},
          .headline = {"flipped_faces", "wrong_cones", "integration_error", "distortion_mean", "distortion_max"},
          .run = run_parameterization,
          .load = parameterization_load};
}

}  // namespace subfield
