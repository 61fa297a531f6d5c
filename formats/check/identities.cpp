#include "subfield/formats/check/identities.h"

#include <algorithm>
#include <array>
#include <limits>
#include <string_view>

#include "subfield/formats/content.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/calculus.h"
#include "subfield/formats/results/defining_operators.h"
#include "subfield/formats/results/results.h"
#include "subfield/formats/results/subdivision_operators.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/calculus/result_operators.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/eigenproblem.h"

namespace subfield {
namespace {

using Eigen::MatrixXd;

double error_over(double error, double size) { return error / std::max(size, std::numeric_limits<double>::min()); }

void require_same_shape(const MatrixXd& a, const MatrixXd& b) {
  if (a.rows() != b.rows() || a.cols() != b.cols())
    throw InputError("an operator does not fit the array that it gives");
}

double mismatch(const MatrixXd& got, const MatrixXd& wanted) {
  require_same_shape(got, wanted);
  return error_over((got - wanted).norm(), wanted.norm());
}

double inner_product(const MatrixXd& a, const MatrixXd& b) {
  require_same_shape(a, b);
  return a.cwiseProduct(b).sum();
}

/// A record's arrays and operators, as dense columns and what acts on them.
class Operands {
 public:
  explicit Operands(const Record& stored) : record(stored), mesh(get_mesh(stored)) {}

  /// The array at `path`, with this many columns.
  MatrixXd operator[](const std::string& path) const { return table(path, 1); }
  MatrixXd table(const std::string& path, Eigen::Index columns) const {
    const std::vector<double> values = record.series(path);
    if (!record.has(path) || (columns > 0 && std::ssize(values) % columns != 0))
      throw InputError("there is no " + path + " that fits");
    return Eigen::Map<const MatrixXd>(values.data(), columns, columns > 0 ? std::ssize(values) / columns : 0)
        .transpose();
  }
  MatrixXd vertices() const { return table("/mesh/vertices", 3); }
  MatrixXd vectors() const { return (*this)["/field/vectors"]; }
  DirectionalField field() const { return get_field(record, mesh); }

  MatrixXd operator()(const std::string& name, const MatrixXd& x) const { return apply_operator(record, name, x); }
  MatrixXd transposed(const std::string& name, const MatrixXd& x) const {
    const SparseMatrix matrix = get_operator(record, name);
    if (matrix.rows() != x.rows()) throw InputError(name + " does not fit what its transpose acts on");
    return matrix.transpose() * x;
  }
  MatrixXd solve(const std::string& name, const MatrixXd& x) const {
    const SparseMatrix matrix = get_operator(record, name);
    Cholesky cholesky;
    if (matrix.rows() != x.rows() || matrix.cols() != x.rows() || !cholesky.factor(matrix))
      throw InputError(name + " is no mass of what it acts on");
    return cholesky.solve_columns(x);
  }

  /// How far a figure is from the metric, over the larger of that and `scale`.
  double off_metric(const std::string& name, double figure, double scale = 0) const {
    const double stored = record.metric(name).value_or(std::numeric_limits<double>::quiet_NaN());
    return error_over(std::abs(figure - stored), std::max(stored, scale));
  }

  const Record& record;
  TriangleMesh mesh;
};

double selects_file_vertices(const Operands& o) {
  const Eigen::Index count = o["/source/vertex_to_mesh"].size();
  return mismatch(o("selection", Eigen::VectorXd::LinSpaced(count, 1, static_cast<double>(count))),
                  o["/source/vertices"].array() + 1);
}

double selects_original_vertices(const Operands& o) {
  return mismatch(o("selection", o.table("/decimation/original/mesh/vertices", 3)), o.vertices());
}

double measures_creases(const Operands& o) {
  return o.off_metric("crease_length", o("crease_d0", o.vertices()).rowwise().norm().sum());
}

double gives_next_level(const Operands& o) {
  const TriangleMesh fine = subdivide(o.mesh, {.levels = 1});
  return mismatch(o("S_V", o.vertices()),
                  Eigen::Map<const MatrixXd>(fine.positions().data()->data(), 3, fine.vertex_count()).transpose());
}

/// The cover numbers its edges in another way, so the norms are compared.
double gives_curl(const Operands& o) {
  const DirectionalField field = o.field();
  const SheetValues forms = packed_forms(o.mesh, field);
  return error_over(
      std::abs(o("curl", o.vectors()).norm() - on_all_sheets(sheet_curl_operator(o.mesh, field), forms).norm()),
      forms.norm());
}

double leaves_no_curl(const Operands& o) {
  const SheetValues forms = packed_forms(o.mesh, o.field());
  return error_over(on_all_sheets(get_operator(o.record, "factors/curl"), forms).norm(), forms.norm());
}

double gives_rosy_energy(const Operands& o) {
  const MatrixXd power = unit_power(o.mesh, o.field());
  return o.off_metric("energy", inner_product(power, o("connection_laplacian", power)), 1);
}

double gives_distortion(const Operands& o) {
  const MatrixXd j = o("jacobian", o.vectors());
  require_same_shape(j, MatrixXd(4 * o.mesh.face_count(), 1));
  double sum = 0;
  for (int f = 0; f < o.mesh.face_count(); ++f)
    sum += o.mesh.area(f) *
           std::min(distortion_cap, Jacobian{{j(4 * f), j(4 * f + 1)}, {j(4 * f + 2), j(4 * f + 3)}}.distortion());
  return o.off_metric("distortion_mean", sum / total_area(o.mesh));
}

double places_cones_on_grid(const Operands& o) {
  const MatrixXd places = o("cone_places", o.vectors());
  return error_over((places - places.array().round().matrix()).norm(), places.norm() + 1);
}

double subdivides_vertices_by_factors(const Operands& o) {
  return mismatch(
      through_vertex_factors(o.record, SubdivisionOperands(o.record).levels, o.table("/operands/mesh/vertices", 3)),
      o.vertices());
}

double subdivides_field_by_factors(const Operands& o) {
  const SubdivisionOperands given(o.record);
  if (!given.field) throw InputError("there is no /operands/field");
  return mismatch(through_form_factors(o.record, given.levels, packed_forms(given.cage.mesh, *given.field)),
                  packed_forms(o.mesh, o.field()));
}

double subdivides_field(const Operands& o) {
  const MatrixXd unguarded = o("S_gamma", o("P", o["/operands/field/vectors"]));
  const MatrixXd guard = o("guard", MatrixXd::Ones(1, 1));
  require_same_shape(unguarded, guard);
  // A file's vectors may have a part off their faces, which no operator sees.
  const DirectionalField field = o.field();
  DirectionalField product = field;
  const MatrixXd vectors = o("P_inv", unguarded + guard);
  require_same_shape(vectors, o.vectors());
  product.vectors = {nullptr, {reinterpret_cast<const Vec3*>(vectors.data()), field.vectors.size()}};
  return mismatch(packed_forms(o.mesh, product), packed_forms(o.mesh, field));
}

/// a b = c d, by their action on generic numbers.
double commutation(const Operands& o, const std::string& a, const std::string& b, const std::string& c,
                   const std::string& d) {
  const MatrixXd x = generic_vector(get_operator(o.record, b).cols());
  const MatrixXd one_way = o(a, o(b, x));
  const MatrixXd other_way = o(c, o(d, x));
  require_same_shape(one_way, other_way);
  return error_over((one_way - other_way).norm(), x.norm());
}

double commutes(const Operands& o) {
  return std::max(commutation(o, "fine/d0_gamma", "subdivision/S_V", "subdivision/S_gamma", "coarse/d0_gamma"),
                  commutation(o, "fine/curl", "subdivision/S_gamma", "subdivision/S_E", "coarse/curl"));
}

double commutes_on_cover(const Operands& o) {
  const std::string forms = has_operator(o.record, "S_gamma") ? "S_gamma" : "branched/S_gamma";
  return std::max(commutation(o, "branched/fine/d0_gamma", "branched/S_V", forms, "branched/d0_gamma"),
                  commutation(o, "branched/fine/curl", forms, "branched/S_E", "branched/curl"));
}

/// The gradients of u and of v that the field asks for.
MatrixXd wanted_gradients(const Operands& o) {
  return (map_gradient_operator(o.mesh, o.field().n) * o.vectors()).reshaped(o.mesh.halfedge_count(), 2);
}

/// What `name` makes of u and of v, less what is `wanted`. For N = 1 and 2, nothing is wanted of v.
MatrixXd missed_by_map(const Operands& o, const std::string& name, const MatrixXd& wanted) {
  MatrixXd reached = o(name, o.table("/parameterization/uv", 2));
  require_same_shape(reached, wanted);
  if (o.field().n <= 2) reached.col(1).setZero();
  return reached - wanted;
}

double gives_integration_error(const Operands& o) {
  const MatrixXd wanted = wanted_gradients(o);
  const MatrixXd missed =
      inverse_projection_operator(o.mesh) * missed_by_map(o, "corner_d0", projection_operator(o.mesh) * wanted);
  const SparseMatrix mass = vector_mass(o.mesh);
  return o.off_metric("integration_error",
                      std::sqrt(error_over(inner_product(missed, mass * missed), inner_product(wanted, mass * wanted))),
                      1);
}

double solves_poisson_problem(const Operands& o) {
  const MatrixXd wanted = wanted_gradients(o);
  const auto load = [&](const MatrixXd& gradients) {
    return o.transposed("seamless", o("M_X", gradients).reshaped()).norm();
  };
  return error_over(load(missed_by_map(o, "gradient", wanted)), load(wanted) + load(wanted.cwiseAbs()));
}

double gives_coverage(const Operands& o) {
  const MatrixXd sides = o("corner_d0", o.table("/atlas/uv", 2));
  double covered = 0;
  for (Eigen::Index row = 0; row + 1 < sides.rows(); row += 2)
    covered += std::abs(sides.block<2, 2>(row, 0).determinant()) / 2;
  return o.off_metric("coverage", covered);
}

double interpolates_quads(const Operands& o) {
  const MatrixXd reached = o("interpolation", o.table("/operands/mesh/vertices", 3));
  const MatrixXd offsets = o.table("/operands/quads/offsets", 3);
  require_same_shape(reached, offsets);
  return mismatch(reached + offsets, o.table("/quads/vertices", 3));
}

double interpolates_streamlines(const Operands& o) {
  return mismatch(o("interpolation", o.vertices()), o.table("/streamlines/points", 3));
}

double gives_exact_part(const Operands& o) {
  const MatrixXd exact = o("P", o["/hodge/exact"]);
  const MatrixXd gradient = o("d0_gamma", o["/hodge/exact_potential"]);
  require_same_shape(gradient, exact);
  return error_over((gradient - exact).norm(), o("P", o.vectors()).norm());
}

/// The two halves of the restricted Hodge Laplacian, on packed forms.
MatrixXd curl_part(const Operands& o, const MatrixXd& forms) {
  return o.transposed("coarse/curl", o("restricted/M_E", o("coarse/curl", forms)));
}
MatrixXd divergence_part(const Operands& o, const MatrixXd& forms) {
  return o.transposed("restricted/div", o.solve("restricted/M_V", o("restricted/div", forms)));
}

double has_eigenpairs(const Operands& o) {
  double worst = 0;
  for (const auto& [kind, laplacian] :
       {std::pair{"/spectrum/exact", &divergence_part}, {"/spectrum/coexact", &curl_part}}) {
    const MatrixXd values = o[std::string(kind) + "/values"];
    if (values.size() == 0) continue;
    const MatrixXd forms = o("coarse/P", o.table(std::string(kind) + "/fields", o.mesh.halfedge_count()).transpose());
    const MatrixXd images = laplacian(o, forms);
    const MatrixXd weighted = o("restricted/M_gamma", forms);
    require_same_shape(values, MatrixXd(forms.cols(), 1));
    for (int i = 0; i < values.size(); ++i)
      worst = std::max(worst, std::abs(inner_product(forms.col(i), images.col(i)) /
                                           inner_product(forms.col(i), weighted.col(i)) / values(i) -
                                       1));
  }
  return worst;
}

double gives_hodge_energy(const Operands& o) {
  const MatrixXd form = o("coarse/P", o.vectors());
  const double energy = inner_product(form, curl_part(o, form)) + inner_product(form, divergence_part(o, form));
  return o.off_metric("energy", energy, inner_product(form, o("restricted/M_gamma", form)) / total_area(o.mesh));
}

/// What is left is harmonic, and so orthogonal to the solution.
double solves_vector_poisson_problem(const Operands& o) {
  const MatrixXd solution = o["/convergence/solution"];
  const double energy =
      inner_product(solution, curl_part(o, solution)) + inner_product(solution, divergence_part(o, solution));
  return error_over(std::abs(energy - inner_product(solution, o("restricted/M_gamma", o("coarse/P", o.vectors())))),
                    energy);
}

double carries_source_to_target(const Operands& o) {
  const MatrixXd source = o("lumping", o["/emd/source"]);
  const MatrixXd target = o("lumping", o["/emd/target"]);
  const MatrixXd carried = o("div", o.vectors());
  require_same_shape(carried, source);
  return mismatch(carried + target, source);
}

double steps_to_values(const Operands& o) {
  const AdvectedFunction function = get_advected(o.record, o.mesh.positions().size());
  const MatrixXd values = o.table("/advection/values", o.mesh.vertex_count());
  if (values.rows() < 2) throw InputError("/advection/values has no later time");
  return mismatch(advect(get_advection_operators(o.record), values.row(0).transpose(), function.times.back(),
                         static_cast<int>(values.rows()) - 1),
                  values);
}

struct IdentityRule {
  /// With spaces between. If there are none, it is for all types.
  std::string_view stage_types;
  /// The operator without which it does not apply.
  const char* needs;
  const char* what;
  double (*error)(const Operands&);
};

constexpr auto identity_rules = std::to_array<IdentityRule>({
    {"import clean", "selection", "selection gives the file's vertices", selects_file_vertices},
    {"creases", "crease_d0", "crease_d0 gives the creases' length", measures_creases},
    {"cage", "S_V", "S_V gives the cage's next level", gives_next_level},
    {"decimation", "selection", "selection gives the vertices that were kept", selects_original_vertices},
    {"", "curl", "curl gives the field's curl", gives_curl},
    {"nrosy", "mass", "connection_laplacian gives the energy", gives_rosy_energy},
    {"curl_reduction field_choice quantization", "jacobian", "jacobian gives the distortion", gives_distortion},
    {"quantization", "cone_places", "cone_places gives whole numbers", places_cones_on_grid},
    {"subdivision", "factors/level_1/S_V", "the factors give the vertices", subdivides_vertices_by_factors},
    {"subdivision", "factors/W", "the factors give the field", subdivides_field_by_factors},
    {"subdivision", "guard", "P_inv (S_gamma P x + guard) is the field", subdivides_field},
    {"operators", "fine/curl", "subdivision commutes with gradient and curl", commutes},
    {"operators subdivision", "branched/fine/curl", "it commutes with them on the cover", commutes_on_cover},
    {"prolongation", "factors/curl", "the field has no curl", leaves_no_curl},
    {"parameterization param unwrap script", "corner_d0", "corner_d0 gives the integration error",
     gives_integration_error},
    {"parameterization", "seamless", "the map solves the Poisson problem", solves_poisson_problem},
    {"atlas", "corner_d0", "corner_d0 gives the coverage", gives_coverage},
    {"quadrangulation quads", "interpolation", "interpolation gives the quads' vertices", interpolates_quads},
    {"streamlines", "interpolation", "interpolation gives the streamlines' points", interpolates_streamlines},
    {"hodge", "d0_gamma", "the exact part is its potential's gradient", gives_exact_part},
    {"spectrum", "coarse/P", "the eigenvalues are their fields' Rayleigh quotients", has_eigenpairs},
    {"design", "coarse/P", "the restricted operators give the energy", gives_hodge_energy},
    {"convergence", "coarse/P", "the solution's energy is its work against the field", solves_vector_poisson_problem},
    {"emd", "lumping", "the flow carries the source to the target", carries_source_to_target},
    {"advection", "transport", "the operators carry the first values to the others", steps_to_values},
});

}  // namespace

std::vector<OperatorIdentity> operator_identities(const Record& record) {
  const Operands operands(record);
  const std::string type = record.text("stage_type");
  std::vector<OperatorIdentity> identities;
  for (const IdentityRule& rule : identity_rules) {
    const bool is_of_type = rule.stage_types.empty() || std::ranges::count(split(rule.stage_types, ' '), type) > 0;
    if (is_of_type && has_operator(record, rule.needs)) identities.push_back({rule.what, rule.error(operands)});
  }
  return identities;
}

}  // namespace subfield
