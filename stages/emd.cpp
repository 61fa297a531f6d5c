#include "subfield/geometry/applications/emd.h"

#include <fmt/format.h>

#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/fine_functions.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_emd(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const StoredOperators operators(context.inputs[0]);
  const SubdivisionSurface surface = operators.subdivision_surface();
  const Eigen::VectorXd source = fine_function(parameters, "source", operators, surface);
  const Eigen::VectorXd target = fine_function(parameters, "target", operators, surface);
  const Transport transport = earth_movers_distance(
      surface, source, target,
      {basis_options(parameters), parameters.real("tolerance"), parameters.integer("iterations")});
  if (!transport.converged) {
    context.warnings.push_back(fmt::format("ADMM ran out of its {} iterations; the distance is an upper bound",
                                           transport.primal_residuals.size()));
  }

  Record record = record_of_new_field(
      context, steps::given_field(fine_surface(operators, surface.fine), transport.flow, context.observer()));
  operators.copy_to(record, "subdivision/S_V");
  if (stores_operators(context)) put_transport_operators(record, surface.fine);
  const Eigen::VectorXd areas = vertex_areas(surface.fine);
  put_densities(record, source / source.dot(areas), target / target.dot(areas));
  put_history(record, History::primal_residual, transport.primal_residuals);
  put_history(record, History::dual_residual, transport.dual_residuals);
  record.set_metric("distance", transport.distance, "The 1-Wasserstein distance, in mesh units");
  record.set_count("iterations", std::ssize(transport.primal_residuals), "Iterations of ADMM");
  record.set_count("converged", int{transport.converged}, "1 if both residuals fell below the tolerance");
  return record;
}

}  // namespace

StageType emd_stage() {
  return {.name = "emd",
          .summary = "Computes the earth mover's distance between two densities, and its flow on the fine mesh",
          .version = 3,
          .inputs = {"operators"},
          .provides = {"mesh", "field"},
          .parameters = with_basis_parameters(
              {function_parameter("source", "The density that is moved"),
               function_parameter("target", "The density that it becomes"),
               Parameter::real("tolerance", TransportOptions().tolerance, 1e-12, 1, "On both relative residuals"),
               Parameter::integer("iterations", TransportOptions().iterations, 1, 10'000'000, "The most iterations")}),
          .headline = {"distance", "iterations"},
          .run = run_emd,
          .cost = {0, 1500},
          .size = on_fine_mesh};
}

}  // namespace subfield
