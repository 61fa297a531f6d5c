#include "subfield/geometry/calculus/spectrum.h"

#include "subfield/geometry/calculus/cohomology.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

/// By Weyl's law, eigenvalue k is near 4 pi k / area.
double lowest_eigenvalue_scale(const Masses& masses) { return 4 * pi / masses.vertices.sum(); }

Eigenpairs lowest_available(const Eigenproblem& problem, int count) {
  return lowest_eigenpairs(
      problem, static_cast<int>(std::min<Eigen::Index>(count, problem.mass.rows() - problem.null_space.rows())));
}

}  // namespace

Spectrum exact_spectrum(const Topology& mesh, const Masses& masses, int count) {
  const SparseMatrix gradient = gradient_operator(mesh);
  const double shift = lowest_eigenvalue_scale(masses);
  const Cholesky shifted(add(congruence(gradient, masses.halfedge_forms), masses.vertices, shift));
  const auto solve = [&](const Eigen::VectorXd& x) { return shifted.solve(x); };
  const Eigenpairs pairs = lowest_available({masses.vertices, solve, shift, component_indicators(mesh)}, count);
  return {pairs.values, pairs.vectors, gradient * pairs.vectors * pairs.values.cwiseSqrt().cwiseInverse().asDiagonal()};
}

// The unknown is the curl c on interior edges, with C M_gamma^-1 C^T M_E c = value c. Woodbury's identity turns the
// shifted solve into one with the sparse C^T M_E C + shift M_gamma, so that no mass is inverted.
Spectrum coexact_spectrum(const Topology& mesh, const Masses& masses, int count) {
  const SparseMatrix full_curl = curl_operator(mesh);
  std::vector<int> interior;
  for (int e = 0; e < full_curl.rows(); ++e) {
    if (full_curl.row(e).nonZeros() > 0) interior.push_back(e);
  }
  if (interior.empty())
    return {Eigen::VectorXd(), Eigen::MatrixXd(full_curl.rows(), 0), Eigen::MatrixXd(full_curl.cols(), 0)};
  const SparseMatrix pad = selection(full_curl.rows(), interior);
  const SparseMatrix curl = multiply(transpose(pad), full_curl);
  const SparseMatrix mass = congruence(pad, masses.edges);
  const double shift = lowest_eigenvalue_scale(masses) * std::max(1.0, count / 10.0);
  const Cholesky mass_solver(mass);
  const Cholesky shifted(add(congruence(curl, mass), masses.halfedge_forms, shift));
  const auto solve = [&](const Eigen::VectorXd& x) -> Eigen::VectorXd {
    return (mass_solver.solve(x) - curl * shifted.solve(curl.transpose() * x)) / shift;
  };
  // The components do not couple, so one solve gives the null vectors of all.
  const SparseMatrix null_space = multiply(multiply(closed_edge_indicators(mesh), pad),
                                           diagonal_matrix(mass_solver.solve(Eigen::VectorXd::Ones(mass.rows()))));
  const Eigenpairs pairs = lowest_available({mass, solve, shift, null_space}, count);

  Spectrum spectrum{pairs.values, pad * pairs.vectors, curl.transpose() * (mass * pairs.vectors)};
  for (int i = 0; i < pairs.values.size(); ++i) {
    spectrum.forms.col(i) =
        shifted.solve(spectrum.forms.col(i)) * ((pairs.values[i] + shift) / std::sqrt(pairs.values[i]));
  }
  return spectrum;
}

}  // namespace subfield
