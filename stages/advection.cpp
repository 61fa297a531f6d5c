#include "subfield/geometry/applications/advection.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/fine_functions.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

/// The input's field: as it is if it is on the fine mesh already, and else subdivided.
SurfaceField fine_field(const StageContext& context, const StoredOperators& operators, const TriangleMesh& fine) {
  SurfaceField given = get_surface_field(context.inputs[0]);
  if (!std::ranges::equal(given.mesh.positions(), fine.positions())) {
    require_same_mesh(context, given.mesh, operators.mesh);
    given = steps::subdivision(given, Scheme::loop, {.levels = operators.levels(), .guard = false});
  }
  return {fine_surface(operators, fine), given.field, given.undefined_indices};
}

/// Exact advection only moves values, so any beyond the first row's range are the basis's error.
double overshoot(const TimeSeries& values) {
  constexpr double rounding = 1e-6;
  const double low = values.row(0).minCoeff();
  const double high = values.row(0).maxCoeff();
  const double excess = std::max(values.maxCoeff() - high, low - values.minCoeff());
  return excess > 0 ? excess / std::max(high - low, rounding * std::max(-low, high)) : 0;
}

AdvectionOptions advection_options(const Parameters& parameters) {
  return {parameters.real("time"), parameters.integer("steps"), basis_options(parameters), parameters.flag("mass")};
}

void screen_advection(const Parameters& parameters, const Record& input, const Parameters& of_operators) {
  const SurfaceField given = get_surface_field(input);
  const int levels = given.mesh.levels();
  AdvectionOptions options = advection_options(parameters);
  // The field may be on the fine mesh already, and the cage is not known yet. Its functions are wider than this mesh's
  // own, so a time that is shorter by more than that stands in for them.
  if (levels > 0 && options.basis.kind == BasisOptions::Kind::shm) {
    options.basis.kind = BasisOptions::Kind::full;
    options.time /= std::pow(2.0, levels + 1);
  }
  require_advection_feasible(given.mesh, given.field, levels > 0 ? 0 : of_operators.integer("levels"), options);
}

Record run_advection(StageContext& context) {
  constexpr double tolerated_overshoot = 1;
  const StoredOperators operators(context.inputs[1]);
  const SubdivisionSurface surface = operators.subdivision_surface();
  const SurfaceField field = fine_field(context, operators, surface.fine);
  const AdvectionOptions options = advection_options(context.parameters);
  const Eigen::VectorXd initial = fine_function(context.parameters, "initial", operators, surface);
  AdvectionOperators system;
  const auto values = std::make_shared<const TimeSeries>(
      advect(surface, field.field, initial, options, stores_operators(context) ? &system : nullptr));

  Record record = record_of(context, field);
  if (stores_operators(context)) put_advection_operators(record, system);
  put_advected(record, values, options.time);
  const Eigen::VectorXd areas = vertex_areas(surface.fine);
  const double size = std::max(initial.cwiseAbs2().dot(areas), std::numeric_limits<double>::min());
  record.set_metric("projection_error", std::sqrt((values->row(0).transpose() - initial).cwiseAbs2().dot(areas) / size),
                    "Relative L2 distance of the initial function from the basis");
  record.set_metric("norm_ratio", std::sqrt(values->row(options.steps).cwiseAbs2().dot(areas) / size),
                    "L2 norm at the end over that of the initial function");
  const double excess = overshoot(*values);
  record.set_metric("overshoot", excess, "How far the values leave their initial range, over that range's width");
  if (excess > tolerated_overshoot) {
    context.warnings.push_back(fmt::format(
        "the values leave their initial range by {:.3g} times its width: the basis cannot resolve this flow; use a "
        "shorter time, a smoother field or a finer cage",
        excess));
  }
  return record;
}

}  // namespace

StageType advection_stage() {
  return {.name = "advection",
          .summary = "Carries a function along a vector field, on the fine mesh",
          .version = 2,
          .inputs = {"field", "operators"},
          .provides = {"mesh"},
          .parameters = with_basis_parameters(
              {function_parameter("initial", "The function at time 0"),
               Parameter::real("time", 1, -1e100, 1e100, "How long it moves"),
               Parameter::integer("steps", 16, 1, 100'000,
                                  "How many later times are stored; it does not affect the accuracy"),
               Parameter::boolean("mass", true, "Weight the weak form by M_V; if false, uniformly")}),
          .headline = {"projection_error", "norm_ratio", "overshoot"},
          .screen = screen_advection,
          .run = run_advection,
          .cost = {0, 700},
          .size = on_fine_mesh};
}

}  // namespace subfield
