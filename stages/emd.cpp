#include "subfield/geometry/applications/emd.h"

#include <fmt/format.h>

#include "subfield/geometry/calculus/harmonic.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/fine_functions.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_emd(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const Record& operators = context.inputs[0];
  const SubdivisionSurface surface = stored_surface(operators);
  const Eigen::VectorXd source = fine_function(parameters, "source", operators, surface);
  const Eigen::VectorXd target = fine_function(parameters, "target", operators, surface);
  const Transport transport = earth_movers_distance(
      surface, source, target,
      {basis_options(parameters), parameters.real("tolerance"), parameters.integer("iterations")});
  if (!transport.converged) {
    context.warnings.push_back(fmt::format("ADMM ran out of its {} iterations; the distance is an upper bound",
                                           transport.primal_residuals.size()));
  }
  Record record;
  record.copy(operators, "/source");
  drop_attributes(context, record);
  record.copy(operators, "/operators/subdivision/S_V");
  store_mesh(record, surface.fine);
  store_field(record, surface.fine, transport.flow);
  store_undefined_indices(context, record, surface.fine, transport.flow);
  const Eigen::VectorXd areas = vertex_areas(surface.fine);
  put_vector(record, "/emd/source", source / source.dot(areas), "Source density per fine vertex, scaled to mass 1");
  put_vector(record, "/emd/target", target / target.dot(areas), "Target density per fine vertex, scaled to mass 1");
  record.set_series("/history/primal_residual", transport.primal_residuals,
                    "Relative primal residual of ADMM after each iteration");
  record.set_series("/history/dual_residual", transport.dual_residuals,
                    "Relative dual residual of ADMM after each iteration");
  record.set_metric("distance", transport.distance, "The 1-Wasserstein distance, in mesh units");
  record.set_count("iterations", std::ssize(transport.primal_residuals), "Iterations of ADMM");
  record.set_count("converged", int{transport.converged}, "1 if both residuals fell below the tolerance");
  return record;
}

Load emd_load(const Parameters& parameters, Load input) {
  Load load = load_per_fine_face<1500>(parameters, input);
  load.bytes += basis_bytes(parameters, load.elements);
  load.possible_bytes = harmonic_bytes(load.elements, input.loops);
  load.width = 1;
  load.may_have_curl = true;
  return load;
}

}  // namespace

StageType emd_stage() {
  return {.name = "emd",
          .summary = "Computes the earth mover's distance between two densities, and its flow on the fine mesh",
          .version = 2,
          .inputs = {"operators"},
          .provides = {"mesh", "field"},
          .parameters = with_basis_parameters(
              {function_parameter("source", "The density that is moved"),
               function_parameter("target", "The density that it becomes"),
               Parameter::real("tolerance", TransportOptions().tolerance, 1e-12, 1, "On both relative residuals"),
               Parameter::integer("iterations", TransportOptions().iterations, 1, 10'000'000, "The most iterations")}),
          .headline = {"distance", "iterations"},
          .run = run_emd,
          .load = emd_load,
          .grows_with_loops = true};
}

}  // namespace subfield
