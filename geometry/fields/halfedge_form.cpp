#include "subfield/geometry/fields/halfedge_form.h"

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

/// Adds `factor` times a packed form's value on halfedge `h`.
void add_halfedge(RowBuilder& row, int h, double factor) {
  for_each_packed_entry(h, [&](int entry, double sign) { row.add(entry, sign * factor); });
}

}  // namespace

SparseMatrix unpacking_operator(const Topology& mesh) {
  return sparse_rows(mesh.halfedge_count(), packed_size(mesh), [](int h, RowBuilder& row) { add_halfedge(row, h, 1); });
}

SparseMatrix mean_curl_operator(const Topology& mesh) {
  const Edges edges(mesh);
  return sparse_rows(2 * Eigen::Index{edges.count()}, packed_size(mesh), [&](int i, RowBuilder& row) {
    const int h = edges.owner[i % edges.count()];
    const bool mean = i < edges.count();
    if (mesh.twin(h) < 0) return add_halfedge(row, h, mean ? 1 : 0);
    add_halfedge(row, h, mean ? 0.5 : -0.5);
    add_halfedge(row, mesh.twin(h), -0.5);
  });
}

SparseMatrix inverse_mean_curl_operator(const Topology& mesh) {
  const Edges edges(mesh);
  return sparse_rows(packed_size(mesh), 2 * Eigen::Index{edges.count()}, [&](int i, RowBuilder& row) {
    const int h = packed_halfedge(i);
    row.add(edges.of_halfedge[h], edge_sign(mesh, h));
    if (mesh.twin(h) >= 0) row.add(edges.count() + edges.of_halfedge[h], -1);
  });
}

SparseMatrix gradient_operator(const Topology& mesh) {
  return sparse_rows(packed_size(mesh), mesh.vertex_count(), [&](int i, RowBuilder& row) {
    row.add(mesh.head(packed_halfedge(i)), 1);
    row.add(mesh.tail(packed_halfedge(i)), -1);
  });
}

SparseMatrix curl_operator(const Topology& mesh) {
  const Edges edges(mesh);
  return sparse_rows(edges.count(), packed_size(mesh), [&](int e, RowBuilder& row) {
    if (mesh.twin(edges.owner[e]) < 0) return;
    add_halfedge(row, edges.owner[e], -1);
    add_halfedge(row, mesh.twin(edges.owner[e]), -1);
  });
}

}  // namespace subfield
