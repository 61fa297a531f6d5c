#include "subfield/formats/results/subdivision_operators.h"

#include <algorithm>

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

/// A Python call stores no factors, and the guard's are known only once the field is subdivided.
Record with_factors(Record record, const SubdivisionOperands& given) {
  if (has_operator(record, factor_name(0, "S_V"))) return record;
  SubdivisionReport report;
  if (given.field) {
    const bool guard = record.metric("guarded") == 1.0;
    steps::subdivision({given.cage, *given.field}, given.scheme,
                       {.levels = given.levels, .guard = guard, .keep_corrections = true}, &report);
  }
  put_subdivision_factors(record, report.corrections);
  return record;
}

/// Of a factor from a file, on all of its sheets, and those before it.
SparseMatrix times_factor(const Record& record, const std::string& name, int sheets, const SparseMatrix& before) {
  const SparseMatrix factor = get_operator(record, name);
  if (factor.cols() != before.rows()) throw InputError(fmt::format("/operators/{} does not fit its level", name));
  return multiply(with_all_sheets(factor, sheets), before);
}

SparseMatrix vertex_product(const Record& record, const SubdivisionOperands& given) {
  SparseMatrix product = diagonal_matrix(Eigen::VectorXd::Ones(given.cage.mesh.vertex_count()));
  for (int l = 0; l < given.levels; ++l) times_factor(record, factor_name(l, "S_V"), 1, product).swap(product);
  return product;
}

SparseMatrix form_product(const Record& record, const SubdivisionOperands& given) {
  const int n = given.field->n;
  SparseMatrix product = diagonal_matrix(Eigen::VectorXd::Ones(n * packed_size(given.cage.mesh)));
  times_factor(record, "factors/W", n, product).swap(product);
  for (int l = 0; l < given.levels; ++l) times_factor(record, factor_name(l, "S"), n, product).swap(product);
  return times_factor(record, "factors/W_inv", n, product);
}

/// All that the guard has added, as one column on the cover of the fine mesh: it is what becomes of a zero form.
SparseMatrix whole_guard(const Record& record, const SubdivisionOperands& given) {
  const SheetValues forms =
      through_form_factors(record, given.levels, SheetValues::Zero(packed_size(given.cage.mesh), given.field->n));
  return sparse_rows(forms.size(), 1,
                     [&](int i, RowBuilder& row) { row.add(0, forms(i % forms.rows(), i / forms.rows())); });
}

/// Those of Loop's scheme on the cover, under the names that the `operators` stage gives them, but for `S_gamma`.
void add_branched_recipes(const SubdivisionOperands& given, const DirectionalField& field,
                          std::vector<OperatorRecipe>& recipes) {
  const BranchedRecipes branched(given.cage.mesh, field, given.levels);
  recipes.insert(recipes.end(), branched.of_cage.begin(), branched.of_cage.end());
  recipes.insert(recipes.end(), branched.of_fine_mesh.begin(), branched.of_fine_mesh.end());
  std::ranges::find(recipes, "branched/S_gamma", &OperatorRecipe::name)->name = "S_gamma";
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
  const auto factored = on_first_call([=] { return with_factors(record, given); });
  std::vector<OperatorRecipe> recipes{
      {"S_V", "Subdivision of vertex functions, all levels in one", [=] { return vertex_product(factored(), given); }}};
  if (!given.field || !has(record, Part::field)) return recipes;
  const DirectionalField field = *given.field;
  const SurfaceField fine = get_surface_field(record);
  recipes.insert(recipes.end(), {{"P", "From the input's flattened vectors to the form that S_gamma takes",
                                  [=] { return cover_projection(branched_cover(given.cage.mesh, field), field.n); }},
                                 {"guard", "What the guard adds to the form that S_gamma gives, as one column",
                                  [=] { return whole_guard(factored(), given); }},
                                 {"P_inv", "From the form that S_gamma gives to /field/vectors flattened", [=] {
                                    return inverse_cover_projection(branched_cover(fine.mesh, fine.field), field.n);
                                  }}});
  if (given.scheme == Scheme::loop) {
    add_branched_recipes(given, field, recipes);
  } else {
    recipes.push_back({"S_gamma", "Catmull-Clark subdivision of curl-free packed forms on the cover, without the guard",
                       [=] { return form_product(factored(), given); }});
  }
  return recipes;
}

}  // namespace subfield
