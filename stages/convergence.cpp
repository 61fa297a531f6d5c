#include "subfield/geometry/calculus/convergence.h"

#include <fmt/format.h>

#include "subfield/geometry/calculus/harmonic.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_convergence(StageContext& context) {
  const TriangleMesh cage = get_mesh(context.inputs[0]);
  const DirectionalField field = get_field(context.inputs[0], cage);
  const ConvergenceStudy study = study_convergence(cage, field, context.parameters.integer("levels"));
  Record record = on_mesh_of(context.inputs[0]);
  put_field(record, field);
  record.copy(context.inputs[0], "/field/undefined_indices");
  store_curl_operator(record, cage, field);
  record.set_series("/convergence/edge_length", study.edge_length, "Mean edge length of each level below the finest");
  for (const auto& [norm, errors] :
       {std::pair{"l2", &ErrorSeries::l2}, {"max", &ErrorSeries::max}, {"curl", &ErrorSeries::curl}}) {
    for (const auto& [method, series] : {std::pair{"shm", &study.shm}, {"fem", &study.fem}}) {
      record.set_series(fmt::format("/convergence/projection/{}/{}", method, norm), series->*errors,
                        "Relative error of each level's solution against the finest level's");
      record.set_metric(fmt::format("{}_{}_rate", method, norm), convergence_rate(study.edge_length, series->*errors),
                        "Fitted exponent of the projection error in the edge length");
    }
    record.set_series(fmt::format("/convergence/operator/{}", norm), study.truncated.*errors,
                      "Relative error of the cage's solution with masses restricted from each level");
  }
  return record;
}

Load convergence_load(const Parameters& parameters, Load input) {
  const Load fine = subdivided_load(parameters, input, 0, 6000);
  return {.elements = input.elements,
          .width = input.width,
          .bytes = fine.bytes,
          .refinement = std::pow(4.0, parameters.integer("levels")),
          .possible_bytes = harmonic_bytes(fine.elements, input.loops)};
}

}  // namespace

StageType convergence_stage() {
  return {.name = "convergence",
          .summary = "Measures the projection and operator errors of the vector Poisson problem, SHM beside FEM",
          .inputs = {"field"},
          .provides = {"mesh"},
          .parameters = {levels_parameter(2, "The level of the reference solution")},
          .headline = {"shm_l2_rate", "fem_l2_rate"},
          .run = run_convergence,
          .load = convergence_load,
          .grows_with_loops = true};
}

}  // namespace subfield
