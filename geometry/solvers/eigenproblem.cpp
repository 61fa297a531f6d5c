#include "subfield/geometry/solvers/eigenproblem.h"

#include <algorithm>
#include <random>

#include <Eigen/Eigenvalues>
#include <Spectra/SymGEigsShiftSolver.h>
#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double eigen_tolerance = 1e-10;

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

  /// Those that converge of the `count` lowest pairs that are orthogonal to the null space and to `found`.
  Eigenpairs lanczos(Index count, Index spare, const MatrixXd& found, unsigned seed) const {
    constexpr int restarts = 25;
    SpectraMap inverse{size(), [&](const VectorXd& x) { return deflate(solve(x), found); }};
    SpectraMap inner{size(), [&](const VectorXd& x) { return mass(x); }};
    Spectra::SymGEigsShiftSolver<SpectraMap, SpectraMap, Spectra::GEigsMode::ShiftInvert> solver(
        inverse, inner, count, std::min(2 * count + spare, size() - null_.rows() - found.cols()), -1.0);
    const VectorXd start = deflate(generic_vector(size(), seed), found);
    solver.init(start.data());
    solver.compute(Spectra::SortRule::LargestMagn, restarts, eigen_tolerance, Spectra::SortRule::SmallestAlge);
    return {solver.eigenvalues(), solver.eigenvectors()};
  }

  Eigenpairs dense(int count) const {
    const MatrixXd b = MatrixXd(problem_.mass) / mass_scale_;
    MatrixXd a(size(), size());
    for (Index j = 0; j < size(); ++j) a.col(j) = -mass(solve(b.col(j)));
    const Eigenpairs all = dense_eigenpairs(std::move(a), b);
    return {-all.values.segment(null_.rows(), count).array().inverse() - 1,
            all.vectors.middleCols(null_.rows(), count)};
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

/// Both, ascending.
Eigenpairs merged(const Eigenpairs& a, const Eigenpairs& b) {
  Eigenpairs all{VectorXd(a.values.size() + b.values.size()),
                 MatrixXd(a.vectors.rows(), a.values.size() + b.values.size())};
  for (Index i = 0, j = 0; i + j < all.values.size();) {
    const Index place = i + j;
    const bool from_a = j == b.values.size() || (i < a.values.size() && a.values[i] <= b.values[j]);
    all.values[place] = from_a ? a.values[i] : b.values[j];
    all.vectors.col(place) = from_a ? a.vectors.col(i++) : b.vectors.col(j++);
  }
  return all;
}

/// Runs Lanczos in what is orthogonal to the pairs found so far, until there are enough and the next one is no lower.
Eigenpairs search(const ScaledProblem& problem, Index count, Multiplicities multiplicities) {
  constexpr Index most_spare = 640;
  Eigenpairs found{VectorXd(), MatrixXd(problem.size(), 0)};
  Index spare = 20;
  for (unsigned seed = 0; found.values.size() < count || multiplicities == Multiplicities::in_full; ++seed) {
    const Eigenpairs more =
        problem.lanczos(std::max<Index>(1, count - found.values.size()), spare, found.vectors, seed);
    if (more.values.size() == 0) {
      if ((spare *= 2) > most_spare) throw SolverError("the eigensolver did not converge");
    } else if (found.values.size() >= count &&
               more.values[0] >= found.values[count - 1] * (1 - 100 * eigen_tolerance)) {
      break;
    }
    found = merged(found, more);
  }
  return {found.values.head(count), found.vectors.leftCols(count)};
}

/// A Krylov space for this many would be most of the whole space.
bool needs_all_pairs(double size, double count) { return size < 4 * count + 64; }

}  // namespace

double eigenpair_bytes(double size, double count) {
  return 8 * size * 5 * (needs_all_pairs(size, count) ? size : count);
}

Eigenpairs lowest_eigenpairs(const Eigenproblem& problem, int count, Multiplicities multiplicities) {
  const ScaledProblem scaled(problem);
  const Index available = scaled.size() - problem.null_space.rows();
  if (count < 0 || count > available) {
    throw InputError(fmt::format("{} eigenpairs were asked for, but this mesh has {}", count, available));
  }
  if (count == 0) return {VectorXd(), MatrixXd(scaled.size(), 0)};
  const bool dense = needs_all_pairs(static_cast<double>(available), count);
  require_memory(eigenpair_bytes(static_cast<double>(scaled.size()), count), fmt::format("{} eigenvectors", count));
  return scaled.unscale(dense ? scaled.dense(count) : search(scaled, count, multiplicities));
}

// Spectra restarts a Krylov space that closes early from a random vector, which would choose among equal eigenvectors
// at random; flat and symmetric meshes do just that. So this is plain Lanczos, restarted from its own Ritz vector.
VectorXd dominant_eigenvector(const LinearMap& map, const VectorXd& start) {
  constexpr int max_restarts = 500;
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
