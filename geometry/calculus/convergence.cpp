#include "subfield/geometry/calculus/convergence.h"

#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/hodge.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/cholesky.h"

namespace subfield {
namespace {

/// Measures forms on the finest level against the solution there.
class Reference {
 public:
  Reference(const TriangleMesh& fine, const Eigen::VectorXd& rhs)
      : masses_(fem_masses(fine)),
        curl_(curl_operator(fine)),
        to_vectors_(inverse_projection_operator(fine)),
        solution_(HodgeDecomposition(fine, masses_).solve_poisson(rhs)),
        sizes_(norms(solution_)) {
    constexpr double rounding = 1e-9;
    const double length = std::sqrt(total_area(fine));
    if (!(sizes_[0] > rounding * length * length * norms(rhs)[0]))
      throw InputError("the field is zero or harmonic, so the Poisson problem's solution is zero");
    // A gradient has no curl to be relative to.
    if (sizes_[2] * length < rounding * sizes_[0]) sizes_[2] = sizes_[0] / length;
  }

  void record(const Eigen::VectorXd& form, ErrorSeries& series) const {
    const Vec3 errors = norms(form - solution_).cwiseQuotient(sizes_);
    series.l2.push_back(errors[0]);
    series.max.push_back(errors[1]);
    series.curl.push_back(errors[2]);
  }

  /// The inner products of the solution with the columns.
  Eigen::VectorXd products_with(const SparseMatrix& forms) const {
    return forms.transpose() * (masses_.halfedge_forms * solution_);
  }

 private:
  Vec3 norms(const Eigen::VectorXd& form) const {
    const Eigen::VectorXd curl = curl_ * form;
    const Eigen::VectorXd vectors = to_vectors_ * form;
    return {std::sqrt(form.dot(masses_.halfedge_forms * form)),
            vectors.reshaped(3, vectors.size() / 3).colwise().norm().maxCoeff(),
            std::sqrt(curl.dot(masses_.edges * curl))};
  }

  Masses masses_;
  SparseMatrix curl_;
  SparseMatrix to_vectors_;
  Eigen::VectorXd solution_;
  Vec3 sizes_;
};

}  // namespace

ConvergenceStudy study_convergence(const TriangleMesh& cage, const DirectionalField& rhs, int levels) {
  if (levels < 2) throw InputError("a convergence study needs at least 2 levels");
  require_subdivision_fits(static_cast<double>(cage.face_count()) * rhs.n, levels, 6000);
  const TriangleMesh coarse = branched_cover(cage, rhs);
  const TriangleMesh fine = subdivide_cover(coarse, cage, levels);
  const Eigen::VectorXd coarse_rhs = cover_form(coarse, rhs);
  const SparseMatrix to_fine = subdivision_matrices(coarse, levels).halfedge_forms;
  const Reference reference(fine, to_fine * coarse_rhs);

  ConvergenceStudy study;
  for (int level = 0; level <= levels; ++level) {
    const TriangleMesh mesh = subdivide_cover(coarse, cage, level);
    const SubdivisionMatrices below = subdivision_matrices(coarse, level);
    study.masses = restricted_masses(mesh, below);
    study.solution = HodgeDecomposition(coarse, study.masses).solve_poisson(coarse_rhs);
    reference.record(to_fine * study.solution, study.truncated);
    if (level == levels) break;
    const SubdivisionMatrices above = subdivision_matrices(mesh, levels - level);
    const Eigen::VectorXd level_rhs = below.halfedge_forms * coarse_rhs;
    study.edge_length.push_back(mean_edge_length(mesh));
    const Masses restricted = restricted_masses(fine, above);
    reference.record(above.halfedge_forms * HodgeDecomposition(mesh, restricted).solve_poisson(level_rhs), study.shm);
    reference.record(
        above.halfedge_forms * Cholesky(restricted.halfedge_forms).solve(reference.products_with(above.halfedge_forms)),
        study.best);
    reference.record(above.halfedge_forms * HodgeDecomposition(mesh, fem_masses(mesh)).solve_poisson(level_rhs),
                     study.fem);
  }
  return study;
}

double convergence_rate(std::span<const double> lengths, std::span<const double> errors) {
  const auto logs = [](std::span<const double> values) -> Eigen::ArrayXd {
    return Eigen::Map<const Eigen::ArrayXd>(values.data(), std::ssize(values))
        .max(std::numeric_limits<double>::min())
        .log();
  };
  const Eigen::ArrayXd x = logs(lengths) - logs(lengths).mean();
  return (x * logs(errors)).sum() / x.square().sum();
}

}  // namespace subfield
