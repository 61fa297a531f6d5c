#pragma once

#include <functional>

#include "subfield/geometry/solvers/blas.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

using LinearMap = std::function<Eigen::VectorXd(const Eigen::VectorXd&)>;

/// A x = value B x, with A symmetric positive semidefinite and known only through a shifted solve.
struct Eigenproblem {
  /// B, positive definite.
  SparseMatrix mass;
  /// x -> (A + shift B)^-1 x.
  LinearMap solve;
  /// Positive, and of the order of the lowest nonzero eigenvalue.
  double shift = 0;
  /// The null space of A, one B-orthogonal vector per row.
  SparseMatrix null_space;
};

/// Lanczos can miss copies of a repeated eigenvalue.
/// For `in_full`, the search is repeated in what remains until it finds nothing lower.
enum class Multiplicities { in_full, as_found };

/// The `count` lowest eigenpairs outside the null space, with B-orthonormal vectors, by Lanczos (Spectra).
Eigenpairs lowest_eigenpairs(const Eigenproblem& problem, int count,
                             Multiplicities multiplicities = Multiplicities::in_full);

/// The unit eigenvector for the largest eigenvalue of a positive definite map.
/// Where that is repeated, it is the one nearest to `start`.
Eigen::VectorXd dominant_eigenvector(const LinearMap& map, const Eigen::VectorXd& start);

/// Fixed pseudo-random entries in (-1, 1), the same on every machine.
Eigen::VectorXd generic_vector(Eigen::Index size, unsigned seed = 0);

/// About the memory that `lowest_eigenpairs` takes for its vectors.
double eigenpair_bytes(double size, double count);

}  // namespace subfield
