#include "subfield/formats/results/operators.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/parts.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/calculus/restricted.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {
namespace {

const std::string operator_group = "/operators/";

void put_operator_table(Record& record, const std::string& group, const TriangleMesh& mesh) {
  const auto put = [&](const char* name, const SparseMatrix& matrix, const char* description) {
    put_operator(record, group + name, matrix, description);
  };
  put("d0", exterior_derivative_0(mesh),
      "Exterior derivative of vertex functions, E x V; its rows give the edges and their directions");
  put("d1", exterior_derivative_1(mesh), "Exterior derivative of 1-forms, F x E");
  put("A", edge_sum_operator(mesh), "Sum over each face's edges but its creases, F x E");
  put("P", projection_operator(mesh), "From vectors flattened face by face to packed halfedge forms, 2F x 3F");
  put("P_inv", inverse_projection_operator(mesh), "From packed halfedge forms to tangent vectors, 3F x 2F");
  put("U", unpacking_operator(mesh), "From a packed form to all three counter-clockwise halfedges, 3F x 2F");
  put("W", mean_curl_operator(mesh), "From a packed form to its mean 1-form and half its curl, 2E x 2F");
  put("W_inv", inverse_mean_curl_operator(mesh), "From a mean 1-form and half a curl to the packed form, 2F x 2E");
  put("d0_gamma", gradient_operator(mesh), "Gradient as a packed form, 2F x V");
  put("G_V", multiply(inverse_projection_operator(mesh), gradient_operator(mesh)), "Gradient as vectors, 3F x V");
  put("JG_E", rotated_cogradient(mesh), "Turned gradient of mid-edge functions that are zero on the boundary, 3F x E");
  put("curl", curl_operator(mesh), "Curl of a packed form, E x 2F: right halfedge minus left; boundary rows are zero");
  put("div", divergence_operator(mesh, halfedge_mass(mesh)), "d0_gamma^T M_gamma, V x 2F");
  put("M_V", vertex_mass(mesh), "A third of the area around each vertex");
  put("M_E", edge_mass(mesh), "Mass of integrated edge quantities: inverse diamond areas");
  put("M_F", face_mass(mesh), "Face areas");
  put("M_X", vector_mass(mesh), "Mass of vector fields, 3F x 3F");
  put("M_1", one_form_mass(mesh), "Hodge star of 1-forms: cotangent weights");
  put("M_gamma", halfedge_mass(mesh), "Mass of packed forms, P^-T M_X P^-1");
  put("L_V", vertex_laplacian(mesh), "Cotangent Laplacian, d0_gamma^T M_gamma d0_gamma");
  put("L_E", edge_laplacian(mesh), "curl M_gamma^-1 curl^T");
  put("L_1", one_form_laplacian(mesh), "Integrated Hodge Laplacian of 1-forms");
  put("L_gamma", hodge_laplacian(mesh),
      "Integrated Hodge Laplacian of packed forms, curl^T M_E curl + div^T M_V^-1 div");
}

}  // namespace

void put_restricted(Record& record, const std::string& group, const Topology& coarse, const Masses& masses) {
  put_operator(record, group + "M_V", masses.vertices, "S_V^T M_V S_V, of the fine mesh's M_V");
  put_operator(record, group + "M_E", masses.edges, "S_E^T M_E S_E, of the fine mesh's M_E");
  put_operator(record, group + "M_gamma", masses.halfedge_forms,
               "S_gamma^T M_gamma S_gamma, of the fine mesh's M_gamma");
  put_operator(record, group + "L_V", congruence(gradient_operator(coarse), masses.halfedge_forms),
               "d0_gamma^T M_gamma d0_gamma, with the restricted mass");
  put_operator(record, group + "div", divergence_operator(coarse, masses.halfedge_forms),
               "d0_gamma^T M_gamma, with the restricted mass");
}

void put_operator(Record& record, const std::string& name, SparseMatrix matrix, const std::string& description) {
  put_matrix(record, operator_group + name, taken(matrix), description);
}

SparseMatrix get_operator(const Record& record, const std::string& name) {
  return get_matrix(record, operator_group + name);
}

std::vector<std::string> operator_names(const Record& record) {
  std::vector<std::string> names;
  for (const std::string& path : matrix_paths(record)) {
    if (path.starts_with(operator_group)) names.push_back(path.substr(operator_group.size()));
  }
  return names;
}

bool has_operator(const Record& record, const std::string& name) { return record.has(operator_group + name); }

Eigen::MatrixXd apply_operator(const Record& record, const std::string& name, const Eigen::MatrixXd& columns) {
  const SparseMatrix matrix = get_operator(record, name);
  if (matrix.cols() != columns.rows())
    throw InputError(fmt::format("{}{} has {} columns, but acts on {} numbers", operator_group, name, matrix.cols(),
                                 columns.rows()));
  return matrix * columns;
}

OperatorRecipe curl_recipe(const SurfaceField& field) {
  return {"curl", "Curl on each edge and sheet, NE x 3NF, of /field/vectors flattened; boundary rows are zero",
          [=] { return vector_curl_operator(field.mesh, field.field); }};
}

OperatorRecipe gradient_recipe(const TriangleMesh& mesh) {
  return {"gradient", "From u or v per corner to its gradient per face, 3F x 3F",
          [=] { return corner_gradient_operator(mesh); }};
}

OperatorRecipe vector_mass_recipe(const TriangleMesh& mesh) {
  return {"M_X", "Mass of vector fields, in which the Poisson problem is posed", [=] { return vector_mass(mesh); }};
}

void put_operators(Record& record, const TriangleMesh& cage, int levels, bool with_fine) {
  put_operator_table(record, "coarse/", cage);
  SubdivisionMatrices s = subdivision_matrices(cage, levels);
  const TriangleMesh fine = subdivide(cage, {.levels = levels});
  if (with_fine) put_operator_table(record, "fine/", fine);
  put_restricted(record, "restricted/", cage, restricted_masses(fine, s));
  put_operator(record, "subdivision/S_V", taken(s.vertices),
               "Subdivision of vertex functions (Loop), all levels in one");
  put_operator(record, "subdivision/S_1", taken(s.one_forms), "Subdivision of 1-forms, all levels in one");
  put_operator(record, "subdivision/S_E", taken(s.edges),
               "Subdivision of integrated edge quantities, all levels in one");
  put_operator(record, "subdivision/S_F", taken(s.faces),
               "Subdivision of integrated face quantities (half-box spline), all levels in one");
  put_operator(record, "subdivision/S_gamma", taken(s.halfedge_forms),
               "Subdivision of packed halfedge forms, all levels in one");
  record.set_count("levels", levels, "Levels from which the masses are restricted");
  record.set_count("fine_faces", fine.face_count(), "Faces at that level");
}

BranchedRecipes::BranchedRecipes(const TriangleMesh& cage, const DirectionalField& field, int levels)
    : cover(branched_cover(cage, field)),
      fine_cover(on_first_call([=, mesh = cover] { return subdivide_cover(mesh, cage, levels); })),
      subdivision(on_first_call([=, mesh = cover] { return subdivision_matrices(mesh, levels); })),
      of_cage{{"branched/d0_gamma", "Branched gradient of functions on the cover's vertices",
               [mesh = cover] { return gradient_operator(mesh); }},
              {"branched/curl", "Branched curl of a packed form on the cover",
               [mesh = cover] { return curl_operator(mesh); }},
              {"branched/S_V", "Branched subdivision of functions on the cover's vertices, all levels in one",
               [s = subdivision] { return s().vertices; }},
              {"branched/S_E", "Branched subdivision of curl on the cover's edges, all levels in one",
               [s = subdivision] { return s().edges; }},
              {"branched/S_gamma",
               "Branched subdivision of packed forms on the cover, all levels in one, without the guard",
               [s = subdivision] { return s().halfedge_forms; }}},
      of_fine_mesh{{"branched/fine/d0_gamma", "Branched gradient on the cover of the fine mesh",
                    [fine = fine_cover] { return gradient_operator(fine()); }},
                   {"branched/fine/curl", "Branched curl on the cover of the fine mesh",
                    [fine = fine_cover] { return curl_operator(fine()); }}} {}

void put_branched_operators(Record& record, const TriangleMesh& cage, const DirectionalField& field, int levels,
                            bool with_fine) {
  const std::string group = "branched/";
  const BranchedRecipes branched(cage, field, levels);
  const TriangleMesh& cover = branched.cover;
  put_operator(
      record, group + "P", cover_projection(cover, field.n),
      "From /field/vectors flattened to the packed form on the cover, whose face k F + f is sheet k of face f");
  put_operator(record, group + "P_inv", inverse_cover_projection(cover, field.n),
               "From a packed form on the cover to flattened vectors");
  put_operator(record, group + "div", divergence_operator(cover, halfedge_mass(cover)), "Branched d0_gamma^T M_gamma");
  put_restricted(record, group + "restricted/", cover,
                 restricted_masses(branched.fine_cover(), branched.subdivision()));
  for (const OperatorRecipe& recipe : branched.of_cage) put_operator(record, recipe);
  if (!with_fine) return;
  for (const OperatorRecipe& recipe : branched.of_fine_mesh) put_operator(record, recipe);
}

StoredOperators::StoredOperators(const Record& record) : Surface(get_surface(record)), record_(record) {}

int StoredOperators::levels() const {
  return record_.require("/metrics/levels", Dataset::Type::int32, {}).as<int>()[0];
}

Masses StoredOperators::masses_in(const std::string& group) const {
  return {get_operator(record_, group + "M_V"), get_operator(record_, group + "M_E"),
          get_operator(record_, group + "M_gamma")};
}

SubdivisionSurface StoredOperators::subdivision_surface() const {
  return {mesh, subdivide(mesh, {.levels = levels()}), get_operator(record_, "subdivision/S_V")};
}

std::optional<StoredOperators::OnCover> StoredOperators::on_cover_of(const DirectionalField& field) const {
  if (field.n == 1) return OnCover{masses(), get_operator(record_, "subdivision/S_gamma")};
  if (!has(record_, Part::field)) return std::nullopt;
  const DirectionalField own = get_field(record_, mesh);
  if (own.n != field.n || !std::ranges::equal(own.matching, field.matching)) return std::nullopt;
  return OnCover{masses_in("branched/restricted/"), get_operator(record_, "branched/S_gamma")};
}

void StoredOperators::copy_to(Record& record, const std::string& name) const {
  record.copy(record_, operator_group + name);
}

}  // namespace subfield
