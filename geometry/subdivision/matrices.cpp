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
      : mesh_(coarse),
        edges_(coarse),
        fine_(refine(coarse, edges_)),
        fan_of_(coarse.halfedge_count()),
        place_(coarse.halfedge_count()) {
    spokes_.reserve(coarse.halfedge_count());
    for (int v = 0; v < coarse.vertex_count(); ++v) coarse.for_each_fan(v, [&](Fan fan) { add_fan(fan); });
  }

  const Topology& fine() const { return fine_; }

  SparseMatrix vertex_matrix(const SparseMatrix& before) const {
    const auto symbol = Taps<int>::of;
    const Taps<int> interior = stencil::odd_vertex(symbol(0), symbol(1), symbol(2), symbol(3));
    const Taps<int> boundary = stencil::odd_boundary_vertex(symbol(0), symbol(1));
    return sparse_rows(fine_.vertex_count(), before.cols(), [&](int v, RowBuilder& row) {
      if (v < mesh_.vertex_count()) {
        const ListedFan& fan = fans_[fan_of_[mesh_.outgoing(v)]];  // All fans of a vertex agree.
        for (const auto& [j, weight] : fan.masks->vertex.terms)
          row.add_row(before, j == RingMasks::centre ? v : neighbour(fan, j), weight);
        return;
      }
      const int h = edges_.owner[v - mesh_.vertex_count()];
      const std::array<int, 4> corners{h, next(h), prev(h), mesh_.is_sharp(h) ? h : prev(mesh_.twin(h))};
      for (const auto& [j, weight] : (mesh_.is_sharp(h) ? boundary : interior).terms)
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
      const ListedFan& fan = fans_[fan_of_[corner]];
      const EdgeMasks& masks = oriented ? fan.masks->forms : fan.masks->curls;

      // A corner child runs out along one spoke, across, and back in along the next spoke, against its direction.
      const int i = place_[corner];
      const bool outward = owner == first_half(corner);
      const bool across = owner == corner_cut(corner);
      const Taps<RingEdge>& mask = outward ? masks.even[i] : across ? masks.odd[i] : masks.even[i + 1];
      const double fine_sign = outward || across ? 1 : -1;

      // The curl on a crease is a jump between its two sides. It stays on the crease, and the sides do not see it.
      const bool is_jump = !oriented && fine_.is_crease(owner);
      for (const auto& [ring_edge, weight] : (is_jump ? fan.masks->jumps[outward ? 0 : 1] : mask).terms) {
        const auto [h, direction] = halfedge_of(fan, ring_edge);
        const int coarse_edge = edges_.of_halfedge[h];
        if (oriented) row.add_row(before, coarse_edge, fine_sign * direction * edge_sign(mesh_, h) * weight);
        if (!oriented && mesh_.is_crease(h) == is_jump) row.add_row(before, coarse_edge, weight);
      }
    });
  }

  SparseMatrix face_matrix(const SparseMatrix& before) const {
    return sparse_rows(fine_.face_count(), before.cols(), [&](int child, RowBuilder& row) {
      const int f = child / 4;
      if (child % 4 < 3) {
        const int h = 3 * f + child % 4;
        const ListedFan& fan = fans_[fan_of_[h]];
        for (const auto& [j, weight] : fan.masks->faces[place_[h]].terms)
          row.add_row(before, face_of(spoke(fan, j)), weight);
        return;
      }
      row.add_row(before, f, 0.25);
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        if (mesh_.is_sharp(h)) continue;
        row.add_row(before, face_of(mesh_.twin(h)), stencil::centre_face_neighbour);
        row.add_row(before, f, -stencil::centre_face_neighbour);
      }
    });
  }

 private:
  /// A fan whose halfedges are listed in `spokes_`.
  struct ListedFan {
    int start;
    int faces;
    const RingMasks* masks;
  };

  void add_fan(Fan fan) {
    const int start = static_cast<int>(spokes_.size());
    mesh_.for_each_in_fan(fan, [&](int h) {
      fan_of_[h] = static_cast<int>(fans_.size());
      place_[h] = static_cast<int>(spokes_.size()) - start;
      spokes_.push_back(h);
    });
    const RingShape shape{.faces = static_cast<int>(spokes_.size()) - start,
                          .closed = fan.closed,
                          .corner = mesh_.kind(mesh_.tail(fan.first)) == VertexKind::corner};
    fans_.push_back({start, shape.faces, &masks_.try_emplace(shape, shape).first->second});
  }

  int spoke(const ListedFan& fan, int j) const { return spokes_[fan.start + j]; }
  /// On an open fan's last spoke, the fan has only this halfedge, which points at the centre.
  int last_spoke(const ListedFan& fan) const { return prev(spoke(fan, fan.faces - 1)); }
  int neighbour(const ListedFan& fan, int j) const {
    return j < fan.faces ? mesh_.head(spoke(fan, j)) : mesh_.tail(last_spoke(fan));
  }

  struct DirectedHalfedge {
    int halfedge;
    /// 1 if it points as the ring orients its edge, and else -1.
    double direction;
  };
  DirectedHalfedge halfedge_of(const ListedFan& fan, const RingEdge& edge) const {
    if (edge.kind == RingEdge::Kind::rim) return {next(spoke(fan, edge.index)), 1};
    if (edge.index < fan.faces) return {spoke(fan, edge.index), 1};
    return {last_spoke(fan), -1};
  }

  Topology mesh_;
  Edges edges_;
  Topology fine_;
  std::vector<ListedFan> fans_;
  std::vector<int> spokes_;
  /// Per halfedge, the fan of its tail that it lies in, and its place there.
  std::vector<int> fan_of_;
  std::vector<int> place_;
  std::map<RingShape, RingMasks> masks_;
};

SparseMatrix identity(int size) { return diagonal_matrix(Eigen::VectorXd::Ones(size)); }

/// Eigen's sparse matrices copy where they could move.
void replace(SparseMatrix& matrix, SparseMatrix by) { matrix.swap(by); }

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
    const Level level(mesh);
    mesh = level.fine();
    edges = Edges(mesh);
    replace(s.vertices, level.vertex_matrix(s.vertices));
    replace(s.one_forms, level.edge_matrix(edges, Level::Kind::oriented, s.one_forms));
    replace(s.edges, level.edge_matrix(edges, Level::Kind::integrated, s.edges));
    replace(s.faces, level.face_matrix(s.faces));
  }
  if (!coarse.has_creases()) replace(s.halfedge_forms, halfedge_matrix(coarse, mesh, edges, s));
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
