#include "subfield/formats/results/defining_operators.h"

#include "subfield/formats/content.h"
#include "subfield/formats/results/operators.h"
#include "subfield/geometry/applications/emd.h"
#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/calculus/result_operators.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/remeshing/nearest_point.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

void put_selection(Record& record, std::span<const int> kept, std::size_t count) {
  const auto entry = [&](int v, RowBuilder& row) { row.add(kept[v], 1); };
  put_operator(record, "selection", sparse_rows(std::ssize(kept), static_cast<Eigen::Index>(count), entry),
               "From the vertices that were given to those of /mesh");
}

void put_crease_operator(Record& record, const Topology& mesh) {
  const std::vector<VertexPair> creases = features_of(mesh).creases;
  const auto ends = [&](int i, RowBuilder& row) {
    row.add(creases[i][0], -1);
    row.add(creases[i][1], 1);
  };
  put_operator(record, "crease_d0", sparse_rows(std::ssize(creases), mesh.vertex_count(), ends),
               "The difference of a vertex function along each of /mesh/creases, K x V");
}

void put_rosy_operators(Record& record, const SurfaceField& field) {
  SparseMatrix laplacian = connection_laplacian(field.mesh, field.field.n);
  const Eigen::VectorXd power = unit_power(field.mesh, field.field);
  record.set_metric("energy", power.dot(laplacian * power),
                    "Dirichlet energy of the N-th power of the field, at unit length");
  put_operator(record, "connection_laplacian", taken(laplacian),
               "Dirichlet energy of the N-th power of the field, 2F x 2F: real and imaginary parts, in frames along "
               "each face's halfedge 0");
  const auto area = [&](int i, RowBuilder& row) { row.add(i, field.mesh.area(i / 2)); };
  put_operator(record, "mass", sparse_rows(power.size(), power.size(), area),
               "Mass of that power: each face's area twice");
}

void put_integrability_operators(Record& record, const SurfaceField& field) {
  put_operator(record, curl_recipe(field));
  if (field.field.n <= 2) return;
  put_operator(record, "jacobian", jacobian_operator(field.mesh, field.field.n),
               "From /field/vectors flattened to the Jacobian z -> a z + b conj(z) of their map, 4F x 3NF: Re a, Im a, "
               "Re b, Im b");
  record.set_metric("distortion_mean", mean_distortion(field.mesh, field_mode(field.mesh, field.field, 1).form),
                    "Mean distortion of the field's map on this mesh");
}

void put_curl_factor(Record& record, const SurfaceField& field) {
  put_operator(record, "factors/curl", sheet_curl_operator(field.mesh, field.field),
               "Curl of the packed forms on each edge, in one copy, E x 2FN");
}

void put_grid_operator(Record& record, const SurfaceField& grid) {
  put_operator(
      record, "cone_places", cone_place_operator(grid.mesh, grid.field),
      "From /field/vectors flattened to u and v of each singularity, seen from the first of its component, 2K x 3NF");
}

void put_map_operator(Record& record, const Topology& mesh) {
  put_operator(record, "corner_d0", corner_difference_operator(mesh),
               "From u or v per corner to its packed halfedge form, 2F x 3F");
}

void put_poisson_operators(Record& record, const SeamlessMap& map) {
  put_operator(record, gradient_recipe(map.mesh));
  put_operator(record, vector_mass_recipe(map.mesh));
  put_operator(record, "seamless", seamless_gradients(map.mesh, map.field),
               "Its columns span the gradients of the seamless maps: 3F rows for u, and then 3F for v");
}

void put_quad_operator(Record& record, const QuadMesh& quads, const TriangleMesh& surface) {
  const NearestPoint nearest(surface);
  std::vector<Vec3> points;
  std::vector<int> faces;
  Buffer<Vec3> offsets;
  for (const Vec3& vertex : quads.vertices) {
    const NearestPoint::Hit hit = nearest.find(vertex, faces.empty() ? 0 : faces.back());
    points.push_back(hit.point);
    faces.push_back(hit.face);
    offsets.emplace_back(vertex - hit.point);
  }
  put_operator(record, "interpolation", interpolation_operator(surface, points, faces),
               "From the vertices of the surface to its point that is nearest to each of /quads/vertices");
  put_vectors(record, "/operands/mesh/vertices", surface.positions(), {surface.positions().size(), 3},
              "The vertices of the surface that the quads lie on");
  put_vectors(record, "/operands/quads/offsets", std::move(offsets), {points.size(), 3},
              "From that nearest point to each of /quads/vertices");
}

void put_streamline_operator(Record& record, const Streamlines& lines, const TriangleMesh& mesh) {
  put_operator(record, "interpolation", interpolation_operator(mesh, lines.points, lines.faces),
               "From a vertex function to its values at /streamlines/points, P x V");
}

void put_transport_operators(Record& record, const TriangleMesh& fine) {
  put_operator(record, "div", edge_divergence_operator(fine),
               "What a flow carries away from the middle of each edge, E x 3F");
  put_operator(record, "lumping", edge_lumping_operator(fine), "A density's mass at the middles of the edges, E x V");
}

void put_advection_operators(Record& record, AdvectionOperators& operators) {
  put_operator(record, "basis", taken(operators.basis), "From the coefficients x to a function on the fine vertices");
  put_operator(record, "gram", taken(operators.gram),
               "The basis's inner products: gram x' = transport x + inflow x(0)");
  put_operator(record, "transport", taken(operators.transport),
               "The weak form of -<field, grad f> in the basis, less the inflow");
  put_operator(record, "inflow", taken(operators.inflow), "The flux that enters through the boundary, in the basis");
}

AdvectionOperators get_advection_operators(const Record& record) {
  return {get_operator(record, "basis"), get_operator(record, "gram"), get_operator(record, "transport"),
          get_operator(record, "inflow")};
}

}  // namespace subfield
