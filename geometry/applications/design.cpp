#include "subfield/geometry/applications/design.h"

#include <fmt/format.h>

#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

using Eigen::VectorXd;

/// Returns the number of steps.
int conjugate_gradients(const LinearMap& matrix, const LinearMap& preconditioner, VectorXd residual, VectorXd& x) {
  constexpr double tolerance = 1e-11;
  constexpr int max_steps = 2000;
  VectorXd direction = preconditioner(residual);
  double size = residual.dot(direction);
  const double goal = tolerance * tolerance * size;
  for (int step = 0; step < max_steps; ++step) {
    if (size <= goal) return step;
    const VectorXd image = matrix(direction);
    const double length = size / direction.dot(image);
    x += length * direction;
    residual -= length * image;
    const VectorXd preconditioned = preconditioner(residual);
    const double previous = std::exchange(size, residual.dot(preconditioned));
    direction = preconditioned + size / previous * direction;
  }
  throw SolverError(fmt::format("the field did not converge in {} steps", max_steps));
}

}  // namespace

DesignedField design_field(const TriangleMesh& cage, const Masses& masses, std::span<const Constraint> constraints) {
  constexpr double least_norm_weight = 1e-8;  // Chooses among the harmonic fields that the constraints leave free.
  if (constraints.empty()) throw InputError("a field cannot be designed without a constraint");
  const Eigen::Index size = packed_size(cage);
  std::vector<int> held;
  std::vector<const Constraint*> holder(cage.face_count(), nullptr);
  VectorXd form = VectorXd::Zero(size);
  VectorXd weights = VectorXd::Zero(size);
  VectorXd pull = VectorXd::Zero(size);
  for (const Constraint& constraint : constraints) {
    const Vec3 vector = tangent_direction(cage, constraint);
    const int f = constraint.face;
    const Eigen::Vector2d values(vector.dot(cage.edge(3 * f)), vector.dot(cage.edge(3 * f + 1)));
    if (constraint.weight) {
      weights.segment<2>(2 * f).array() += *constraint.weight / cage.area(f);
      pull.segment<2>(2 * f) += *constraint.weight / cage.area(f) * values;
      continue;
    }
    if (holder[f] != nullptr && !values.isApprox(form.segment<2>(2 * f)))
      throw InputError(clash(*holder[f], constraint) + " that differ");
    holder[f] = &constraint;
    held.insert(held.end(), {2 * f, 2 * f + 1});
    form.segment<2>(2 * f) = values;
  }

  // The energy has the dense M_V^-1 in it. With M_V lumped it is sparse, and a preconditioner whatever the mesh's size.
  const SparseMatrix plain_mass = halfedge_mass(cage);
  const SparseMatrix curl_energy = congruence(curl_operator(cage), masses.edges);
  const SparseMatrix sparse_part = add(add(curl_energy, multiply(diagonal_matrix(weights), plain_mass)),
                                       masses.halfedge_forms, least_norm_weight / masses.vertices.sum());
  const SparseMatrix divergence = divergence_operator(cage, masses.halfedge_forms);
  const Cholesky vertex_mass(masses.vertices);
  const VectorXd lumped = masses.vertices * VectorXd::Ones(cage.vertex_count());
  const PinnedCholesky lumped_energy(add(sparse_part, congruence(divergence, diagonal_matrix(lumped.cwiseInverse()))),
                                     held);
  const auto divergence_energy = [&](const VectorXd& x) -> VectorXd {
    return divergence.transpose() * vertex_mass.solve(divergence * x);
  };
  const auto energy = [&](const VectorXd& x) -> VectorXd { return sparse_part * x + divergence_energy(x); };

  DesignedField result;
  result.iterations = conjugate_gradients(
      energy, [&](const VectorXd& r) { return lumped_energy.solve(r); }, plain_mass * pull - energy(form), form);
  result.energy = form.dot(curl_energy * form + divergence_energy(form));
  result.field = principal_matching(cage, 1, cover_vectors(cage, 1, form));
  double largest = std::numeric_limits<double>::min();
  for (const Constraint& constraint : constraints) {
    const Vec3 vector = tangent_direction(cage, constraint);
    largest = std::max(largest, vector.norm());
    if (!constraint.weight)
      result.constraint_error =
          std::max(result.constraint_error, (result.field.vectors[constraint.face] - vector).norm());
  }
  result.constraint_error /= largest;
  return result;
}

}  // namespace subfield
