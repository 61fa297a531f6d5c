#include "subfield/geometry/quantization/edge_rounding.h"

#include "subfield/geometry/error.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/solvers/path_search.h"

namespace subfield {
namespace {

/// Node 4 f + k of its graph says that face f needs one more step along axis k. The last node is the boundary.
class GapCloser {
 public:
  GapCloser(const ConeMesh& mesh, const EdgeVectors& wanted, EdgeVectors& vectors)
      : mesh_(mesh), wanted_(wanted), vectors_(vectors), boundary_(4 * mesh.face_count()), paths_(boundary_ + 1) {}

  void close_all() {
    for (int node = 0; node < boundary_; ++node) {
      while (need(node) > 0) pass_on(node);
    }
  }

 private:
  double need(int node) const {
    const int first = 3 * (node / 4);
    return -quarter_turned(vectors_[first] + vectors_[first + 1] + vectors_[first + 2], -node % 4).real();
  }

  /// A long edge is changed the least by a step.
  double cost_of(int h, Complex step) const {
    constexpr double least_cost = 1e-3;
    constexpr double least_length = 0.3;
    const Complex error = vectors_[h] - wanted_[h];
    return std::max(std::norm(error + step) - std::norm(error), least_cost) / (std::abs(wanted_[h]) + least_length);
  }

  void pass_on(int start) {
    const auto arcs_of = [&](int node, const auto& reach) {
      const int axis = node % 4;
      for (int h = 3 * (node / 4); h < 3 * (node / 4) + 3; ++h) {
        if (!can_step(mesh_, h, axis)) continue;
        const int twin = mesh_.twins[h];
        reach(twin < 0 ? boundary_ : 4 * face_of(twin) + (axis + mesh_.turns[h]) % 4,
              cost_of(h, quarter_turned(1, axis)), h);
      }
    };
    // A path that comes back turned by half a turn gives its face a second step.
    const auto ends_path = [&](int node) {
      return node == boundary_ || (need(node) < 0 && (node != (start ^ 2) || need(start) > 1));
    };
    const int end = paths_.search(start, std::numeric_limits<double>::infinity(), arcs_of, ends_path);
    if (end < 0) throw SolverError("the map's held lines contradict each other, so it has no integer form");
    for (const auto& [node, h] : paths_.steps_to(end)) add_to_edge(mesh_, h, quarter_turned(1, node % 4), vectors_);
  }

  const ConeMesh& mesh_;
  const EdgeVectors& wanted_;
  EdgeVectors& vectors_;
  int boundary_;
  PathSearch paths_;
};

}  // namespace

bool can_step(const ConeMesh& mesh, int h, int axis) {
  return !mesh.held[h] || nearest_axis(mesh.vectors[h]) % 2 == axis % 2;
}

void add_to_edge(const ConeMesh& mesh, int h, Complex step, EdgeVectors& vectors) {
  vectors[h] += step;
  if (mesh.twins[h] >= 0) vectors[mesh.twins[h]] -= quarter_turned(step, mesh.turns[h]);
}

EdgeVectors round_edges(const ConeMesh& mesh, const EdgeVectors& wanted) {
  EdgeVectors vectors(wanted.size(), 0.0);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (!mesh.owns_edge(h)) continue;
    const Complex nearest = nearest_grid_point(wanted[h]);
    add_to_edge(mesh, h, {can_step(mesh, h, 0) ? nearest.real() : 0, can_step(mesh, h, 1) ? nearest.imag() : 0},
                vectors);
  }
  GapCloser(mesh, wanted, vectors).close_all();
  return vectors;
}

}  // namespace subfield
