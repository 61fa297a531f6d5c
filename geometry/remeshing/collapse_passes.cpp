#include "subfield/geometry/remeshing/collapse_passes.h"

#include <algorithm>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/slivers.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

class CollapsePasses {
 public:
  CollapsePasses(EditableMesh& mesh, const CollapseRules& rules, std::span<const float> emphasis)
      : mesh_(mesh),
        rules_(rules),
        removable_(parallel_filter(mesh.vertex_slots(),
                                   [&](int v) { return mesh.has_vertex(v) && mesh.kind(v) != VertexKind::corner; })),
        areas_(mesh.vertex_slots(), 0.0),
        blocked_in_pass_(mesh.vertex_slots(), -1),
        stuck_(mesh.vertex_slots(), 0) {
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
    const bool is_far_from_goal = mesh_.face_count() > 2 * rules_.faces;
    if (rules_.is_in_morton_order && is_far_from_goal) collapse_inside_blocks(heaviest);
    const std::vector<int> chosen = choose_among(removable_, heaviest);
    collapse_each(chosen);
    return !chosen.empty() || !made_.empty();
  }

  /// A pass that takes only the apexes of caps and the ends of needles. False if none of them could go.
  bool run_pass_on_slivers() {
    start_pass();
    collapse_each(choose_among(sliver_vertices(), area_factor * rules_.most_area));
    return !made_.empty();
  }

  /// Those of the last pass.
  std::span<const Collapse> made() const { return made_; }

 private:
  /// Each of a vertex's faces counts twice and in full, where it stands for a third.
  static constexpr double area_factor = 6;

  void start_pass() {
    made_.clear();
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
    for (std::size_t i = 0; i < chosen.size(); ++i) try_collapse(chosen[i], collapses[i], made_);
  }

  int wanted_collapses() const { return (mesh_.face_count() - rules_.faces + 1) / 2; }

  bool is_eligible(int v, double heaviest) const {
    return mesh_.has_vertex(v) && stuck_[v] == 0 && blocked_in_pass_[v] != pass_ && areas_[v] <= heaviest;
  }

  void block_neighbours(int v) {
    mesh_.for_each_neighbour(v, [&](int neighbour) { blocked_in_pass_[neighbour] = pass_; });
  }

  /// Most of a pass, on all threads. A block is a run of vertex numbers, and takes the vertices whose neighbours all
  /// lie in it. No face has two corners in each of two blocks, so no block reads what another writes.
  void collapse_inside_blocks(double heaviest) {
    constexpr int block_size = 1 << 13;
    const int count = static_cast<int>(removable_.size());
    std::vector<std::vector<Collapse>> made((count + block_size - 1) / block_size);
    parallel_blocks(count, block_size, [&](int begin, int end) {
      CollapseChooser chooser(mesh_, rules_);
      std::vector<int> neighbours;
      for (int i = begin; i < end; ++i) {
        constexpr int ahead = 32;  // Beyond the neighbours that follow most closely.
        if (i + ahead < end) mesh_.prefetch_vertex(removable_[i + ahead]);
        const int v = removable_[i];
        if (!is_eligible(v, heaviest)) continue;
        neighbours.clear();
        mesh_.for_each_neighbour(v, [&](int w) { neighbours.push_back(w); });
        const auto [lowest, highest] = std::ranges::minmax(neighbours);
        if (lowest < removable_[begin] || highest > removable_[end - 1]) continue;
        for (const int w : neighbours) blocked_in_pass_[w] = pass_;
        try_collapse(v, chooser.best_collapse(v), made[begin / block_size]);
      }
    });
    for (const std::vector<Collapse>& of_block : made) made_.insert(made_.end(), of_block.begin(), of_block.end());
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
  void try_collapse(int v, int h, std::vector<Collapse>& made) {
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
    made.push_back({v, mesh_.head(h), mesh_.tail(prev(h)), right});
    mesh_.collapse(h);
  }

  EditableMesh& mesh_;
  CollapseRules rules_;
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

void collapse_in_passes(EditableMesh& mesh, const CollapseRules& rules, std::span<const float> emphasis,
                        const PassObserver& observer) {
  // A pass removes about a fifth, so these are far more than any mesh needs that gives way at all.
  constexpr int max_passes = 200;
  constexpr int max_sliver_passes = 30;
  if (mesh.face_count() <= rules.faces) return;
  CollapsePasses passes(mesh, rules, emphasis);
  const auto repeat = [&](int most_passes, bool (CollapsePasses::*run)()) {
    for (int pass = 0; pass < most_passes && mesh.face_count() > rules.faces && (passes.*run)(); ++pass) {
      if (observer && !passes.made().empty()) observer(passes.made());
    }
  };
  if (rules.takes_slivers_first) repeat(max_sliver_passes, &CollapsePasses::run_pass_on_slivers);
  repeat(max_passes, &CollapsePasses::run_pass);
}

}  // namespace subfield
