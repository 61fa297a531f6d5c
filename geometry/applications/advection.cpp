#include "subfield/geometry/applications/advection.h"

#include <optional>

#include <fmt/format.h>

#include "subfield/geometry/applications/function_basis.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

using Eigen::VectorXd;

/// The norm of one series's exponent, and the most series.
constexpr double longest_reach = 4;
constexpr double max_series = 1e6;

[[noreturn]] void refuse_time(double time) {
  throw InputError(
      fmt::format("in a time of {:g} the field crosses millions of faces; use a shorter time or a slower field", time));
}

/// -<field, grad f> on the faces, averaged by area to the vertices, times `row_scale`; less `pull` times f.
SparseMatrix transport_operator(const TriangleMesh& mesh, const DirectionalField& field, const VectorXd& row_scale,
                                const VectorXd& pull) {
  return sparse_rows(mesh.vertex_count(), mesh.vertex_count(), [&](int v, RowBuilder& row) {
    row.add(v, -pull[v]);
    mesh.for_each_outgoing(v, [&](int out) {
      const int f = face_of(out);
      const Vec3 across = row_scale[v] / 6 * mesh.normal(f).cross(field.vectors[f]);
      for (int h = 3 * f; h < 3 * f + 3; ++h) row.add(mesh.tail(h), across.dot(mesh.edge(next(h))));
    });
  });
}

/// The flux that enters through the boundary at each vertex. A field that is sampled along a curved boundary grazes its
/// edges, which does not count.
VectorXd inflow(const TriangleMesh& mesh, const DirectionalField& field, double direction) {
  constexpr double grazing_sine = 0.1;
  VectorXd flux = VectorXd::Zero(mesh.vertex_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) >= 0) continue;
    const Vec3 velocity = direction * field.vectors[face_of(h)];
    const double entering = mesh.normal(face_of(h)).cross(mesh.edge(h)).dot(velocity);
    if (entering <= grazing_sine * mesh.edge(h).norm() * velocity.norm()) continue;
    for (const int v : {mesh.tail(h), mesh.head(h)}) flux[v] += entering / 2;
  }
  return flux;
}

double estimate_norm(const LinearMap& map, Eigen::Index size) {
  constexpr int iterations = 20;
  VectorXd x = generic_vector(size).normalized();
  double largest = 0;
  for (int i = 0; i < iterations; ++i) {
    x = map(x);
    largest = std::max(largest, x.norm());
    x.normalize();
  }
  return largest;
}

/// Carries x along x' = map(x) + source, for a time short enough that the series loses few digits to cancellation.
VectorXd taylor_step(const LinearMap& map, const VectorXd& source, double time, VectorXd x) {
  constexpr int max_terms = 200;
  VectorXd term = time * (map(x) + source);
  for (int k = 2; k <= max_terms; ++k) {
    x += term;
    if (!x.allFinite()) break;
    if (term.norm() <= std::numeric_limits<double>::epsilon() * x.norm()) return x;
    term = map(term) * (time / k);
  }
  throw SolverError("the advected function grows without bound; use a shorter time");
}

}  // namespace

void require_advection_feasible(const TriangleMesh& mesh, const DirectionalField& field,
                                const AdvectionOptions& options) {
  require_field_fits(mesh, field);
  if (field.n != 1) throw InputError(fmt::format("advection needs a vector field (N = 1), not N = {}", field.n));
  if (options.steps < 1) throw InputError("advection needs at least one step");
  // The norm of the exponent is at least about the distance travelled, over the spacing of the basis's functions.
  double functions = mesh.vertex_count();
  if (options.basis.kind == BasisOptions::Kind::shm) functions /= std::pow(4.0, mesh.levels());
  if (options.basis.kind == BasisOptions::Kind::spectral)
    functions = std::min(functions, options.basis.eigenfunctions - 1.0);
  double flux = 0;
  for (int f = 0; f < mesh.face_count(); ++f) flux += field.vectors[f].norm() * mesh.area(f);
  const double area = total_area(mesh);
  const double travelled = std::abs(options.time) * flux / area;
  if (travelled * std::sqrt(functions / area) > longest_reach * max_series) refuse_time(options.time);
}

TimeSeries advect(const SubdivisionSurface& surface, const DirectionalField& field, const VectorXd& initial,
                  const AdvectionOptions& options) {
  const TriangleMesh& mesh = surface.fine;
  require_advection_feasible(mesh, field, options);
  if (initial.size() != mesh.vertex_count())
    throw InputError("the initial function needs a value for each fine vertex");
  require_memory(8.0 * (options.steps + 1) * mesh.vertex_count(), fmt::format("{} steps of advection", options.steps));

  // In the full basis the weights cancel, and no solve is needed.
  const bool full = options.basis.kind == BasisOptions::Kind::full;
  const VectorXd areas = vertex_areas(mesh);
  const VectorXd weights = options.use_mass && !full ? areas : VectorXd::Ones(areas.size());
  const FunctionBasis basis(surface, options.basis, FunctionBasis::Role::functions);
  const VectorXd row_scale = weights.cwiseQuotient(areas);
  // Where the field enters, the function is pulled to its initial value at the rate of the flux (upwinding). Without
  // that the problem is ill-posed. Backward in time, the field enters where it would leave.
  const double direction = options.time < 0 ? -1 : 1;
  const VectorXd pull = direction * row_scale.cwiseProduct(inflow(mesh, field, direction));
  const SparseMatrix transport = basis.reduce(transport_operator(mesh, field, row_scale, pull));
  std::optional<Cholesky> gram;
  if (!full) gram.emplace(basis.reduce(diagonal_matrix(weights)));
  const auto solve = [&](const VectorXd& x) { return gram ? gram->solve(x) : x; };
  const LinearMap rate = [&](const VectorXd& x) { return solve(times(transport, x)); };

  const double step = options.time / options.steps;
  const double pieces = std::max(1.0, std::ceil(std::abs(step) * estimate_norm(rate, basis.size()) / longest_reach));
  if (!(pieces * options.steps <= max_series)) refuse_time(options.time);
  TimeSeries values(options.steps + 1, mesh.vertex_count());
  VectorXd x = solve(basis.restrict(weights.cwiseProduct(initial)));
  values.row(0) = basis.expand(x);
  const VectorXd source = solve(basis.restrict(pull.cwiseProduct(values.row(0).transpose())));
  for (int i = 1; i <= options.steps; ++i) {
    for (int piece = 0; piece < pieces; ++piece) x = taylor_step(rate, source, step / pieces, std::move(x));
    values.row(i) = basis.expand(x);
  }
  return values;
}

}  // namespace subfield
