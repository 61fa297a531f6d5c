#include "subfield/geometry/quantization/doublets.h"

#include <numeric>

#include "subfield/geometry/quantization/quad_rings.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

class DoubletRemover {
 public:
  DoubletRemover(JoinedQuads mesh, const std::function<bool(int)>& keeps_doublet)
      : mesh_(std::move(mesh)),
        keeps_doublet_(keeps_doublet),
        old_sides_(mesh_.twins.size()),
        quad_is_gone_(mesh_.quads.size(), false),
        vertex_is_gone_(mesh_.vertex_count, false) {
    std::iota(old_sides_.begin(), old_sides_.end(), 0);
  }

  /// Each removal lowers the valences around it, and so may call for another.
  void run() {
    for (bool changed = true; changed;) {
      changed = false;
      for (int side = 0; side < std::ssize(mesh_.twins); ++side) {
        if (!quad_is_gone_[side / 4] && (remove_singlet(side) || remove_doublet(side))) changed = true;
      }
    }
  }

  DissolvedQuads compacted() const {
    DissolvedQuads result;
    std::vector<int> new_vertices(mesh_.vertex_count);
    for (int v = 0; v < mesh_.vertex_count; ++v) {
      if (vertex_is_gone_[v]) continue;
      new_vertices[v] = result.mesh.vertex_count++;
      result.old_vertices.push_back(v);
    }
    std::vector<int> new_quads(mesh_.quads.size());
    for (int q = 0; q < std::ssize(mesh_.quads); ++q) {
      if (quad_is_gone_[q]) continue;
      new_quads[q] = static_cast<int>(result.mesh.quads.size());
      const auto [a, b, c, d] = mesh_.quads[q];
      result.mesh.quads.push_back({new_vertices[a], new_vertices[b], new_vertices[c], new_vertices[d]});
    }
    for (int side = 0; side < std::ssize(mesh_.twins); ++side) {
      if (quad_is_gone_[side / 4]) continue;
      result.mesh.twins.push_back(twin(side) < 0 ? -1 : 4 * new_quads[twin(side) / 4] + twin(side) % 4);
      result.old_sides.push_back(old_sides_[side]);
    }
    return result;
  }

 private:
  int twin(int side) const { return mesh_.twins[side]; }
  int& tail(int side) { return mesh_.quads[side / 4][side % 4]; }

  void join(int side, int other) {
    if (side >= 0) mesh_.twins[side] = other;
    if (other >= 0) mesh_.twins[other] = side;
  }

  /// The quad's two far sides become one edge.
  bool remove_singlet(int side) {
    if (twin(side) != previous_side(side)) return false;
    const int second = next_side(side);
    const int third = next_side(second);
    const bool is_whole_component = twin(second) == third || std::max(twin(second), twin(third)) < 0;
    if (is_whole_component) return false;
    // Where the boundary takes a side's place, so does what is known of it.
    if (twin(second) < 0) old_sides_[twin(third)] = old_sides_[second];
    if (twin(third) < 0) old_sides_[twin(second)] = old_sides_[third];
    join(twin(second), twin(third));
    quad_is_gone_[side / 4] = true;
    vertex_is_gone_[tail(side)] = true;
    return true;
  }

  /// The far sides of the other quad take the places of the two that it shares.
  bool remove_doublet(int side) {
    const int other = twin(previous_side(side));
    if (other < 0 || other / 4 == side / 4 || twin(previous_side(other)) != side) return false;
    const int second = next_side(other);
    const int third = next_side(second);
    const bool is_pillow = tail(third) == tail(next_side(next_side(side)));
    if (is_pillow || keeps_doublet_(tail(side))) return false;
    vertex_is_gone_[tail(side)] = true;
    quad_is_gone_[other / 4] = true;
    for (const auto& [from, to] : {std::pair{second, previous_side(side)}, std::pair{third, side}}) {
      tail(to) = tail(from);
      old_sides_[to] = old_sides_[from];
      join(to, twin(from));
    }
    return true;
  }

  JoinedQuads mesh_;
  const std::function<bool(int)>& keeps_doublet_;
  Buffer<int> old_sides_;
  std::vector<bool> quad_is_gone_;
  std::vector<bool> vertex_is_gone_;
};

}  // namespace

std::vector<int> JoinedQuads::pinched_quads() const {
  const QuadRings rings(quads, vertex_count);
  return parallel_filter(rings.quad_count(), [&](int q) {
    for (int side = 4 * q; side < 4 * q + 4; ++side) {
      if (rings.is_pinched(side) || rings.twin(side) != twins[side]) return true;
    }
    return false;
  });
}

DissolvedQuads without_doublets(JoinedQuads mesh, const std::function<bool(int)>& keeps_doublet) {
  DoubletRemover remover(std::move(mesh), keeps_doublet);
  remover.run();
  return remover.compacted();
}

}  // namespace subfield
