#include "subfield/geometry/calculus/hodge.h"

#include "subfield/geometry/calculus/cohomology.h"
#include "subfield/geometry/calculus/harmonic.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

using Eigen::VectorXd;

std::vector<int> boundary_edges(const SparseMatrix& curl) {
  std::vector<int> edges;
  for (int e = 0; e < curl.rows(); ++e) {
    if (curl.row(e).nonZeros() == 0) edges.push_back(e);
  }
  return edges;
}

/// The boundary edges, and one edge of each closed component.
std::vector<int> pinned_edges(const SparseMatrix& curl, const SparseMatrix& closed) {
  std::vector<int> edges = boundary_edges(curl);
  for (int c = 0; c < closed.rows(); ++c) edges.push_back(SparseMatrix::InnerIterator(closed, c).index());
  return edges;
}

/// `x` less the multiple of `direction` on each component that makes its sum with `weights` zero there.
VectorXd balanced(const VectorXd& x, const SparseMatrix& components, const VectorXd& direction,
                  const VectorXd& weights) {
  const VectorXd excess =
      (components * weights.cwiseProduct(x)).cwiseQuotient(components * weights.cwiseProduct(direction));
  return x - direction.cwiseProduct(components.transpose() * excess);
}

}  // namespace

struct HodgeDecomposition::Solvers {
  Solvers(const Topology& mesh, const Masses& given)
      : masses(given),
        gradient(gradient_operator(mesh)),
        curl(curl_operator(mesh)),
        divergence(divergence_operator(mesh, masses.halfedge_forms)),
        components(component_indicators(mesh)),
        closed(closed_edge_indicators(mesh)),
        laplacian(multiply(divergence, gradient), component_vertices(mesh)),
        curl_squared(multiply(curl, transpose(curl)), pinned_edges(curl, closed)),
        harmonic(orthonormal_remainders(cohomology_generators(mesh, OnBoundary::free), masses.halfedge_forms, gradient,
                                        [&](Eigen::MatrixXd rhs) { return laplacian.solve_columns(std::move(rhs)); })) {
  }

  VectorXd without_mean(const VectorXd& function) const {
    const VectorXd ones = VectorXd::Ones(function.size());
    return balanced(function, components, ones, masses.vertices * ones);
  }

  Masses masses;
  SparseMatrix gradient;
  SparseMatrix curl;
  SparseMatrix divergence;
  SparseMatrix components;
  SparseMatrix closed;
  PinnedCholesky laplacian;
  /// curl curl^T, which inverts curl and its transpose without any mass.
  PinnedCholesky curl_squared;
  Eigen::MatrixXd harmonic;
};

HodgeDecomposition::HodgeDecomposition(const Topology& mesh, const Masses& masses) {
  if (masses.halfedge_forms.rows() != packed_size(mesh)) throw InputError("the masses are of another mesh");
  solvers_ = std::make_unique<Solvers>(mesh, masses);
}

HodgeDecomposition::~HodgeDecomposition() = default;

const Eigen::MatrixXd& HodgeDecomposition::harmonic_basis() const { return solvers_->harmonic; }

HodgeParts HodgeDecomposition::decompose(const VectorXd& form) const {
  const Solvers& s = *solvers_;
  if (form.size() != s.gradient.rows()) throw InputError("the form is of another mesh");
  HodgeParts parts;
  VectorXd potential = s.laplacian.solve(s.divergence * form);
  potential += s.laplacian.solve(s.divergence * (form - s.gradient * potential));
  parts.exact_potential = s.without_mean(potential);
  parts.exact = s.gradient * potential;
  parts.harmonic = s.harmonic * (s.harmonic.transpose() * (s.masses.halfedge_forms * (form - parts.exact)));
  parts.coexact = form - parts.exact - parts.harmonic;
  const VectorXd ones = VectorXd::Ones(s.curl.rows());
  parts.coexact_potential =
      balanced(s.curl_squared.solve(s.curl * (s.masses.halfedge_forms * parts.coexact)), s.closed, ones, ones);
  return parts;
}

VectorXd HodgeDecomposition::solve_poisson(const VectorXd& rhs) const {
  const Solvers& s = *solvers_;
  const HodgeParts parts = decompose(rhs);
  // The solution's coexact part has the curl c with M_E c = potential + constant.
  // On a closed component, c sums to zero.
  const PinnedCholesky edge_mass(s.masses.edges, boundary_edges(s.curl));
  const VectorXd ones = VectorXd::Ones(s.curl.rows());
  const VectorXd curl = balanced(edge_mass.solve(parts.coexact_potential), s.closed, edge_mass.solve(ones), ones);
  return s.gradient * s.laplacian.solve(s.masses.vertices * parts.exact_potential) +
         decompose(s.curl.transpose() * s.curl_squared.solve(curl)).coexact;
}

}  // namespace subfield
