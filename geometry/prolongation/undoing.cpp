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
      : forest_(decimation, original.vertex_count()), map_(coarse, decimation, original, forest_) {}

  const GrowingMap& map() const { return map_; }

  void restore_next_generation() {
    ++generation_;
    edit_present_vertices([&](VertexPlacer& placer, int v) {
      if (forest_.generation(v) == generation_) placer.restore(forest_.collapse_of(v));
    });
  }

  void relax_all() {
    edit_present_vertices([](VertexPlacer& placer, int v) { placer.relax(v); });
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

  /// Calls `edit(placer, v)` for each. It may touch the faces around any vertex of the tree of `v`.
  template <class Edit>
  void edit_present_vertices(const Edit& edit) {
    for (const std::vector<VertexForest::Block>& blocks : forest_.independent_groups()) {
      parallel_blocks(static_cast<int>(blocks.size()), 1, [&](int b, int) {
        VertexPlacer placer(map_);
        const Buffer<int> present = present_in(blocks[b]);
        constexpr std::size_t ahead = 400;  // Beyond the trees that follow most closely.
        for (std::size_t i = 0; i < std::min(ahead, present.size()); ++i) map_.prefetch_vertex(present[i]);
        for (std::size_t i = 0; i < present.size(); ++i) {
          if (i + ahead < present.size()) map_.prefetch_vertex(present[i + ahead]);
          edit(placer, present[i]);
        }
      });
    }
  }

  VertexForest forest_;
  GrowingMap map_;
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
