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
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {
namespace {

using Eigen::VectorXd;

/// The norm of one series's exponent, and the most series.
constexpr double longest_reach = 4;
constexpr double max_series = 1e6;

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

/// The equation gram x' = transport x + source, for a function's coefficients in a basis.
class Stepper {
 public:
  /// Throws InputError if the time would take too many series.
  Stepper(const SparseMatrix& gram, const SparseMatrix& transport, double time, int steps)
      : transport_(transport), step_(time / steps), steps_(steps) {
    // In the full basis the weights cancel, and no solve is needed.
    if (gram.nonZeros() != gram.rows() || !gram.diagonal().isOnes(0)) gram_.emplace(gram);
    pieces_ = std::max(1.0, std::ceil(std::abs(step_) * estimate_norm(rate(), gram.rows()) / longest_reach));
    if (!(pieces_ * steps <= max_series)) {
      throw InputError(fmt::format(
          "in a time of {:g} the field crosses millions of faces; use a shorter time or a slower field", time));
    }
  }

  VectorXd solve(const VectorXd& x) const { return gram_ ? gram_->solve(x) : x; }

  /// The function at each time, as `expand` makes it of its coefficients.
  TimeSeries carry(VectorXd x, const SparseMatrix& inflow, const LinearMap& expand) const {
    const VectorXd source = solve(inflow * x);
    const VectorXd first = expand(x);
    TimeSeries values(steps_ + 1, first.size());
    values.row(0) = first;
    for (int i = 1; i <= steps_; ++i) {
      for (int piece = 0; piece < pieces_; ++piece) x = taylor_step(rate(), source, step_ / pieces_, std::move(x));
      values.row(i) = expand(x);
    }
    return values;
  }

 private:
  LinearMap rate() const {
    return [this](const VectorXd& x) { return solve(times(transport_, x)); };
  }

  const SparseMatrix& transport_;
  std::optional<Cholesky> gram_;
  double step_;
  int steps_;
  /// How many series a step takes.
  double pieces_ = 1;
};

/// Of the weak form.
VectorXd vertex_weights(const TriangleMesh& mesh, const AdvectionOptions& options) {
  const bool is_weighted = options.use_mass && options.basis.kind != BasisOptions::Kind::full;
  return is_weighted ? vertex_areas(mesh) : VectorXd::Ones(mesh.vertex_count());
}

/// All but the basis, which may be dense.
AdvectionOperators operators_in(const FunctionBasis& basis, const TriangleMesh& mesh, const DirectionalField& field,
                                const AdvectionOptions& options) {
  const VectorXd weights = vertex_weights(mesh, options);
  const VectorXd row_scale = weights.cwiseQuotient(vertex_areas(mesh));
  // Where the field enters, the function is pulled to its initial value at the rate of the flux (upwinding). Without
  // that the problem is ill-posed. Backward in time, the field enters where it would leave.
  const double direction = options.time < 0 ? -1 : 1;
  const VectorXd pull = direction * row_scale.cwiseProduct(inflow(mesh, field, direction));
  return {{},
          basis.reduce(diagonal_matrix(weights)),
          basis.reduce(transport_operator(mesh, field, row_scale, pull)),
          basis.reduce(diagonal_matrix(pull))};
}

void require_vectors_and_steps(const TriangleMesh& mesh, const DirectionalField& field,
                               const AdvectionOptions& options) {
  require_field_fits(mesh, field);
  if (field.n != 1) throw InputError(fmt::format("advection needs a vector field (N = 1), not N = {}", field.n));
  if (options.steps < 1) throw InputError("advection needs at least one step");
}

/// The most faces of its mesh that the field could cross, at its speed on the face where that is the most.
double most_crossings(const TriangleMesh& mesh, const DirectionalField& field, double time) {
  double rate = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    rate = std::max(rate, field.vectors[face_of(h)].cross(mesh.edge(h)).norm() / (2 * mesh.area(face_of(h))));
  return rate * std::abs(time);
}

void require_room_for_steps(int steps, double vertices) {
  require_memory(sizeof(double) * vertices * (steps + 1), fmt::format("{} steps of advection", steps),
                 "use fewer steps or fewer levels");
}

}  // namespace

void require_advection_feasible(const TriangleMesh& cage, const DirectionalField& field, int levels,
                                const AdvectionOptions& options) {
  require_vectors_and_steps(cage, field, options);
  const double fine_vertices = cage.vertex_count() * std::pow(4.0, levels);
  require_room_for_steps(options.steps, fine_vertices);
  // Far below the limit nothing need be built. Near it, building the system is nothing beside the series.
  constexpr double safe_share = 0.1;
  if (most_crossings(cage, field, options.time) * std::pow(2.0, levels) < safe_share * max_series) return;
  const auto [fine, fine_field] = subdivide(cage, field, {.levels = levels, .guard = false});
  const SubdivisionSurface surface{cage, fine, loop_matrix(cage, levels)};
  const AdvectionOperators system =
      operators_in({surface, options.basis, FunctionBasis::Role::functions}, fine, fine_field, options);
  const Stepper trial(system.gram, system.transport, options.time, options.steps);
}

TimeSeries advect(const SubdivisionSurface& surface, const DirectionalField& field, const VectorXd& initial,
                  const AdvectionOptions& options, AdvectionOperators* operators) {
  const TriangleMesh& mesh = surface.fine;
  require_vectors_and_steps(mesh, field, options);
  if (initial.size() != mesh.vertex_count())
    throw InputError("the initial function needs a value for each fine vertex");
  require_room_for_steps(options.steps, mesh.vertex_count());
  const FunctionBasis basis(surface, options.basis, FunctionBasis::Role::functions);
  const AdvectionOperators system = operators_in(basis, mesh, field, options);
  if (operators != nullptr) *operators = {basis.matrix(), system.gram, system.transport, system.inflow};
  const Stepper stepper(system.gram, system.transport, options.time, options.steps);
  const VectorXd start = stepper.solve(basis.restrict(vertex_weights(mesh, options).cwiseProduct(initial)));
  return stepper.carry(start, system.inflow, [&](const VectorXd& x) { return basis.expand(x); });
}

TimeSeries advect(const AdvectionOperators& operators, const VectorXd& first_row, double time, int steps) {
  const SparseMatrix& basis = operators.basis;
  const auto fits = [&](const SparseMatrix& matrix) {
    return matrix.rows() == basis.cols() && matrix.cols() == basis.cols();
  };
  if (first_row.size() != basis.rows() || !fits(operators.gram) || !fits(operators.transport) ||
      !fits(operators.inflow) || steps < 1)
    throw InputError("the operators of an advection do not fit each other, or its values");
  const VectorXd start = Cholesky(multiply(transpose(basis), basis)).solve(basis.transpose() * first_row);
  return Stepper(operators.gram, operators.transport, time, steps)
      .carry(start, operators.inflow, [&](const VectorXd& x) { return times(basis, x); });
}

}  // namespace subfield
