#include "subfield/geometry/calculus/hodge.h"

#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

/// Those of the field's cover: as stored, unless the operators were made for another matching.
StoredOperators::OnCover operators_on_cover(const StoredOperators& operators, const TriangleMesh& cover,
                                            const TriangleMesh& fine, const DirectionalField& field) {
  if (std::optional<StoredOperators::OnCover> stored = operators.on_cover_of(field)) return std::move(*stored);
  SubdivisionMatrices subdivision = subdivision_matrices(cover, operators.levels());
  return {restricted_masses(fine, subdivision), taken(subdivision.halfedge_forms)};
}

/// Gives forms on a cover as F x 3 vectors, or F x N x 3.
class VectorMaker {
 public:
  VectorMaker(const TriangleMesh& cover, int n)
      : to_vectors_(inverse_cover_projection(cover, n)), shape_{cover.faces().size() / n, 3} {
    if (n > 1) shape_.insert(shape_.begin() + 1, n);
  }

  /// With `leading` extents first, if there are several forms.
  FaceVectors operator()(const Eigen::MatrixXd& forms, Shape leading = {}) const {
    const auto vectors = std::make_shared<const Eigen::MatrixXd>(times_columns(to_vectors_, forms));
    leading.insert(leading.end(), shape_.begin(), shape_.end());
    return {{vectors, {vectors->data(), static_cast<std::size_t>(vectors->size())}}, leading};
  }

 private:
  SparseMatrix to_vectors_;
  Shape shape_;
};

Record run_hodge(StageContext& context) {
  const SurfaceField input = get_surface_field(context.inputs[0]);
  const StoredOperators operators(context.inputs[1]);
  require_same_mesh(context, input.mesh, operators.mesh);
  const DirectionalField& field = input.field;
  const TriangleMesh cover = branched_cover(input.mesh, field);
  const TriangleMesh fine = subdivide_cover(cover, input.mesh, operators.levels());
  const auto [masses, subdivision] = operators_on_cover(operators, cover, fine, field);
  const HodgeDecomposition hodge(cover, masses);
  const Eigen::VectorXd form = cover_form(cover, field);
  const HodgeParts parts = hodge.decompose(form);

  Record record = record_of(context, SurfaceField{input, field, input.undefined_indices});
  const VectorMaker coarse_vectors(cover, field.n);
  const VectorMaker fine_vectors(fine, field.n);
  const SparseMatrix fine_divergence = divergence_operator(fine, halfedge_mass(fine));
  const SparseMatrix& mass = masses.halfedge_forms;
  const double whole = std::max(form.dot(mass * form), std::numeric_limits<double>::min());
  const Eigen::MatrixXd& basis = hodge.harmonic_basis();
  HodgeResult result{{},
                     parts.exact_potential,
                     parts.coexact_potential,
                     coarse_vectors(basis, {static_cast<std::size_t>(basis.cols())})};
  for (const Eigen::VectorXd* part : {&parts.exact, &parts.coexact, &parts.harmonic}) {
    record.set_metric(fmt::format("{}_share", hodge_part_names.at(result.parts.size())),
                      part->dot(mass * *part) / whole, "Its share of the field's squared norm");
    const Eigen::VectorXd refined = times(subdivision, *part);
    result.parts.push_back({coarse_vectors(*part), fine_vectors(refined), fine_divergence * refined});
  }
  put_hodge(record, result);
  record.set_count("harmonic_dimension", basis.cols(), "Dimension of the harmonic fields (on the cover)");
  const double overlap =
      std::max({std::abs(parts.exact.dot(mass * parts.coexact)), std::abs(parts.exact.dot(mass * parts.harmonic)),
                std::abs(parts.coexact.dot(mass * parts.harmonic))});
  record.set_metric("orthogonality_error", overlap / whole,
                    "Largest inner product of two parts, over the field's squared norm");
  put_operator(record, "P", cover_projection(cover, field.n),
               "From flattened vectors to the packed form (on the cover)");
  put_operator(record, "M_gamma", mass, "The restricted mass in which the parts are orthogonal");
  put_operator(record, "d0_gamma", gradient_operator(cover), "Gradient as a packed form");
  put_operator(record, curl_recipe(input));
  return record;
}

}  // namespace

StageType hodge_stage() {
  return {.name = "hodge",
          .summary = "Splits a field into exact, coexact and harmonic parts under the restricted metric",
          .version = 2,
          .inputs = {"field", "operators"},
          .provides = {"mesh"},
          .headline = {"harmonic_dimension", "exact_share", "coexact_share", "harmonic_share"},
          .run = run_hodge,
          .cost = {12000, 11000}};
}

}  // namespace subfield
