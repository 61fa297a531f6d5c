#include "subfield/geometry/prolongation/vertex_forest.h"

#include <algorithm>

#include "subfield/geometry/error.h"
#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Per original vertex. Throws unless each returns once, and later than the vertices that its collapse names.
Buffer<std::uint16_t> generations_of(const Decimation& decimation, int vertex_count) {
  constexpr std::uint16_t absent = UINT16_MAX;
  const std::vector<int>& ends = decimation.pass_ends;
  const auto collapses = std::ssize(decimation.collapses);
  const bool passes_fit = ends.empty() ? collapses == 0
                                       : ends.size() < absent && ends.front() >= 0 && ends.back() == collapses &&
                                             std::is_sorted(ends.begin(), ends.end());
  if (!passes_fit || std::ssize(decimation.vertices) != decimation.mesh.vertex_count() ||
      decimation.mesh.vertex_count() + collapses != vertex_count)
    refuse_decimation();

  Buffer<std::uint16_t> generations(vertex_count, absent);
  std::uint16_t generation = 0;
  const auto is_in_range = [&](int v) { return v >= 0 && v < vertex_count; };
  const auto is_older = [&](int v) { return is_in_range(v) && generations[v] < generation; };
  const auto enter = [&](int v) {
    if (!is_in_range(v) || std::exchange(generations[v], generation) != absent) refuse_decimation();
  };
  for (const int v : decimation.vertices) enter(v);
  for (auto pass = std::ssize(ends) - 1; pass >= 0; --pass) {
    ++generation;
    for (int i = pass == 0 ? 0 : ends[pass - 1]; i < ends[pass]; ++i) {
      const auto [removed, kept, left, right] = decimation.collapses[i];
      if (!is_older(kept) || !is_older(left) || (right != -1 && !is_older(right))) refuse_decimation();
      enter(removed);
    }
  }
  return generations;
}

}  // namespace

void refuse_decimation() { throw InputError("the decimation's collapses do not lead back to the original mesh"); }

VertexForest::VertexForest(const Decimation& decimation, int vertex_count)
    : numbers_(vertex_count), originals_(vertex_count), generations_(vertex_count), collapses_(vertex_count) {
  const Buffer<std::uint16_t> generations = generations_of(decimation, vertex_count);
  group_blocks(decimation, number_vertices(decimation));
  parallel_for(vertex_count, [&](int v) {
    originals_[number(v)] = v;
    generations_[number(v)] = generations[v];
  });
  parallel_for(static_cast<int>(decimation.collapses.size()), [&](int i) {
    const Collapse collapse = decimation.collapses[i].renumbered(numbers_);
    collapses_[collapse.removed] = collapse;
  });
}

std::vector<VertexForest::Block> VertexForest::number_vertices(const Decimation& decimation) {
  // Enough for each group to have a dozen, and yet few enough that most of a block's faces are its own.
  constexpr int usual_blocks = 96;
  const int least_block_size = std::clamp(vertex_count() / usual_blocks, 1 << 8, 1 << 13);
  Buffer<int> tree_sizes(vertex_count(), 1);
  for (const Collapse& collapse : decimation.collapses) tree_sizes[collapse.kept] += tree_sizes[collapse.removed];

  std::vector<Block> blocks(1);
  for (const CodedPoint& point : morton_order(decimation.mesh.positions())) {
    const int root = decimation.vertices[point.number];
    numbers_[root] = blocks.back().end;
    if (numbers_[root] - blocks.back().begin >= least_block_size) blocks.push_back({numbers_[root], numbers_[root]});
    blocks.back().end += tree_sizes[root];
  }
  // Each child that returns takes the end of what its parent still has.
  for (auto i = std::ssize(decimation.collapses) - 1; i >= 0; --i) {
    const Collapse& collapse = decimation.collapses[i];
    tree_sizes[collapse.kept] -= tree_sizes[collapse.removed];
    numbers_[collapse.removed] = numbers_[collapse.kept] + tree_sizes[collapse.kept];
  }
  return blocks;
}

/// Each block joins the first group that has none of its neighbours.
void VertexForest::group_blocks(const Decimation& decimation, const std::vector<Block>& blocks) {
  const TriangleMesh& mesh = decimation.mesh;
  std::vector<std::size_t> block_of(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v)
    block_of[v] = std::ranges::upper_bound(blocks, number(decimation.vertices[v]), {}, &Block::end) - blocks.begin();
  std::vector<std::vector<std::size_t>> earlier_neighbours(blocks.size());
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const auto [earlier, later] = std::minmax(block_of[mesh.tail(h)], block_of[mesh.head(h)]);
    if (earlier != later) earlier_neighbours[later].push_back(earlier);
  }

  std::vector<std::size_t> group_of(blocks.size(), 0);
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const auto is_in_same_group = [&](std::size_t other) { return group_of[other] == group_of[b]; };
    while (std::ranges::any_of(earlier_neighbours[b], is_in_same_group)) ++group_of[b];
    if (group_of[b] == groups_.size()) groups_.emplace_back();
    groups_[group_of[b]].push_back(blocks[b]);
  }
}

}  // namespace subfield
