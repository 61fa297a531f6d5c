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

/// The equation x' = rate(x) + source for a function's coefficients in the basis. Throws InputError if the time would
/// take too many series.
class AdvectionSystem {
 public:
  AdvectionSystem(const SubdivisionSurface& surface, const DirectionalField& field, const AdvectionOptions& options)
      : basis_(surface, options.basis, FunctionBasis::Role::functions), step_(options.time / options.steps) {
    // In the full basis the weights cancel, and no solve is needed.
    const bool full = options.basis.kind == BasisOptions::Kind::full;
    const VectorXd areas = vertex_areas(surface.fine);
    weights_ = options.use_mass && !full ? areas : VectorXd::Ones(areas.size());
    const VectorXd row_scale = weights_.cwiseQuotient(areas);
    // Where the field enters, the function is pulled to its initial value at the rate of the flux (upwinding). Without
    // that the problem is ill-posed. Backward in time, the field enters where it would leave.
    const double direction = options.time < 0 ? -1 : 1;
    pull_ = direction * row_scale.cwiseProduct(inflow(surface.fine, field, direction));
    transport_ = basis_.reduce(transport_operator(surface.fine, field, row_scale, pull_));
    if (!full) gram_.emplace(basis_.reduce(diagonal_matrix(weights_)));
    pieces_ = std::max(1.0, std::ceil(std::abs(step_) * estimate_norm(rate(), basis_.size()) / longest_reach));
    if (!(pieces_ * options.steps <= max_series)) {
      throw InputError(fmt::format(
          "in a time of {:g} the field crosses millions of faces; use a shorter time or a slower field", options.time));
    }
  }

  TimeSeries carry(const VectorXd& initial, int steps) const {
    TimeSeries values(steps + 1, initial.size());
    VectorXd x = solve(basis_.restrict(weights_.cwiseProduct(initial)));
    values.row(0) = basis_.expand(x);
    const VectorXd source = solve(basis_.restrict(pull_.cwiseProduct(values.row(0).transpose())));
    for (int i = 1; i <= steps; ++i) {
      for (int piece = 0; piece < pieces_; ++piece) x = taylor_step(rate(), source, step_ / pieces_, std::move(x));
      values.row(i) = basis_.expand(x);
    }
    return values;
  }

 private:
  VectorXd solve(const VectorXd& x) const { return gram_ ? gram_->solve(x) : x; }
  LinearMap rate() const {
    return [this](const VectorXd& x) { return solve(times(transport_, x)); };
  }

  FunctionBasis basis_;
  double step_;
  /// How many series a step takes.
  double pieces_ = 1;
  VectorXd weights_;
  VectorXd pull_;
  SparseMatrix transport_;
  std::optional<Cholesky> gram_;
};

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
  const AdvectionSystem trial(surface, fine_field, options);
}

TimeSeries advect(const SubdivisionSurface& surface, const DirectionalField& field, const VectorXd& initial,
                  const AdvectionOptions& options) {
  const TriangleMesh& mesh = surface.fine;
  require_vectors_and_steps(mesh, field, options);
  if (initial.size() != mesh.vertex_count())
    throw InputError("the initial function needs a value for each fine vertex");
  require_room_for_steps(options.steps, mesh.vertex_count());
  return AdvectionSystem(surface, field, options).carry(initial, options.steps);
}

}  // namespace subfield
