#include "subfield/geometry/remeshing/collapse_passes.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/slivers.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::vector<int> removable_vertices(const EditableMesh& mesh) {
  return parallel_filter(mesh.vertex_slots(),
                         [&](int v) { return mesh.has_vertex(v) && mesh.kind(v) != VertexKind::corner; });
}

/// A run of vertex numbers. It takes the vertices whose neighbours all lie in it. No face has two corners in each of
/// two blocks, so no block reads what another writes.
struct VertexBlock {
  int begin = 0;
  int end = 0;
  /// Those that are yet to be tried.
  std::vector<int> waiting;
};

std::vector<VertexBlock> blocks_of(std::span<const int> vertices, int slots) {
  constexpr std::size_t usual_blocks = 32;
  const std::size_t size = std::clamp<std::size_t>(vertices.size() / usual_blocks, 1 << 10, 1 << 14);
  std::vector<VertexBlock> blocks;
  for (int begin = 0; !vertices.empty(); begin = blocks.back().end) {
    const std::span<const int> own = vertices.first(std::min(size, vertices.size()));
    vertices = vertices.subspan(own.size());
    blocks.push_back({begin, vertices.empty() ? slots : vertices.front(), {own.begin(), own.end()}});
  }
  return blocks;
}

/// Four at a time, which brings half of the vertices at their borders inside. One alone has no border, and is the last.
std::vector<VertexBlock> merged_blocks(const std::vector<VertexBlock>& blocks) {
  std::vector<VertexBlock> merged;
  for (std::size_t b = 0; b < blocks.size() && blocks.size() > 1; ++b) {
    if (b % 4 == 0) merged.emplace_back().begin = blocks[b].begin;
    merged.back().end = blocks[b].end;
    merged.back().waiting.insert(merged.back().waiting.end(), blocks[b].waiting.begin(), blocks[b].waiting.end());
  }
  return merged;
}

class CollapsePasses {
 public:
  CollapsePasses(EditableMesh& mesh, const CollapseRules& rules, std::span<const float> emphasis)
      : mesh_(mesh),
        rules_(rules),
        first_numbers_(mesh.vertex_slots()),
        removable_(removable_vertices(mesh)),
        areas_(mesh.vertex_slots(), 0.0),
        blocked_in_pass_(mesh.vertex_slots(), -1),
        stuck_(mesh.vertex_slots(), 0) {
    std::iota(first_numbers_.begin(), first_numbers_.end(), 0);
    parallel_for(static_cast<int>(removable_.size()), [&](int i) {
      const int v = removable_[i];
      mesh.for_each_outgoing(v, [&](int h) { areas_[v] += mesh.area_vector(h).norm(); });
      if (!emphasis.empty()) areas_[v] *= emphasis[v];
    });
  }

  /// False if no vertex is left to try.
  bool run_pass() {
    start_pass();
    const double heaviest = std::min(heaviest_to_remove(), area_factor * rules_.most_area);
    // A pass that takes all that it can seldom removes as much as a third.
    const bool is_far_from_goal = mesh_.face_count() > 1.5 * rules_.faces;
    if (rules_.is_in_morton_order && is_far_from_goal) return collapse_in_blocks(heaviest);
    const std::vector<int> chosen = choose_among(removable_, heaviest);
    collapse_each(chosen);
    return !chosen.empty();
  }

  /// A pass that takes only the apexes of caps and the ends of needles. False if none of them could go.
  bool run_pass_on_slivers() {
    start_pass();
    collapse_each(choose_among(sliver_vertices(), area_factor * rules_.most_area));
    return !made_.empty();
  }

  /// Those of the last pass.
  std::span<const Collapse> made() const { return made_; }

  /// Closes the mesh's gaps, and returns the number that each vertex had at first.
  const std::vector<int>& compact() {
    const std::vector<int> old_numbers = mesh_.compact();
    first_numbers_ = gathered(first_numbers_, old_numbers);
    areas_ = gathered(areas_, old_numbers);
    stuck_ = gathered(stuck_, old_numbers);
    blocked_in_pass_.assign(old_numbers.size(), -1);
    removable_ = removable_vertices(mesh_);
    return first_numbers_;
  }

 private:
  struct Outcome {
    bool has_tried = false;
    std::vector<Collapse> made;
    int faces_gone = 0;
  };

  /// Each of a vertex's faces counts twice and in full, where it stands for a third.
  static constexpr double area_factor = 6;

  void start_pass() {
    made_.clear();
    // Once most are gaps, most of what is fetched from memory is too.
    constexpr int most_slots_per_face = 3;
    const int face_slots = mesh_.halfedge_slots() / 3;
    if (face_slots > static_cast<int>(Density::beyond_cache) / 4 &&
        face_slots > most_slots_per_face * mesh_.face_count())
      compact();
    // Without a branch, as no processor could foresee which have gone.
    std::size_t kept = 0;
    for (const int v : removable_) {
      removable_[kept] = v;
      kept += mesh_.has_vertex(v) ? 1 : 0;
    }
    removable_.resize(kept);
    ++pass_;
  }

  /// Of each sliver, the vertex opposite its longest edge.
  std::vector<int> sliver_vertices() const {
    std::vector<int> found = parallel_filter(mesh_.halfedge_slots() / 3, [&](int f) {
      const auto corner = [&](int c) -> const Vec3& { return mesh_.position(mesh_.tail(3 * f + c)); };
      return mesh_.has_halfedge(3 * f) && triangle_quality(corner(0), corner(1), corner(2)) < sliver_quality;
    });
    for (int& item : found) {
      const auto is_shorter = [&](int g, int h) { return mesh_.edge(g).squaredNorm() < mesh_.edge(h).squaredNorm(); };
      const int longest = std::max({3 * item, 3 * item + 1, 3 * item + 2}, is_shorter);
      item = mesh_.tail(prev(longest));
    }
    std::erase_if(found, [&](int v) { return mesh_.kind(v) == VertexKind::corner; });
    sort_unique(found);
    return found;
  }

  /// No two are neighbours, so a collapse changes no face that the choice of another has read.
  void collapse_each(const std::vector<int>& chosen) {
    std::vector<int> collapses(chosen.size());
    parallel_blocks(static_cast<int>(chosen.size()), default_block / 8, [&](int begin, int end) {
      CollapseChooser chooser(mesh_, rules_);
      for (int i = begin; i < end; ++i) collapses[i] = chooser.best_collapse(chosen[i]);
    });
    Outcome outcome;
    for (std::size_t i = 0; i < chosen.size(); ++i) try_collapse(chosen[i], collapses[i], outcome);
    record(outcome);
  }

  void record(const Outcome& outcome) {
    for (const Collapse& collapse : outcome.made) made_.push_back(collapse.renumbered(first_numbers_));
    mesh_.deduct_faces(outcome.faces_gone);
  }

  int wanted_collapses() const { return (mesh_.face_count() - rules_.faces + 1) / 2; }

  bool is_eligible(int v, double heaviest) const {
    return mesh_.has_vertex(v) && stuck_[v] == 0 && blocked_in_pass_[v] != pass_ && areas_[v] <= heaviest;
  }

  void block_neighbours(int v) {
    mesh_.for_each_neighbour(v, [&](int neighbour) { blocked_in_pass_[neighbour] = pass_; });
  }

  /// A whole pass, on all threads. False if no vertex was left to try.
  bool collapse_in_blocks(double heaviest) {
    bool has_tried = false;
    for (std::vector<VertexBlock> blocks = blocks_of(removable_, mesh_.vertex_slots()); !blocks.empty();
         blocks = merged_blocks(blocks)) {
      const auto work_on = [&](int b, int) { return collapse_inside(blocks[b], heaviest); };
      for (const Outcome& outcome : parallel_results(static_cast<int>(blocks.size()), work_on, 1)) {
        has_tried = has_tried || outcome.has_tried;
        record(outcome);
      }
    }
    return has_tried;
  }

  /// The vertices at the block's border stay waiting.
  [[gnu::flatten]] Outcome collapse_inside(VertexBlock& block, double heaviest) {
    // The faces that these passes make will all go again, so they need not be the best.
    const bool makes_passing_faces = mesh_.face_count() > 4 * rules_.faces;
    const std::vector<int> vertices = std::exchange(block.waiting, {});
    CollapseChooser chooser(mesh_, rules_);
    std::vector<int> neighbours;
    Outcome outcome;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      constexpr std::size_t ahead = 32;  // Beyond the neighbours that follow most closely.
      if (i + ahead < vertices.size()) mesh_.prefetch_vertex(vertices[i + ahead]);
      const int v = vertices[i];
      if (!is_eligible(v, heaviest)) continue;
      neighbours.clear();
      mesh_.for_each_neighbour(v, [&](int w) { neighbours.push_back(w); });
      if (std::ranges::any_of(neighbours, [&](int w) { return w < block.begin || w >= block.end; })) {
        block.waiting.push_back(v);
        continue;
      }
      for (const int w : neighbours) blocked_in_pass_[w] = pass_;
      try_collapse(v, makes_passing_faces ? chooser.good_collapse(v, neighbours) : chooser.best_collapse(v), outcome);
    }
    return outcome;
  }

  /// Light vertices of which no two are neighbours, and no more than are wanted.
  std::vector<int> choose_among(const std::vector<int>& vertices, double heaviest) {
    std::vector<int> chosen;
    for (const int v : vertices) {
      if (!is_eligible(v, heaviest)) continue;
      chosen.push_back(v);
      if (std::ssize(chosen) >= wanted_collapses()) break;
      block_neighbours(v);
    }
    return chosen;
  }

  /// The heaviest quarter waits for its neighbours to catch up. When few are wanted, only the lightest are taken, so
  /// that the last pass does not thin out one end of the mesh.
  double heaviest_to_remove() const {
    constexpr int candidates_per_choice = 2;
    constexpr int ample_poll = 50'000;  // A quartile is then right to a fraction of a percent.
    const int stride = static_cast<int>(removable_.size()) / ample_poll + 1;
    Buffer<double> areas;
    for (std::size_t i = 0; i < removable_.size(); i += stride) {
      if (stuck_[removable_[i]] == 0) areas.push_back(areas_[removable_[i]]);
    }
    if (areas.empty()) return std::numeric_limits<double>::infinity();  // Next to none is left that could go.
    const auto heaviest = areas.begin() + std::min<std::ptrdiff_t>(std::ssize(areas) * 3 / 4,
                                                                   candidates_per_choice * wanted_collapses() / stride);
    std::nth_element(areas.begin(), heaviest, areas.end());
    return *heaviest;
  }

  /// Along `h`, which is -1 if the vertex has no good collapse. Its neighbours share its area, and get another try.
  void try_collapse(int v, int h, Outcome& outcome) {
    outcome.has_tried = true;
    if (h < 0 || !mesh_.can_collapse(h)) {
      stuck_[v] = 1;
      return;
    }
    double neighbours = 0;
    mesh_.for_each_outgoing(v, [&](int) { ++neighbours; });
    mesh_.for_each_outgoing(v, [&](int out) {
      areas_[mesh_.head(out)] += areas_[v] / neighbours;
      stuck_[mesh_.head(out)] = 0;
    });
    const int right = mesh_.twin(h) < 0 ? -1 : mesh_.tail(prev(mesh_.twin(h)));
    outcome.made.push_back({v, mesh_.head(h), mesh_.tail(prev(h)), right});
    outcome.faces_gone += mesh_.collapse_uncounted(h);
  }

  EditableMesh& mesh_;
  CollapseRules rules_;
  std::vector<int> first_numbers_;
  std::vector<int> removable_;
  /// Per vertex, the area that it stands for, times `area_factor`.
  Buffer<double> areas_;
  Buffer<int> blocked_in_pass_;
  /// Per vertex: it had no good collapse, and its ring has not changed since.
  Buffer<std::uint8_t> stuck_;
  std::vector<Collapse> made_;
  int pass_ = 0;
};

}  // namespace

std::vector<int> collapse_in_passes(EditableMesh& mesh, const CollapseRules& rules, std::span<const float> emphasis,
                                    const PassObserver& observer) {
  // A pass removes about a fifth, so these are far more than any mesh needs that gives way at all.
  constexpr int max_passes = 200;
  constexpr int max_sliver_passes = 30;
  if (mesh.face_count() <= rules.faces) return mesh.compact();
  CollapsePasses passes(mesh, rules, emphasis);
  const auto repeat = [&](int most_passes, bool (CollapsePasses::*run)()) {
    for (int pass = 0; pass < most_passes && mesh.face_count() > rules.faces && (passes.*run)(); ++pass) {
      if (observer && !passes.made().empty()) observer(passes.made());
    }
  };
  if (rules.takes_slivers_first) repeat(max_sliver_passes, &CollapsePasses::run_pass_on_slivers);
  repeat(max_passes, &CollapsePasses::run_pass);
  return passes.compact();
}

}  // namespace subfield
