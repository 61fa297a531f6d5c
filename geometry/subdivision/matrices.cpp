#include "subfield/geometry/subdivision/matrices.h"

#include <map>

#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/ring_masks.h"
#include "subfield/geometry/subdivision/stencils.h"

namespace subfield {
namespace {

/// One level's stencils as rows. Each `*_matrix` composes them with the matrix of the levels before, so that the
/// level's own matrix is never held.
class Level {
 public:
  explicit Level(const Topology& coarse)
      : mesh_(coarse), edges_(coarse), fine_(refine(coarse, edges_)), place_(coarse.halfedge_count()) {
    ring_.reserve(coarse.halfedge_count());
    for (int v = 0; v < coarse.vertex_count(); ++v) {
      first_.push_back(static_cast<int>(ring_.size()));
      coarse.for_each_outgoing(v, [&](int h) {
        place_[h] = static_cast<int>(ring_.size()) - first_.back();
        ring_.push_back(h);
      });
      const int faces = static_cast<int>(ring_.size()) - first_.back();
      const bool closed = !coarse.on_boundary(v);
      masks_of_.push_back(&masks_.try_emplace({faces, closed}, faces, closed).first->second);
    }
    first_.push_back(static_cast<int>(ring_.size()));
  }

  const Topology& fine() const { return fine_; }

  SparseMatrix vertex_matrix(const SparseMatrix& before) const {
    const auto symbol = Taps<int>::of;
    const Taps<int> interior = stencil::odd_vertex(symbol(0), symbol(1), symbol(2), symbol(3));
    const Taps<int> boundary = stencil::odd_boundary_vertex(symbol(0), symbol(1));
    return sparse_rows(fine_.vertex_count(), before.cols(), [&](int v, RowBuilder& row) {
      if (v < mesh_.vertex_count()) {
        for (const auto& [j, weight] : masks_of_[v]->vertex.terms)
          row.add_row(before, j == RingMasks::centre ? v : neighbour(v, j), weight);
        return;
      }
      const int h = edges_.owner[v - mesh_.vertex_count()];
      const std::array<int, 4> corners{h, next(h), prev(h), mesh_.twin(h) < 0 ? h : prev(mesh_.twin(h))};
      for (const auto& [j, weight] : (mesh_.twin(h) < 0 ? boundary : interior).terms)
        row.add_row(before, mesh_.tail(corners[j]), weight);
    });
  }

  /// A 1-form changes its sign with its edge's direction. An integrated quantity, such as curl, does not.
  enum class Kind { oriented, integrated };

  SparseMatrix edge_matrix(const Edges& fine_edges, Kind kind, const SparseMatrix& before) const {
    const bool oriented = kind == Kind::oriented;
    return sparse_rows(fine_edges.count(), before.cols(), [&](int e, RowBuilder& row) {
      // The centre child has the highest halfedges of its family, so every edge's owner lies in a corner child.
      const int owner = fine_edges.owner[e];
      const int corner = parent_corner(owner);
      const int v = mesh_.tail(corner);
      const EdgeMasks& masks = oriented ? masks_of_[v]->forms : masks_of_[v]->curls;

      // A corner child runs out along one spoke, across, and back in along the next spoke, against its direction.
      const int i = place_[corner];
      const bool outward = owner == first_half(corner);
      const bool across = owner == corner_cut(corner);
      const Taps<RingEdge>& mask = outward ? masks.even[i] : across ? masks.odd[i] : masks.even[i + 1];
      const double fine_sign = outward || across ? 1 : -1;

      for (const auto& [ring_edge, weight] : mask.terms) {
        const CoarseEdge coarse = edge_of(v, ring_edge);
        row.add_row(before, coarse.number, oriented ? fine_sign * coarse.sign * weight : weight);
      }
    });
  }

  SparseMatrix face_matrix(const SparseMatrix& before) const {
    return sparse_rows(fine_.face_count(), before.cols(), [&](int child, RowBuilder& row) {
      const int f = child / 4;
      if (child % 4 < 3) {
        const int h = 3 * f + child % 4;
        for (const auto& [j, weight] : masks_of_[mesh_.tail(h)]->faces[place_[h]].terms)
          row.add_row(before, face_of(spoke(mesh_.tail(h), j)), weight);
        return;
      }
      row.add_row(before, f, 0.25);
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        if (mesh_.twin(h) < 0) continue;
        row.add_row(before, face_of(mesh_.twin(h)), stencil::centre_face_neighbour);
        row.add_row(before, f, -stencil::centre_face_neighbour);
      }
    });
  }

 private:
  int valence(int v) const { return first_[v + 1] - first_[v]; }
  int spoke(int v, int j) const { return ring_[first_[v] + j]; }
  /// An open ring's last spoke has only this halfedge, which points at `v`.
  int last_spoke(int v) const { return prev(spoke(v, valence(v) - 1)); }
  int neighbour(int v, int j) const { return j < valence(v) ? mesh_.head(spoke(v, j)) : mesh_.tail(last_spoke(v)); }

  struct CoarseEdge {
    int number;
    /// 1 if the mesh and the ring orient it alike, and else -1.
    double sign;
  };
  CoarseEdge edge_of(int v, const RingEdge& edge) const {
    const auto along = [&](int h, double sign) {
      return CoarseEdge{edges_.of_halfedge[h], sign * edge_sign(mesh_, h)};
    };
    if (edge.kind == RingEdge::Kind::rim) return along(next(spoke(v, edge.index)), 1);
    return edge.index < valence(v) ? along(spoke(v, edge.index), 1) : along(last_spoke(v), -1);
  }

  Topology mesh_;
  Edges edges_;
  Topology fine_;
  /// The rings' halfedges, and each one's place in its ring.
  std::vector<int> first_;
  std::vector<int> ring_;
  std::vector<int> place_;
  std::map<std::pair<int, bool>, RingMasks> masks_;
  std::vector<const RingMasks*> masks_of_;
};

SparseMatrix identity(int size) { return diagonal_matrix(Eigen::VectorXd::Ones(size)); }

/// Eigen's sparse matrices copy where they could move.
void replace(SparseMatrix& matrix, SparseMatrix by) { matrix.swap(by); }

}  // namespace

SubdivisionMatrices subdivision_matrices(const Topology& coarse, int levels) {
  require_subdivision_fits(coarse.face_count(), levels, 2200);
  Topology mesh = coarse;
  Edges edges(mesh);
  const int coarse_edges = edges.count();
  SubdivisionMatrices s{
      identity(mesh.vertex_count()), identity(coarse_edges), identity(coarse_edges), identity(mesh.face_count()), {}};
  for (int i = 0; i < levels; ++i) {
    const Level level(mesh);
    mesh = level.fine();
    edges = Edges(mesh);
    replace(s.vertices, level.vertex_matrix(s.vertices));
    replace(s.one_forms, level.edge_matrix(edges, Level::Kind::oriented, s.one_forms));
    replace(s.edges, level.edge_matrix(edges, Level::Kind::integrated, s.edges));
    replace(s.faces, level.face_matrix(s.faces));
  }
  // W^-1 diag(S_1, S_E) W, row by row.
  const SparseMatrix w = mean_curl_operator(coarse);
  const auto halfedge_row = [&](int i, RowBuilder& row) {
    const int h = packed_halfedge(i);
    const double sign = edge_sign(mesh, h);
    const int e = edges.of_halfedge[h];
    for (SparseMatrix::InnerIterator z(s.one_forms, e); z; ++z) row.add_row(w, z.index(), sign * z.value());
    for (SparseMatrix::InnerIterator c(s.edges, e); c; ++c) row.add_row(w, coarse_edges + c.index(), -c.value());
  };
  replace(s.halfedge_forms, sparse_rows(packed_size(mesh), w.cols(), halfedge_row));
  return s;
}

SparseMatrix loop_matrix(const Topology& coarse, int levels) {
  require_subdivision_fits(coarse.face_count(), levels, 200);
  Topology mesh = coarse;
  SparseMatrix matrix = identity(mesh.vertex_count());
  for (int i = 0; i < levels; ++i) {
    const Level level(mesh);
    mesh = level.fine();
    replace(matrix, level.vertex_matrix(matrix));
  }
  return matrix;
}

}  // namespace subfield
