#include "subfield/geometry/applications/emd.h"

#include <fmt/format.h>

#include "subfield/geometry/applications/function_basis.h"
#include "subfield/geometry/calculus/cohomology.h"
#include "subfield/geometry/calculus/harmonic.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/geometry/solvers/sparse.h"

// The flow is handled turned by a right angle, so that its divergence is a curl and what is free in it is a gradient. A
// field is two numbers per face: its vector in the face's frame times the root of the area, so that the plain norm
// is the L2 norm.
namespace subfield {
namespace {

using Eigen::VectorXd;

VectorXd unit_mass(const TriangleMesh& mesh, const VectorXd& density, const char* name) {
  if (density.size() != mesh.vertex_count()) {
    throw InputError(fmt::format("the {} has {} values, but the fine mesh has {} vertices", name, density.size(),
                                 mesh.vertex_count()));
  }
  for (int v = 0; v < density.size(); ++v) {
    if (density[v] >= 0 && std::isfinite(density[v])) continue;
    const Vec3& p = mesh.position(v);
    throw InputError(fmt::format("the {} density is {:g} at ({:g}, {:g}, {:g}); it cannot be negative", name,
                                 density[v], p.x(), p.y(), p.z()));
  }
  const double mass = density.dot(vertex_areas(mesh));
  if (!std::isnormal(mass))
    throw InputError(fmt::format("the {} density is zero everywhere, so it cannot be scaled to mass 1", name));
  return density / mass;
}

/// Throws InputError unless the difference of the densities has no mass on any component.
void require_balance(const TriangleMesh& mesh, const VectorXd& difference) {
  constexpr double balanced = 1e-9;
  const Components components(mesh);
  const VectorXd surplus = component_indicators(mesh) * difference.cwiseProduct(vertex_areas(mesh));
  for (int c = 0; c < components.count(); ++c) {
    if (std::abs(surplus[c]) <= balanced) continue;
    throw InputError(fmt::format(
        "source and target differ by a mass of {:.3g} on component {}, which would have to jump between components",
        std::abs(surplus[c]), c));
  }
}

/// The least field with the curl `masses` and no part along the boundary.
VectorXd particular_field(const TriangleMesh& mesh, const Edges& edges, std::span<const EdgePair> flat,
                          const VectorXd& masses) {
  const SparseMatrix curl_transpose = sparse_rows(2 * std::ssize(flat), edges.count(), [&](int i, RowBuilder& row) {
    const int f = i / 2;
    for (int c = 0; c < 3; ++c)
      row.add(edges.of_halfedge[3 * f + c],
              -(i % 2 == 0 ? flat[f][c].real() : flat[f][c].imag()) / std::sqrt(mesh.area(f)));
  });
  std::vector<int> pinned;
  for (const int f : Components(mesh).first_face) pinned.push_back(edges.of_halfedge[3 * f]);
  return curl_transpose * PinnedCholesky(multiply(transpose(curl_transpose), curl_transpose), pinned).solve(masses);
}

/// The orthogonal projection onto the gradients of a basis.
class GradientProjector {
 public:
  GradientProjector(const SubdivisionSurface& surface, const BasisOptions& options, const SparseMatrix& gradient)
      : gradient_(gradient),
        transpose_(transpose(gradient)),
        basis_(surface, options, FunctionBasis::Role::potentials),
        gram_(basis_.reduce(multiply(transpose_, gradient))) {}

  VectorXd potential(const VectorXd& divergence) const {
    return basis_.expand(gram_.solve(basis_.restrict(divergence)));
  }
  VectorXd operator()(const VectorXd& field) const { return times(gradient_, potential(times(transpose_, field))); }

 private:
  const SparseMatrix& gradient_;
  SparseMatrix transpose_;
  FunctionBasis basis_;
  Cholesky gram_;
};

/// Minimizes the sum over the faces of root_area |field|, over `start` plus the range of `project`.
/// `start` is orthogonal to that range.
VectorXd admm(const VectorXd& start, const VectorXd& root_areas, const LinearMap& project,
              const TransportOptions& options, Transport& result) {
  constexpr double over_relaxation = 1.7;
  constexpr double imbalance = 3;
  const int faces = static_cast<int>(root_areas.size());
  VectorXd feasible = start;
  VectorXd shrunk = start;
  VectorXd dual = VectorXd::Zero(start.size());
  double threshold = start.norm() / root_areas.norm();  // 1 / rho
  result.converged = threshold == 0;
  for (int i = 0; i < options.iterations && !result.converged; ++i) {
    feasible = start + project(shrunk - dual);
    struct Norms {
      Eigen::Array4d squares = Eigen::Array4d::Zero();
    };
    const auto shrink = [&](int f, Norms& norms) {
      const Eigen::Vector2d before = shrunk.segment<2>(2 * f);
      const Eigen::Vector2d wanted = feasible.segment<2>(2 * f);
      const Eigen::Vector2d free = over_relaxation * wanted + (1 - over_relaxation) * before + dual.segment<2>(2 * f);
      const double cut = threshold * root_areas[f];
      const Eigen::Vector2d after = (1 - cut / std::max(cut, free.norm())) * free;
      shrunk.segment<2>(2 * f) = after;
      dual.segment<2>(2 * f) = free - after;
      norms.squares += Eigen::Array4d((wanted - after).squaredNorm(), wanted.squaredNorm(),
                                      (after - before).squaredNorm(), (free - after).squaredNorm());
    };
    Eigen::Array4d sums = Eigen::Array4d::Zero();
    for (const Norms& part : parallel_partials<Norms>(faces, shrink)) sums += part.squares;
    const double primal_residual = result.primal_residuals.emplace_back(std::sqrt(sums[0] / sums[1]));
    const double dual_residual = result.dual_residuals.emplace_back(std::sqrt(sums[2] / sums[3]));
    result.converged = std::max(primal_residual, dual_residual) <= options.tolerance;
    if (i % 10 != 9 || i > 500) continue;  // The penalty must settle for ADMM to converge.
    const double factor = primal_residual > imbalance * dual_residual   ? 0.5
                          : dual_residual > imbalance * primal_residual ? 2
                                                                        : 1;
    threshold *= factor;
    dual *= factor;
  }
  return feasible;
}

}  // namespace

SparseMatrix edge_divergence_operator(const TriangleMesh& mesh) {
  const Edges edges(mesh);
  return sparse_rows(edges.count(), mesh.halfedge_count(), [&](int e, RowBuilder& row) {
    for (const int h : {edges.owner[e], mesh.twin(edges.owner[e])}) {
      if (h < 0) continue;
      const Vec3 inward = mesh.normal(face_of(h)).cross(mesh.edge(h));
      for (int axis = 0; axis < 3; ++axis) row.add(3 * face_of(h) + axis, inward[axis]);
    }
  });
}

SparseMatrix edge_lumping_operator(const TriangleMesh& mesh) {
  const Edges edges(mesh);
  return transpose(sparse_rows(mesh.vertex_count(), edges.count(), [&](int v, RowBuilder& row) {
    mesh.for_each_outgoing(v, [&](int out) {
      const double half_share = mesh.area(face_of(out)) / 12;
      for (const int h : {out, prev(out)}) {
        const bool inner = mesh.twin(h) >= 0;
        row.add(edges.of_halfedge[inner ? h : mesh.twin(next(h)) >= 0 ? next(h) : prev(h)], half_share);
        row.add(edges.of_halfedge[inner ? h : mesh.twin(prev(h)) >= 0 ? prev(h) : next(h)], half_share);
      }
    });
  }));
}

Transport earth_movers_distance(const SubdivisionSurface& surface, const VectorXd& source, const VectorXd& target,
                                const TransportOptions& options) {
  const TriangleMesh& mesh = surface.fine;
  const Edges edges(mesh);
  const Buffer<EdgePair> flat = flat_triangles(mesh);
  const VectorXd source_density = unit_mass(mesh, source, "source");
  const VectorXd difference = source_density - unit_mass(mesh, target, "target");
  require_balance(mesh, difference);
  const VectorXd start = particular_field(mesh, edges, flat, edge_lumping_operator(mesh) * difference);
  const VectorXd root_areas = face_mass(mesh).diagonal().cwiseSqrt();
  const SparseMatrix from_form = sparse_rows(start.size(), start.size(), [&](int i, RowBuilder& row) {
    const EdgePair& t = flat[i / 2];
    const double scale = root_areas[i / 2] / t.determinant();
    row.add(i & ~1, scale * (i % 2 == 0 ? t.second.imag() : -t.second.real()));
    row.add(i | 1, scale * (i % 2 == 0 ? -t.first.imag() : t.first.real()));
  });
  const SparseMatrix gradient = multiply(from_form, gradient_operator(mesh));

  const GradientProjector gradients(surface, options.basis, gradient);
  const SparseMatrix generators = multiply(cohomology_generators(mesh, OnBoundary::zero), transpose(from_form));
  Eigen::MatrixXd harmonic(start.size(), 0);
  if (generators.rows() > 0) {
    const GradientProjector all_gradients(surface, {BasisOptions::Kind::full}, gradient);
    const auto potentials = [&](Eigen::MatrixXd columns) {
      for (auto column : columns.colwise()) column = all_gradients.potential(column);
      return columns;
    };
    harmonic = orthonormal_remainders(generators, diagonal_matrix(VectorXd::Ones(start.size())), gradient, potentials);
  }
  const auto project = [&](const VectorXd& field) {
    VectorXd part = gradients(field);
    if (harmonic.cols() > 0) part.noalias() += harmonic * (harmonic.transpose() * field);
    return part;
  };

  Transport result;
  const VectorXd field = admm(start, root_areas, project, options, result);
  Buffer<Vec3> vectors(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) {
    vectors[f] = FaceFrame(mesh, f).lift(Complex(field[2 * f + 1], -field[2 * f]) / root_areas[f]);
    result.distance += root_areas[f] * field.segment<2>(2 * f).norm();
  }
  result.flow = principal_matching(mesh, 1, vectors);
  return result;
}

}  // namespace subfield
