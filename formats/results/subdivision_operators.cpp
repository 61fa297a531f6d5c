#include "subfield/formats/results/subdivision_operators.h"

#include <memory>

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/factors.h"
#include "subfield/geometry/subdivision/matrices.h"

namespace subfield {
namespace {

Record operands_of(const Record& record) {
  Record operands;
  operands.copy_below(record, path_of(Part::operands), "");
  return operands;
}

/// `level` counts from 0.
std::string factor_name(int level, const char* name) { return fmt::format("factors/level_{}/{}", level + 1, name); }

std::deque<SparseMatrix> vertex_factors(const SubdivisionOperands& given) {
  if (given.scheme == Scheme::loop) return loop_vertex_factors(given.cage.mesh, given.levels);
  return catmull_clark_vertex_factors(given.cage.mesh, *given.cage.all_polygons(), given.levels);
}

FormFactors form_factors(const SubdivisionOperands& given, const DirectionalField& field,
                         std::span<const Buffer<Complex>> corrections) {
  if (given.scheme == Scheme::loop) return loop_form_factors(given.cage.mesh, field, given.levels, corrections);
  return catmull_clark_form_factors(given.cage.mesh, *given.cage.all_polygons(), field, given.levels, corrections);
}

void put_form_factors(Record& record, FormFactors& factors, Scheme scheme) {
  const bool is_loop = scheme == Scheme::loop;
  put_operator(record, "factors/W", taken(factors.from_forms),
               is_loop ? "From the packed forms of /operands to their mean, and half of any curl, in one copy"
                       : "From the packed forms of /operands to their values on the polygons' sides, in one copy");
  for (int l = 0; l < std::ssize(factors.levels); ++l) {
    put_operator(record, factor_name(l, "S"), taken(factors.levels[l]),
                 is_loop ? "One level of the branched S_1, and of S_E for any curl, in one copy"
                         : "One level of Catmull-Clark on the sides, in one copy");
    if (!factors.guards.empty())
      put_operator(record, factor_name(l, "guard"), taken(factors.guards[l]),
                   "What the guard adds after that, with a column per sheet");
  }
  put_operator(record, "factors/W_inv", taken(factors.to_forms),
               "From the last level to the packed forms of /field, in one copy");
}

SparseMatrix vertex_product(const SubdivisionOperands& given) {
  SparseMatrix product = diagonal_matrix(Eigen::VectorXd::Ones(given.cage.mesh.vertex_count()));
  for (const SparseMatrix& factor : vertex_factors(given)) multiply(factor, product).swap(product);
  return product;
}

SparseMatrix form_product(const FormFactors& factors, int n) {
  SparseMatrix product = with_all_sheets(factors.from_forms, n);
  for (const SparseMatrix& factor : factors.levels) multiply(with_all_sheets(factor, n), product).swap(product);
  return multiply(with_all_sheets(factors.to_forms, n), product);
}

/// All that the guard has added, as one column on the cover of the fine mesh.
SparseMatrix whole_guard(const SubdivisionOperands& given, const DirectionalField& field, bool guard) {
  const SubdivisionOptions options{.levels = given.levels, .guard = guard, .keep_corrections = true};
  SubdivisionReport report;
  steps::subdivision({given.cage, field}, given.scheme, options, &report);
  const FormFactors factors = form_factors(given, field, report.corrections);
  SheetValues sum = SheetValues::Zero(factors.from_forms.rows(), field.n);
  for (int l = 0; l < given.levels; ++l) {
    sum = on_all_sheets(factors.levels[l], sum);
    if (!factors.guards.empty()) sum += factors.guards[l];
  }
  const SheetValues forms = on_all_sheets(factors.to_forms, sum);
  return sparse_rows(forms.size(), 1,
                     [&](int i, RowBuilder& row) { row.add(0, forms(i % forms.rows(), i / forms.rows())); });
}

/// Those of Loop's scheme on the cover, whose elements are numbered as for the `operators` stage.
void add_branched_recipes(const SubdivisionOperands& given, const DirectionalField& field,
                          std::vector<OperatorRecipe>& recipes) {
  const TriangleMesh cover = branched_cover(given.cage.mesh, field);
  const auto fine = [=] { return subdivide_cover(cover, given.cage.mesh, given.levels); };
  const auto made = std::make_shared<std::optional<SubdivisionMatrices>>();
  const auto matrices = [=]() -> const SubdivisionMatrices& {
    return *made ? **made : made->emplace(subdivision_matrices(cover, given.levels));
  };
  recipes.insert(
      recipes.end(),
      {{"S_gamma", "Branched subdivision of packed halfedge forms on the cover, without the guard",
        [=] { return matrices().halfedge_forms; }},
       {"branched/S_V", "Branched subdivision of functions on the cover's vertices, all levels in one",
        [=] { return matrices().vertices; }},
       {"branched/S_E", "Branched subdivision of curl on the cover's edges, all levels in one",
        [=] { return matrices().edges; }},
       {"branched/d0_gamma", "Branched gradient on the cover of the cage", [=] { return gradient_operator(cover); }},
       {"branched/curl", "Branched curl of a packed form on the cover of the cage",
        [=] { return curl_operator(cover); }},
       {"branched/fine/d0_gamma", "Branched gradient on the cover of the fine mesh",
        [=] { return gradient_operator(fine()); }},
       {"branched/fine/curl", "Branched curl of a packed form on the cover of the fine mesh",
        [=] { return curl_operator(fine()); }}});
}

}  // namespace

void put_cage_operands(Record& record, const Record& cage) {
  for (const Part part : {Part::mesh, Part::polygons, Part::field})
    record.copy_below(cage, path_of(part), std::string(path_of(Part::operands)) + path_of(part));
}

SubdivisionOperands::SubdivisionOperands(const Record& record) : cage(get_surface(operands_of(record))) {
  if (const Record operands = operands_of(record); has(operands, Part::field)) field = get_field(operands, cage.mesh);
  const Surface fine = get_surface(record);
  if (fine.catmull_clark_levels > cage.catmull_clark_levels) scheme = Scheme::catmull_clark;
  levels = scheme == Scheme::loop ? fine.mesh.levels() - cage.mesh.levels()
                                  : fine.catmull_clark_levels - cage.catmull_clark_levels;
  if (levels < 0) throw InputError("/operands is not the cage of /mesh");
}

void put_subdivision_factors(Record& record, std::span<const Buffer<Complex>> corrections) {
  const SubdivisionOperands given(record);
  std::deque<SparseMatrix> vertices = vertex_factors(given);
  for (int l = 0; l < given.levels; ++l)
    put_operator(record, factor_name(l, "S_V"), taken(vertices[l]), "One level of the subdivision of vertex functions");
  if (!given.field) return;
  FormFactors forms = form_factors(given, *given.field, corrections);
  put_form_factors(record, forms, given.scheme);
}

Eigen::MatrixXd through_vertex_factors(const Record& record, int levels, Eigen::MatrixXd vertices) {
  for (int l = 0; l < levels; ++l) vertices = apply_operator(record, factor_name(l, "S_V"), vertices);
  return vertices;
}

SheetValues through_form_factors(const Record& record, int levels, const SheetValues& forms) {
  SheetValues values = on_all_sheets(get_operator(record, "factors/W"), forms);
  for (int l = 0; l < levels; ++l) {
    values = on_all_sheets(get_operator(record, factor_name(l, "S")), values);
    if (!has_operator(record, factor_name(l, "guard"))) continue;
    const SparseMatrix guard = get_operator(record, factor_name(l, "guard"));
    if (guard.rows() != values.rows() || guard.cols() != values.cols())
      throw InputError("a guard does not fit its level");
    values += guard;
  }
  return on_all_sheets(get_operator(record, "factors/W_inv"), values);
}

std::vector<OperatorRecipe> explicit_subdivision_operators(const Record& record) {
  const SubdivisionOperands given(record);
  std::vector<OperatorRecipe> recipes{
      {"S_V", "Subdivision of vertex functions, all levels in one", [=] { return vertex_product(given); }}};
  if (!given.field || !has(record, Part::field)) return recipes;
  const DirectionalField field = *given.field;
  const SurfaceField fine = get_surface_field(record);
  const bool guard = record.metric("guarded") == 1.0;
  recipes.insert(recipes.end(), {{"P", "From the input's flattened vectors to the form that S_gamma takes",
                                  [=] { return cover_projection(branched_cover(given.cage.mesh, field), field.n); }},
                                 {"guard", "What the guard adds to the form that S_gamma gives, as one column",
                                  [=] { return whole_guard(given, field, guard); }},
                                 {"P_inv", "From the form that S_gamma gives to /field/vectors flattened", [=] {
                                    return inverse_cover_projection(branched_cover(fine.mesh, fine.field), field.n);
                                  }}});
  if (given.scheme == Scheme::loop) {
    add_branched_recipes(given, field, recipes);
  } else {
    recipes.push_back({"S_gamma", "Catmull-Clark subdivision of curl-free packed forms on the cover, without the guard",
                       [=] { return form_product(form_factors(given, field, {}), field.n); }});
  }
  return recipes;
}

}  // namespace subfield
