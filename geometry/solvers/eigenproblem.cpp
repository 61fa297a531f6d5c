#include "subfield/geometry/solvers/eigenproblem.h"

#include <algorithm>
#include <numeric>
#include <random>

#include <Eigen/Eigenvalues>
#include <Spectra/SymGEigsShiftSolver.h>
#include <fmt/core.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/limits.h"

namespace subfield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double eigen_tolerance = 1e-10;
constexpr int max_restarts = 500;

struct SpectraMap {
  using Scalar = double;
  Index size;
  LinearMap map;

  Index rows() const { return size; }
  Index cols() const { return size; }
  void set_shift(double /*already in the map*/) {}
  void perform_op(const double* x, double* y) const {
    Eigen::Map<VectorXd>(y, size) = map(Eigen::Map<const VectorXd>(x, size));
  }
};

/// The problem with its shift scaled to 1 and its mass to a mean diagonal of 1, as Spectra has absolute thresholds.
class ScaledProblem {
 public:
  explicit ScaledProblem(const Eigenproblem& problem)
      : problem_(problem), mass_scale_(problem.mass.diagonal().mean()), null_(problem.null_space) {
    if (null_.rows() == 0) null_.resize(0, size());
    null_mass_ = multiply(null_, problem.mass);
    null_norms_ = multiply(null_mass_, transpose(null_)).diagonal();
  }

  Index size() const { return problem_.mass.rows(); }
  VectorXd mass(const VectorXd& x) const { return times(problem_.mass, x) / mass_scale_; }
  VectorXd solve(const VectorXd& x) const { return problem_.solve(x) * (mass_scale_ * problem_.shift); }

  VectorXd deflate(VectorXd x, const MatrixXd& found) const {
    x -= null_.transpose() * (null_mass_ * x).cwiseQuotient(null_norms_);
    if (found.cols() > 0) x -= found * (found.transpose() * mass(x));
    return x;
  }

  /// The lowest pairs that are orthogonal to the null space and to `found`.
  Eigenpairs lanczos(int count, const MatrixXd& found, unsigned seed) const {
    SpectraMap inverse{size(), [&](const VectorXd& x) { return deflate(solve(x), found); }};
    SpectraMap inner{size(), [&](const VectorXd& x) { return mass(x); }};
    Spectra::SymGEigsShiftSolver<SpectraMap, SpectraMap, Spectra::GEigsMode::ShiftInvert> solver(
        inverse, inner, count, std::max(2 * count + 1, 20), -1.0);
    const VectorXd start = deflate(generic_vector(size(), seed), found);
    solver.init(start.data());
    solver.compute(Spectra::SortRule::LargestMagn, max_restarts, eigen_tolerance, Spectra::SortRule::SmallestAlge);
    if (solver.info() != Spectra::CompInfo::Successful) {
      throw SolverError(fmt::format("the eigensolver did not converge in {} restarts", max_restarts));
    }
    return {solver.eigenvalues(), solver.eigenvectors()};
  }

  Eigenpairs dense(int count) const {
    const MatrixXd b = MatrixXd(problem_.mass) / mass_scale_;
    MatrixXd a(size(), size());
    for (Index j = 0; j < size(); ++j) a.col(j) = -mass(solve(b.col(j)));
    const Eigenpairs all = dense_eigenpairs(std::move(a), b);
    return {-all.values.segment(null_.rows(), count).array().inverse() - 1, all.vectors.middleCols(null_.rows(), count)};
  }

  Eigenpairs unscale(Eigenpairs pairs) const {
    pairs.values *= problem_.shift;
    pairs.vectors /= std::sqrt(mass_scale_);
    return pairs;
  }

 private:
  const Eigenproblem& problem_;
  double mass_scale_;
  SparseMatrix null_;
  SparseMatrix null_mass_;
  VectorXd null_norms_;
};

/// Keeps the lowest of both in `pairs`. False if that changes nothing.
bool merge_lower(Eigenpairs& pairs, const Eigenpairs& more) {
  const Index last = pairs.values.size() - 1;
  Index taken = 0;
  for (; taken < more.values.size() && more.values[taken] < pairs.values[last] * (1 - 100 * eigen_tolerance); ++taken) {
    Index place = last;
    for (; place > 0 && pairs.values[place - 1] > more.values[taken]; --place) {
      pairs.values[place] = pairs.values[place - 1];
      pairs.vectors.col(place) = pairs.vectors.col(place - 1);
    }
    pairs.values[place] = more.values[taken];
    pairs.vectors.col(place) = more.vectors.col(taken);
  }
  return taken > 0;
}

}  // namespace

Eigenpairs lowest_eigenpairs(const Eigenproblem& problem, int count, Multiplicities multiplicities) {
  constexpr int probe_count = 2;
  const ScaledProblem scaled(problem);
  const Index available = scaled.size() - problem.null_space.rows();
  if (count < 0 || count > available) {
    throw InputError(fmt::format("{} eigenpairs were asked for, but this mesh has {}", count, available));
  }
  if (count == 0) return {VectorXd(), MatrixXd(scaled.size(), 0)};
  const bool dense = available < 4 * Index{count} + 64;
  const auto size = static_cast<double>(scaled.size());
  require_memory(8 * size * (dense ? 5 * size : 5.0 * count), fmt::format("{} eigenvectors", count));
  if (dense) return scaled.unscale(scaled.dense(count));
  Eigenpairs pairs = scaled.lanczos(count, MatrixXd(scaled.size(), 0), 0);
  unsigned seed = 1;
  while (multiplicities == Multiplicities::in_full && merge_lower(pairs, scaled.lanczos(probe_count, pairs.vectors, seed))) ++seed;
  return scaled.unscale(std::move(pairs));
}

// Spectra restarts a Krylov space that closes early from a random vector, which would choose among equal eigenvectors at
// random; flat and symmetric meshes do just that. So this is plain Lanczos, restarted from its own Ritz vector.
VectorXd dominant_eigenvector(const LinearMap& map, const VectorXd& start) {
  const Index steps = std::min<Index>(start.size(), 40);
  MatrixXd basis(start.size(), steps);
  VectorXd ritz = start.normalized();
  for (int restart = 0; restart < max_restarts; ++restart) {
    MatrixXd projected = MatrixXd::Zero(steps, steps);
    basis.col(0) = ritz;
    for (Index k = 1; k <= steps; ++k) {
      VectorXd w = map(basis.col(k - 1));
      for (int pass = 0; pass < 2; ++pass) {
        const VectorXd along = basis.leftCols(k).transpose() * w;
        projected.row(k - 1).head(k) += along.transpose();
        w -= basis.leftCols(k) * along;
      }
      const Eigen::SelfAdjointEigenSolver<MatrixXd> small(projected.topLeftCorner(k, k));
      const VectorXd weights = small.eigenvectors().col(k - 1);
      const bool converged = w.norm() * std::abs(weights[k - 1]) <= eigen_tolerance * small.eigenvalues()[k - 1];
      if (converged || k == steps) ritz = (basis.leftCols(k) * weights).normalized();
      if (converged) return ritz.dot(start) < 0 ? VectorXd(-ritz) : ritz;
      if (k < steps) basis.col(k) = w.normalized();
    }
  }
  throw SolverError(fmt::format("the eigensolver did not converge in {} restarts", max_restarts));
}

VectorXd generic_vector(Index size, unsigned seed) {
  std::mt19937 random(seed);
  VectorXd vector(size);
  for (double& entry : vector) entry = (static_cast<double>(random()) + 0.5) / 2147483648.0 - 1;
  return vector;
}

}  // namespace subfield
