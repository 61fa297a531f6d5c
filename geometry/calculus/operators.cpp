#include "subfield/geometry/calculus/operators.h"

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

template <class Entry>
SparseMatrix diagonal_of(int size, const Entry& entry) {
  return sparse_rows(size, size, [&](int i, RowBuilder& row) { row.add(i, entry(i)); });
}

/// The sum of `value(h)` over the halfedges of each edge.
template <class Value>
Eigen::VectorXd edge_sums(const Topology& mesh, const Value& value) {
  const Edges edges(mesh);
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(edges.count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) sums[edges.of_halfedge[h]] += value(h);
  return sums;
}

SparseMatrix inverse_of_diagonal(const SparseMatrix& matrix) {
  return diagonal_matrix(matrix.diagonal().cwiseInverse());
}

SparseMatrix inverse_halfedge_mass(const TriangleMesh& mesh) {
  return sparse_rows(packed_size(mesh), packed_size(mesh), [&](int i, RowBuilder& row) {
    for (const int j : {i & ~1, i | 1})
      row.add(j, mesh.edge(packed_halfedge(i)).dot(mesh.edge(packed_halfedge(j))) / mesh.area(i / 2));
  });
}

}  // namespace

SparseMatrix exterior_derivative_0(const Topology& mesh) {
  const Edges edges(mesh);
  return sparse_rows(edges.count(), mesh.vertex_count(), [&](int e, RowBuilder& row) {
    row.add(mesh.head(edges.owner[e]), 1);
    row.add(mesh.tail(edges.owner[e]), -1);
  });
}

SparseMatrix exterior_derivative_1(const Topology& mesh) {
  const Edges edges(mesh);
  return sparse_rows(mesh.face_count(), edges.count(), [&](int f, RowBuilder& row) {
    for (int h = 3 * f; h < 3 * f + 3; ++h) row.add(edges.of_halfedge[h], edge_sign(mesh, h));
  });
}

SparseMatrix edge_sum_operator(const Topology& mesh) {
  const Edges edges(mesh);
  return sparse_rows(mesh.face_count(), edges.count(), [&](int f, RowBuilder& row) {
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (!mesh.is_crease(h)) row.add(edges.of_halfedge[h], 1);
    }
  });
}

SparseMatrix projection_operator(const TriangleMesh& mesh) {
  return sparse_rows(packed_size(mesh), mesh.halfedge_count(), [&](int i, RowBuilder& row) {
    const Vec3 edge = mesh.edge(packed_halfedge(i));
    for (int axis = 0; axis < 3; ++axis) row.add(3 * (i / 2) + axis, edge[axis]);
  });
}

SparseMatrix inverse_projection_operator(const TriangleMesh& mesh) {
  return sparse_rows(mesh.halfedge_count(), packed_size(mesh), [&](int i, RowBuilder& row) {
    const int f = i / 3;
    const Vec3 normal = mesh.normal(f) / (2 * mesh.area(f));
    row.add(2 * f, mesh.edge(3 * f + 1).cross(normal)[i % 3]);
    row.add(2 * f + 1, normal.cross(mesh.edge(3 * f))[i % 3]);
  });
}

SparseMatrix corner_difference_operator(const Topology& mesh) {
  return sparse_rows(packed_size(mesh), mesh.halfedge_count(), [](int i, RowBuilder& row) {
    row.add(packed_halfedge(i), -1);
    row.add(next(packed_halfedge(i)), 1);
  });
}

SparseMatrix corner_gradient_operator(const TriangleMesh& mesh) {
  return multiply(inverse_projection_operator(mesh), corner_difference_operator(mesh));
}

SparseMatrix divergence_operator(const Topology& mesh, const SparseMatrix& halfedge_mass) {
  return multiply(transpose(gradient_operator(mesh)), halfedge_mass);
}

SparseMatrix vertex_mass(const TriangleMesh& mesh) { return diagonal_matrix(vertex_areas(mesh)); }

SparseMatrix edge_mass(const TriangleMesh& mesh) {
  return diagonal_matrix(edge_sums(mesh, [&](int h) { return mesh.area(face_of(h)) / 3; }).cwiseInverse());
}

SparseMatrix face_mass(const TriangleMesh& mesh) {
  return diagonal_of(mesh.face_count(), [&](int f) { return mesh.area(f); });
}

SparseMatrix vector_mass(const TriangleMesh& mesh) {
  return diagonal_of(mesh.halfedge_count(), [&](int i) { return mesh.area(i / 3); });
}

SparseMatrix one_form_mass(const TriangleMesh& mesh) {
  return diagonal_matrix(edge_sums(
      mesh, [&](int h) { return -mesh.edge(next(h)).dot(mesh.edge(prev(h))) / (4 * mesh.area(face_of(h))); }));
}

SparseMatrix halfedge_mass(const TriangleMesh& mesh) {
  return sparse_rows(packed_size(mesh), packed_size(mesh), [&](int i, RowBuilder& row) {
    const Vec3 other = mesh.edge(packed_halfedge(i ^ 1));
    const double scale = 1 / (4 * mesh.area(i / 2));
    row.add(i, scale * other.squaredNorm());
    row.add(i ^ 1, -scale * other.dot(mesh.edge(packed_halfedge(i))));
  });
}

SparseMatrix vertex_laplacian(const TriangleMesh& mesh) {
  return congruence(gradient_operator(mesh), halfedge_mass(mesh));
}

SparseMatrix rotated_cogradient(const TriangleMesh& mesh) {
  return -multiply(multiply(inverse_projection_operator(mesh), inverse_halfedge_mass(mesh)),
                   transpose(curl_operator(mesh)));
}

SparseMatrix edge_laplacian(const TriangleMesh& mesh) {
  return congruence(transpose(curl_operator(mesh)), inverse_halfedge_mass(mesh));
}

SparseMatrix hodge_laplacian(const TriangleMesh& mesh) {
  return add(congruence(curl_operator(mesh), edge_mass(mesh)),
             congruence(divergence_operator(mesh, halfedge_mass(mesh)), inverse_of_diagonal(vertex_mass(mesh))));
}

SparseMatrix one_form_laplacian(const TriangleMesh& mesh) {
  const SparseMatrix divergence = multiply(transpose(exterior_derivative_0(mesh)), one_form_mass(mesh));
  return add(congruence(divergence, inverse_of_diagonal(vertex_mass(mesh))),
             congruence(exterior_derivative_1(mesh), inverse_of_diagonal(face_mass(mesh))));
}

}  // namespace subfield
