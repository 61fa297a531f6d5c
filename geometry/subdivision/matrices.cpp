#include "subfield/geometry/subdivision/matrices.h"

#include <map>

#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/stencils.h"

namespace subfield {
namespace {

/// A formal sum of numbered elements: what a stencil gives when it is fed symbols.
struct Taps {
  std::vector<std::pair<int, double>> terms;

  static Taps of(int element) { return {{{element, 1.0}}}; }
  friend Taps operator*(double factor, Taps a) {
    for (auto& term : a.terms) term.second *= factor;
    return a;
  }
  friend Taps operator+(Taps a, const Taps& b) {
    a.terms.insert(a.terms.end(), b.terms.begin(), b.terms.end());
    return a;
  }
  friend Taps operator-(Taps a, const Taps& b) { return std::move(a) + -1.0 * b; }
};

/// Spoke j is element 2j and rim j is element 2j + 1; face j is element j.
struct SymbolicRing {
  int valence;
  bool is_closed;

  int d() const { return valence; }
  bool closed() const { return is_closed; }
  Taps s(int j) const { return Taps::of(2 * (is_closed ? modulo(j, valence) : j)); }
  Taps r(int j) const { return Taps::of(2 * modulo(j, valence) + 1); }
  Taps f(int j) const { return Taps::of(modulo(j, valence)); }
  Taps spoke_sum() const {
    Taps sum;
    for (int j = 0; j < valence; ++j) sum = std::move(sum) + s(j);
    return sum;
  }
};

/// The stencils of one kind of ring, by position in it. Edges are numbered as the ring's elements are.
struct RingMasks {
  explicit RingMasks(const SymbolicRing& ring) {
    const int d = ring.d();
    for (int i = 0; i <= d; ++i) {
      forms.push_back(stencil::even_form(ring, i));
      curls.push_back(stencil::even_curl(ring, i));
      if (i == d) break;
      forms.push_back(stencil::odd_form(ring, i));
      curls.push_back(stencil::odd_curl(ring, i));
      faces.push_back(stencil::corner_face(ring, i));
    }
    Taps neighbours;
    for (int j = 0; j < d; ++j) neighbours = std::move(neighbours) + Taps::of(j);
    vertex = ring.closed() ? stencil::even_vertex(Taps::of(-1), neighbours, d)
                           : stencil::even_boundary_vertex(Taps::of(-1), Taps::of(d), Taps::of(0));
  }

  std::vector<Taps> forms;
  std::vector<Taps> curls;
  std::vector<Taps> faces;
  /// Element -1 is the centre, and j is neighbour j.
  Taps vertex;
};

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
      const SymbolicRing shape{static_cast<int>(ring_.size()) - first_.back(), !coarse.on_boundary(v)};
      masks_of_.push_back(&masks_.try_emplace({shape.valence, shape.is_closed}, shape).first->second);
    }
    first_.push_back(static_cast<int>(ring_.size()));
  }

  const Topology& fine() const { return fine_; }

  SparseMatrix vertex_matrix(const SparseMatrix& before) const {
    const Taps interior = stencil::odd_vertex(Taps::of(0), Taps::of(1), Taps::of(2), Taps::of(3));
    const Taps boundary = stencil::odd_boundary_vertex(Taps::of(0), Taps::of(1));
    return sparse_rows(fine_.vertex_count(), before.cols(), [&](int v, RowBuilder& row) {
      if (v < mesh_.vertex_count()) {
        for (const auto& [j, weight] : masks_of_[v]->vertex.terms)
          row.add_row(before, j < 0 ? v : neighbour(v, j), weight);
        return;
      }
      const int h = edges_.owner[v - mesh_.vertex_count()];
      const std::array<int, 4> corners{h, next(h), prev(h), mesh_.twin(h) < 0 ? h : prev(mesh_.twin(h))};
      for (const auto& [j, weight] : (mesh_.twin(h) < 0 ? boundary : interior).terms)
        row.add_row(before, mesh_.tail(corners[j]), weight);
    });
  }

  enum class Kind { oriented, integrated };

  SparseMatrix edge_matrix(const Edges& fine_edges, Kind kind, const SparseMatrix& before) const {
    return sparse_rows(fine_edges.count(), before.cols(), [&](int e, RowBuilder& row) {
      // An edge's owner lies in a corner child.
      // From that corner it is the even spoke, the odd rim, or the next even spoke.
      const int child = face_of(fine_edges.owner[e]);
      const int h = 3 * (child / 4) + child % 4;
      const int side = modulo(fine_edges.owner[e] - h, 3);
      const int v = mesh_.tail(h);
      const RingMasks& masks = *masks_of_[v];
      for (const auto& [element, weight] :
           (kind == Kind::oriented ? masks.forms : masks.curls)[2 * place_[h] + side].terms) {
        const bool last_spoke = element == 2 * valence(v);
        const int from = ring_halfedge(v, element);
        const bool reversed = kind == Kind::oriented && (last_spoke != (side == 2)) == mesh_.owns_edge(from);
        row.add_row(before, edges_.of_halfedge[from], reversed ? -weight : weight);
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
  /// The halfedge, in one of the ring's faces, that an element of the ring lies on. A fan's last spoke points at `v`.
  int ring_halfedge(int v, int element) const {
    if (element == 2 * valence(v)) return prev(spoke(v, valence(v) - 1));
    return element % 2 == 0 ? spoke(v, element / 2) : next(spoke(v, element / 2));
  }
  int neighbour(int v, int j) const {
    return j < valence(v) ? mesh_.head(spoke(v, j)) : mesh_.tail(ring_halfedge(v, 2 * j));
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
