#include "subfield/geometry/calculus/operators.h"

#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/calculus/restricted.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

void store_table(Record& record, const std::string& group, const TriangleMesh& mesh) {
  const auto put = [&](const char* name, const SparseMatrix& matrix, const char* description) {
    put_matrix(record, group + name, matrix, description);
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

void store_restricted(Record& record, const std::string& group, const Topology& coarse, const Masses& masses) {
  put_matrix(record, group + "M_V", masses.vertices, "S_V^T M_V S_V, of the fine mesh's M_V");
  put_matrix(record, group + "M_E", masses.edges, "S_E^T M_E S_E, of the fine mesh's M_E");
  put_matrix(record, group + "M_gamma", masses.halfedge_forms, "S_gamma^T M_gamma S_gamma, of the fine mesh's M_gamma");
  put_matrix(record, group + "L_V", congruence(gradient_operator(coarse), masses.halfedge_forms),
             "d0_gamma^T M_gamma d0_gamma, with the restricted mass");
  put_matrix(record, group + "div", divergence_operator(coarse, masses.halfedge_forms),
             "d0_gamma^T M_gamma, with the restricted mass");
}

void store_branched(Record& record, const TriangleMesh& cage, const DirectionalField& field, int levels) {
  const std::string group = "/operators/branched/";
  const TriangleMesh cover = branched_cover(cage, field);
  put_field(record, field);
  put_matrix(record, group + "P", cover_projection(cover, field.n),
             "From /field/vectors flattened to the packed form on the cover, whose face k F + f is sheet k of face f");
  put_matrix(record, group + "P_inv", inverse_cover_projection(cover, field.n),
             "From a packed form on the cover to flattened vectors");
  put_matrix(record, group + "d0_gamma", gradient_operator(cover),
             "Branched gradient of functions on the cover's vertices");
  put_matrix(record, group + "curl", curl_operator(cover), "Branched curl of a packed form on the cover");
  put_matrix(record, group + "div", divergence_operator(cover, halfedge_mass(cover)), "Branched d0_gamma^T M_gamma");
  SubdivisionMatrices s = subdivision_matrices(cover, levels);
  store_restricted(record, group + "restricted/", cover, restricted_masses(subdivide_cover(cover, cage, levels), s));
  put_matrix(record, group + "S_gamma", taken(s.halfedge_forms),
             "Branched subdivision of packed forms on the cover, all levels in one");
}

Record run_operators(StageContext& context) {
  const TriangleMesh cage = get_mesh(context.inputs[0]);
  const int levels = context.parameters.integer("levels");
  Record record = on_mesh_of(context.inputs[0]);
  store_table(record, "/operators/coarse/", cage);
  SubdivisionMatrices s = subdivision_matrices(cage, levels);
  const TriangleMesh fine = subdivide(cage, {.levels = levels});
  if (context.parameters.flag("store_fine")) store_table(record, "/operators/fine/", fine);
  store_restricted(record, "/operators/restricted/", cage, restricted_masses(fine, s));
  put_matrix(record, "/operators/subdivision/S_V", taken(s.vertices),
             "Subdivision of vertex functions (Loop), all levels in one");
  put_matrix(record, "/operators/subdivision/S_1", taken(s.one_forms), "Subdivision of 1-forms, all levels in one");
  put_matrix(record, "/operators/subdivision/S_E", taken(s.edges),
             "Subdivision of integrated edge quantities, all levels in one");
  put_matrix(record, "/operators/subdivision/S_F", taken(s.faces),
             "Subdivision of integrated face quantities (half-box spline), all levels in one");
  put_matrix(record, "/operators/subdivision/S_gamma", taken(s.halfedge_forms),
             "Subdivision of packed halfedge forms, all levels in one");
  if (context.inputs[0].has("/field")) store_branched(record, cage, get_field(context.inputs[0], cage), levels);
  record.copy(context.inputs[0], "/field/undefined_indices");
  record.set_count("levels", levels, "Levels from which the masses are restricted");
  record.set_count("fine_faces", fine.face_count(), "Faces at that level");
  return record;
}

Load operators_load(const Parameters& parameters, Load input) {
  constexpr double table_bytes = 3300;
  constexpr double subdivision_bytes = 2000;
  const double per_fine_face = subdivision_bytes + (parameters.flag("store_fine") ? table_bytes : 0);
  const Load fine = subdivided_load(parameters, input, per_fine_face, subdivision_bytes);
  return {.elements = input.elements,
          .width = input.width,
          .bytes = table_bytes * input.elements + fine.bytes,
          .refinement = std::pow(4.0, parameters.integer("levels")),
          .possible_bytes = 0.25 * fine.bytes};  // A small cage at a deep level takes this much more.
}

}  // namespace

StageType operators_stage() {
  return {.name = "operators",
          .summary =
              "Builds the FEM, DEC, halfedge-form, subdivision and restricted operators; with a field, the branched "
              "ones too",
          .inputs = {"mesh"},
          .provides = {"mesh", "operators"},
          .parameters = {levels_parameter(0, "The level from which the masses are restricted; 0 is plain FEM"),
                         Parameter::boolean("store_fine", false, "Also store the fine mesh's own operators")},
          .headline = {"levels", "fine_faces"},
          .run = run_operators,
          .load = operators_load};
}

}  // namespace subfield
