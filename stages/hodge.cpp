#include "subfield/geometry/calculus/hodge.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/harmonic.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/pipeline/stage.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

struct CoverOperators {
  Masses masses;
  SparseMatrix subdivision;
};

/// Those of the field's cover: as stored, unless the operators were made for another matching.
CoverOperators operators_on_cover(const Record& operators, const TriangleMesh& cover, const TriangleMesh& fine,
                                  const DirectionalField& field) {
  if (field.n == 1) return {stored_masses(operators), get_matrix(operators, "/operators/subdivision/S_gamma")};
  if (operators.has("/field")) {
    const DirectionalField stored = get_field(operators, get_mesh(operators));
    if (stored.n == field.n && std::equal(stored.matching.begin(), stored.matching.end(), field.matching.begin())) {
      return {stored_masses(operators, "branched/restricted"), get_matrix(operators, "/operators/branched/S_gamma")};
    }
  }
  SubdivisionMatrices subdivision = subdivision_matrices(cover, stored_levels(operators));
  return {restricted_masses(fine, subdivision), taken(subdivision.halfedge_forms)};
}

/// Forms on a cover as F x 3 vectors, or F x N x 3.
class VectorWriter {
 public:
  VectorWriter(const TriangleMesh& cover, int n)
      : to_vectors_(inverse_cover_projection(cover, n)), shape_{cover.faces().size() / n, 3} {
    if (n > 1) shape_.insert(shape_.begin() + 1, n);
  }

  /// With `leading` extents first, if there are several forms.
  void put(Record& record, const std::string& path, const Eigen::MatrixXd& forms, Shape leading,
           const std::string& description) const {
    Buffer<double> values(to_vectors_.rows() * forms.cols());
    Eigen::Map<Eigen::MatrixXd> vectors(values.data(), to_vectors_.rows(), forms.cols());
    parallel_blocks(static_cast<int>(forms.cols()), 1,
                    [&](int i, int) { vectors.col(i).noalias() = to_vectors_ * forms.col(i); });
    leading.insert(leading.end(), shape_.begin(), shape_.end());
    put_numbers(record, path, std::move(values), leading, description);
  }

 private:
  SparseMatrix to_vectors_;
  Shape shape_;
};

Record run_hodge(StageContext& context) {
  const Record& operators = context.inputs[1];
  require_same_mesh(context.inputs[0], operators);
  const TriangleMesh cage = get_mesh(context.inputs[0]);
  const DirectionalField field = get_field(context.inputs[0], cage);
  const TriangleMesh cover = branched_cover(cage, field);
  const TriangleMesh fine = subdivide_cover(cover, cage, stored_levels(operators));
  const auto [masses, subdivision] = operators_on_cover(operators, cover, fine, field);
  const HodgeDecomposition hodge(cover, masses);
  const Eigen::VectorXd form = cover_form(cover, field);
  const HodgeParts parts = hodge.decompose(form);

  Record record = on_mesh_of(context.inputs[0]);
  put_field(record, field);
  record.copy(context.inputs[0], "/field/undefined_indices");
  const VectorWriter coarse_vectors(cover, field.n);
  const VectorWriter fine_vectors(fine, field.n);
  const SparseMatrix fine_divergence = divergence_operator(fine, halfedge_mass(fine));
  const SparseMatrix& mass = masses.halfedge_forms;
  const double whole = std::max(form.dot(mass * form), std::numeric_limits<double>::min());
  for (const auto& [name, part] :
       {std::pair{"exact", &parts.exact}, {"coexact", &parts.coexact}, {"harmonic", &parts.harmonic}}) {
    const Eigen::VectorXd refined = times(subdivision, *part);
    coarse_vectors.put(record, fmt::format("/hodge/{}", name), *part, {},
                       fmt::format("The {} part, per coarse face", name));
    fine_vectors.put(record, fmt::format("/hodge/fine/{}", name), refined, {},
                     fmt::format("The {} part, subdivided", name));
    put_vector(record, fmt::format("/hodge/fine/{}_divergence", name), fine_divergence * refined,
               "The fine mesh's div of it, per fine vertex (of the cover)");
    record.set_metric(fmt::format("{}_share", name), part->dot(mass * *part) / whole,
                      "Its share of the field's squared norm");
  }
  put_vector(record, "/hodge/exact_potential", parts.exact_potential,
             "Per vertex (of the cover): exact = d0_gamma times it");
  put_vector(record, "/hodge/coexact_potential", parts.coexact_potential,
             "Per edge (of the cover): M_gamma coexact = curl^T times it");
  const Eigen::MatrixXd& basis = hodge.harmonic_basis();
  coarse_vectors.put(record, "/hodge/harmonic_basis", basis, {static_cast<std::size_t>(basis.cols())},
                     "Harmonic fields, orthonormal in M_gamma");
  record.set_count("harmonic_dimension", basis.cols(), "Dimension of the harmonic fields (on the cover)");
  const double overlap =
      std::max({std::abs(parts.exact.dot(mass * parts.coexact)), std::abs(parts.exact.dot(mass * parts.harmonic)),
                std::abs(parts.coexact.dot(mass * parts.harmonic))});
  record.set_metric("orthogonality_error", overlap / whole,
                    "Largest inner product of two parts, over the field's squared norm");
  put_matrix(record, "/operators/P", cover_projection(cover, field.n),
             "From flattened vectors to the packed form (on the cover)");
  put_matrix(record, "/operators/M_gamma", mass, "The restricted mass in which the parts are orthogonal");
  put_matrix(record, "/operators/d0_gamma", gradient_operator(cover), "Gradient as a packed form");
  store_curl_operator(record, cage, field);
  return record;
}

Load hodge_load(const Parameters& /*parameters*/, Load input) {
  // Restricted masses reach farther than plain ones, and their factors fill more.
  const double solver_bytes = input.refinement > 1 ? 12000 : 3000;
  const double cover_faces = input.elements * input.width;
  // The cover has each loop on every sheet, and more for each singularity. A rough shape has about this many of those.
  const double singularities = std::min(2 * std::sqrt(input.elements), 300.0);
  const double harmonic_fields = input.width * input.loops + (input.width - 1) * singularities;
  return {.elements = input.elements,
          .width = input.width,
          .bytes = 1200 * cover_faces * input.refinement,
          .possible_bytes = solver_bytes * cover_faces + harmonic_bytes(cover_faces, harmonic_fields)};
}

}  // namespace

StageType hodge_stage() {
  return {.name = "hodge",
          .summary = "Splits a field into exact, coexact and harmonic parts under the restricted metric",
          .inputs = {"field", "operators"},
          .provides = {"mesh"},
          .headline = {"harmonic_dimension", "exact_share", "coexact_share", "harmonic_share"},
          .run = run_hodge,
          .load = hodge_load,
          .grows_with_loops = true};
}

}  // namespace subfield
