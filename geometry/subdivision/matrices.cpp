#include "subfield/geometry/subdivision/matrices.h"

#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/level_rows.h"

namespace subfield {
namespace {

/// Replaces the matrix of the levels before by its product with one more, whose own matrix is never held.
/// `entries(i, add)` gives row i of that.
template <class Entries>
void compose(SparseMatrix& before, int rows, const Entries& entries) {
  sparse_rows(rows, before.cols(), [&](int i, RowBuilder& row) {
    entries(i, [&](int element, double weight) { row.add_row(before, element, weight); });
  }).swap(before);
}

void compose_vertices(SparseMatrix& before, const LevelRows& level) {
  compose(before, level.fine().vertex_count(), [&](int v, const auto& add) { level.vertex_row(v, add); });
}

void compose_edges(SparseMatrix& before, const LevelRows& level, const Edges& fine_edges, LevelRows::Kind kind) {
  compose(before, fine_edges.count(), [&](int e, const auto& add) { level.edge_row(fine_edges.owner[e], kind, add); });
}

SparseMatrix identity(int size) { return diagonal_matrix(Eigen::VectorXd::Ones(size)); }

/// W^-1 diag(S_1, S_E) W, row by row.
SparseMatrix halfedge_matrix(const Topology& coarse, const Topology& fine, const Edges& fine_edges,
                             const SubdivisionMatrices& s) {
  const SparseMatrix w = mean_curl_operator(coarse);
  const int coarse_edges = static_cast<int>(s.edges.cols());
  return sparse_rows(packed_size(fine), w.cols(), [&](int i, RowBuilder& row) {
    const int h = packed_halfedge(i);
    const double sign = edge_sign(fine, h);
    const int e = fine_edges.of_halfedge[h];
    for (SparseMatrix::InnerIterator z(s.one_forms, e); z; ++z) row.add_row(w, z.index(), sign * z.value());
    for (SparseMatrix::InnerIterator c(s.edges, e); c; ++c) row.add_row(w, coarse_edges + c.index(), -c.value());
  });
}

}  // namespace

SubdivisionMatrices subdivision_matrices(const Topology& coarse, int levels) {
  require_subdivision_fits(coarse.face_count(), levels, 2200);
  Topology mesh = coarse;
  Edges edges(mesh);
  SubdivisionMatrices s{
      identity(mesh.vertex_count()), identity(edges.count()), identity(edges.count()), identity(mesh.face_count()), {}};
  // Each side of a crease keeps its own values there, which one mean per edge cannot hold. The cut mesh has both.
  if (coarse.has_creases())
    subdivision_matrices(cut_along_creases(coarse), levels).halfedge_forms.swap(s.halfedge_forms);
  for (int i = 0; i < levels; ++i) {
    const LevelRows level(mesh);
    mesh = level.fine();
    edges = Edges(mesh);
    compose_vertices(s.vertices, level);
    compose_edges(s.one_forms, level, edges, LevelRows::Kind::oriented);
    compose_edges(s.edges, level, edges, LevelRows::Kind::integrated);
    compose(s.faces, mesh.face_count(), [&](int f, const auto& add) { level.face_row(f, add); });
  }
  if (!coarse.has_creases()) halfedge_matrix(coarse, mesh, edges, s).swap(s.halfedge_forms);
  return s;
}

SparseMatrix loop_matrix(const Topology& coarse, int levels) {
  require_subdivision_fits(coarse.face_count(), levels, 200);
  Topology mesh = coarse;
  SparseMatrix matrix = identity(mesh.vertex_count());
  for (int i = 0; i < levels; ++i) {
    const LevelRows level(mesh);
    mesh = level.fine();
    compose_vertices(matrix, level);
  }
  return matrix;
}

}  // namespace subfield
