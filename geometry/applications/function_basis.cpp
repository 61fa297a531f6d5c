#include "subfield/geometry/applications/function_basis.h"

#include "subfield/geometry/calculus/cohomology.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {
namespace {

using Role = FunctionBasis::Role;

/// The hat functions of the role.
SparseMatrix hat_functions(const Topology& mesh, Role role) {
  const Components components(mesh);
  const std::vector<int> lowest = component_vertices(mesh);
  return selection(mesh.vertex_count(), parallel_filter(mesh.vertex_count(), [&](int v) {
                     const int c = components.of_vertex[v];
                     return role == Role::functions || (components.closed[c] ? v != lowest[c] : !mesh.on_boundary(v));
                   }));
}

Eigen::MatrixXd eigenfunctions(const TriangleMesh& mesh, int count, Role role) {
  const SparseMatrix pad = selection(mesh.vertex_count(), parallel_filter(mesh.vertex_count(), [&](int v) {
                                       return role == Role::functions || !mesh.on_boundary(v);
                                     }));
  const Components components(mesh);
  std::vector<int> with_constant;
  for (int c = 0; c < components.count(); ++c) {
    if (role == Role::functions || components.closed[c]) with_constant.push_back(c);
  }
  const SparseMatrix constants =
      multiply(transpose(selection(components.count(), with_constant)), component_indicators(mesh));
  const SparseMatrix mass = congruence(pad, vertex_mass(mesh));
  const Eigen::Index kept_constants = role == Role::functions ? constants.rows() : 0;
  const Eigen::Index waves = std::clamp<Eigen::Index>(count - kept_constants, 0, pad.cols() - constants.rows());

  Eigen::MatrixXd basis(mesh.vertex_count(), kept_constants + waves);
  basis.leftCols(kept_constants) = constants.topRows(kept_constants).transpose();
  if (waves == 0) return basis;
  const double shift = 4 * pi / mass.sum();
  const Cholesky shifted(add(congruence(pad, vertex_laplacian(mesh)), mass, shift));
  const Eigenproblem problem{mass, [&](const Eigen::VectorXd& x) { return shifted.solve(x); }, shift,
                             multiply(constants, pad)};
  basis.rightCols(waves) = pad * lowest_eigenpairs(problem, static_cast<int>(waves), Multiplicities::as_found).vectors;
  return basis;
}

/// The sum of `term(begin, count)` over blocks of rows, in parallel.
template <class Result, class Term>
Result sum_over_rows(Eigen::Index rows, Result sum, const Term& term) {
  const int block = static_cast<int>(rows / 16) + 1;
  std::vector<Result> parts((rows + block - 1) / block);
  parallel_blocks(static_cast<int>(rows), block,
                  [&](int begin, int end) { parts[begin / block] = term(begin, end - begin); });
  for (const Result& part : parts) sum += part;
  return sum;
}

}  // namespace

SubdivisionSurface subdivision_surface(const TriangleMesh& cage, int levels) {
  return {cage, subdivide(cage, {.levels = levels}), loop_matrix(cage, levels)};
}

FunctionBasis::FunctionBasis(const SubdivisionSurface& surface, const BasisOptions& options, Role role) {
  switch (options.kind) {
    case BasisOptions::Kind::shm:
      if (role == Role::functions) sparse_ = &surface.loop;
      if (role == Role::potentials) own_ = multiply(surface.loop, hat_functions(surface.cage, role));
      break;
    case BasisOptions::Kind::full:
      own_ = hat_functions(surface.fine, role);
      break;
    case BasisOptions::Kind::spectral:
      dense_ = eigenfunctions(surface.fine, options.eigenfunctions, role);
      break;
  }
}

Eigen::VectorXd FunctionBasis::expand(const Eigen::VectorXd& x) const {
  if (dense_.rows() == 0) return times(*sparse_, x);
  Eigen::VectorXd y(dense_.rows());
  parallel_blocks(static_cast<int>(y.size()), default_block, [&](int begin, int end) {
    y.segment(begin, end - begin).noalias() = dense_.middleRows(begin, end - begin) * x;
  });
  return y;
}

Eigen::VectorXd FunctionBasis::restrict(const Eigen::VectorXd& y) const {
  if (dense_.rows() == 0) return sparse_->transpose() * y;
  return sum_over_rows<Eigen::VectorXd>(y.size(), Eigen::VectorXd::Zero(size()),
                                        [&](int begin, int count) -> Eigen::VectorXd {
                                          return dense_.middleRows(begin, count).transpose() * y.segment(begin, count);
                                        });
}

SparseMatrix FunctionBasis::reduce(const SparseMatrix& a) const {
  if (dense_.rows() == 0) return congruence(*sparse_, a);
  const auto term = [&](int begin, int count) -> Eigen::MatrixXd {
    const decltype(dense_) image = a.middleRows(begin, count) * dense_;
    return dense_.middleRows(begin, count).transpose() * image;
  };
  return sum_over_rows<Eigen::MatrixXd>(a.rows(), Eigen::MatrixXd::Zero(size(), size()), term).sparseView(0, 0);
}

}  // namespace subfield
