#include "subfield/geometry/applications/advection.h"

#include <fmt/format.h>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/fine_functions.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

/// The input's field: as it is if it is on the fine mesh already, and else subdivided.
DirectionalField fine_field(const Record& input, const Record& operators, const SubdivisionSurface& surface) {
  const TriangleMesh mesh = get_mesh(input);
  const bool is_fine = std::equal(mesh.positions().begin(), mesh.positions().end(), surface.fine.positions().begin(),
                                  surface.fine.positions().end());
  if (is_fine) return get_field(input, mesh);
  require_same_mesh(input, operators);
  return subdivide(mesh, get_field(input, mesh), {.levels = stored_levels(operators), .guard = false}).field;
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

void screen_advection(const Parameters& parameters, const Record& input, const std::vector<Parameters>& of_inputs) {
  const TriangleMesh mesh = get_mesh(input);
  DirectionalField field = get_field(input, mesh);
  AdvectionOptions options = advection_options(parameters);
  if (mesh.levels() == 0) return require_advection_feasible(mesh, field, of_inputs[1].integer("levels"), options);
  // The field may be on the fine mesh already, and the cage is not known yet. Its functions are wider than this mesh's
  // own, so a field that is slower by more than that stands in for them.
  if (options.basis.kind == BasisOptions::Kind::shm) {
    options.basis.kind = BasisOptions::Kind::full;
    std::vector<Vec3> slower(field.vectors.begin(), field.vectors.end());
    for (Vec3& vector : slower) vector /= std::pow(2.0, mesh.levels() + 1);
    field.vectors = std::move(slower);
  }
  require_advection_feasible(mesh, field, 0, options);
}

Load advection_load(const Parameters& parameters, Load input) {
  Load load = load_per_fine_face<500>(parameters, input);
  const double vertices = load.elements / 2;
  const double values = sizeof(double) * vertices * (parameters.integer("steps") + 1);
  if (values > load.bytes) load.advice = "use fewer steps or fewer levels";
  load.bytes += values + basis_bytes(parameters, load.elements);
  return load;
}

Record run_advection(StageContext& context) {
  constexpr double tolerated_overshoot = 1;
  const Parameters& parameters = context.parameters;
  const Record& operators = context.inputs[1];
  const SubdivisionSurface surface = stored_surface(operators);
  const DirectionalField field = fine_field(context.inputs[0], operators, surface);
  const AdvectionOptions options = advection_options(parameters);
  const Eigen::VectorXd initial = fine_function(parameters, "initial", operators, surface);
  const auto values = std::make_shared<const TimeSeries>(advect(surface, field, initial, options));

  Record record;
  record.copy(operators, "/source");
  drop_attributes(context, record);
  record.copy(operators, "/operators/subdivision/S_V");
  store_mesh(record, surface.fine);
  put_field(record, field);
  record.copy(context.inputs[0], "/field/undefined_indices");
  put_numbers(record, "/advection/values", {values, {values->data(), static_cast<std::size_t>(values->size())}},
              {static_cast<std::size_t>(values->rows()), static_cast<std::size_t>(values->cols())},
              "The function at each time, (steps + 1) x fine V");
  put_vector(record, "/advection/times", Eigen::VectorXd::LinSpaced(options.steps + 1, 0, options.time),
             "The time of each row");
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
          .load = advection_load};
}

}  // namespace subfield
