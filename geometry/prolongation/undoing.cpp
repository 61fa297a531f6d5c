#include "subfield/geometry/prolongation/undoing.h"

#include "subfield/geometry/prolongation/vertex_placer.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// When all vertices are relaxed. Each returns to its best place already, so sweeps only let the older ones make way.
/// They are due each time that the vertices have tripled, the last at half of them, and so take linear time in all.
class SweepSchedule {
 public:
  SweepSchedule(int first_vertices, int last_vertices) : last_vertices_(last_vertices), due_at_(last_vertices / 2.0) {
    while (due_at_ / growth > first_vertices) due_at_ /= growth;
  }

  /// After a pass that ends with this many. On a small mesh sweeps cost next to nothing, and do the most good.
  int sweeps_at(int vertices) {
    constexpr int few_vertices = 50'000;
    constexpr int sweeps_while_few = 4;
    const bool is_due = vertices >= due_at_;
    if (is_due) due_at_ *= growth;
    if (vertices < few_vertices) return is_due || vertices == last_vertices_ ? sweeps_while_few : 0;
    return int{is_due};
  }

 private:
  static constexpr double growth = 3;

  int last_vertices_;
  double due_at_;
};

class Undoing {
 public:
  Undoing(const HeldMap& coarse, const Decimation& decimation, const TriangleMesh& original)
      : forest_(decimation, original.vertex_count()),
        map_(coarse, decimation, original, forest_),
        is_inner_(original.vertex_count(), 0) {}

  const GrowingMap& map() const { return map_; }

  void restore_next_generation() {
    ++generation_;
    edit_blocks([&](int v) { return forest_.generation(v) == generation_ ? forest_.collapse_of(v).kept : -1; },
                [&](VertexPlacer& placer, int v) {
                  is_inner_[v] = is_inner_[forest_.collapse_of(v).kept];
                  placer.restore(forest_.collapse_of(v));
                });
  }

  void relax_all() {
    edit_blocks([](int v) { return v; }, [](VertexPlacer& placer, int v) { placer.relax(v); });
  }

 private:
  Buffer<int> present_in(const VertexForest::Block& block) const {
    Buffer<int> present(block.end - block.begin);
    int count = 0;
    for (int v = block.begin; v < block.end; ++v) {
      present[count] = v;
      count += int{forest_.generation(v) <= generation_};
    }
    present.resize(count);
    return present;
  }

  bool is_inner(int v, const VertexForest::Block& block) {
    if (is_inner_[v] != 0) return true;
    bool inner = true;
    map_.for_each_from(map_.outgoing(v),
                       [&](int h) { inner = inner && block.has(map_.head(h)) && block.has(map_.tail(prev(h))); });
    is_inner_[v] = inner ? 1 : 0;
    return inner;
  }

  /// Calls `edit(placer, v)` for each present vertex whose `centre_of(v)` is not -1. The edit may touch the faces
  /// around that centre. The blocks work side by side on their inner vertices, and those at their borders follow on one
  /// thread.
  template <class Centre, class Edit>
  void edit_blocks(const Centre& centre_of, const Edit& edit) {
    const std::vector<VertexForest::Block>& blocks = forest_.blocks();
    std::vector<std::vector<int>> waiting(blocks.size());
    parallel_blocks(static_cast<int>(blocks.size()), 1, [&](int b, int) {
      VertexPlacer placer(map_);
      const Buffer<int> present = present_in(blocks[b]);
      for (std::size_t i = 0; i < present.size(); ++i) {
        constexpr std::size_t ahead = 48;  // Beyond the neighbours that follow most closely.
        if (i + ahead < present.size()) map_.prefetch_vertex(present[i + ahead]);
        const int v = present[i];
        const int centre = centre_of(v);
        if (centre < 0) continue;
        is_inner(centre, blocks[b]) ? edit(placer, v) : waiting[b].push_back(v);
      }
    });
    VertexPlacer placer(map_);
    for (const std::vector<int>& border : waiting) {
      for (const int v : border) edit(placer, v);
    }
  }

  VertexForest forest_;
  GrowingMap map_;
  /// Per vertex, whether its whole ring is known to lie in its block. That stays so.
  Buffer<std::uint8_t> is_inner_;
  int generation_ = 0;
};

}  // namespace

HeldMap undo_collapses(const HeldMap& coarse, const Decimation& decimation, const TriangleMesh& original,
                       const ProgressObserver& progress) {
  Undoing undoing(coarse, decimation, original);
  SweepSchedule schedule(coarse.mesh.vertex_count(), original.vertex_count());
  for (auto pass = std::ssize(decimation.pass_ends) - 1; pass >= 0; --pass) {
    undoing.restore_next_generation();
    const int vertices = original.vertex_count() - (pass == 0 ? 0 : decimation.pass_ends[pass - 1]);
    for (int sweeps = schedule.sweeps_at(vertices); sweeps > 0; --sweeps) undoing.relax_all();
    if (progress) progress(1.0 * vertices / original.vertex_count());
  }
  return undoing.map().on_original(original);
}

}  // namespace subfield
