#include "subfield/geometry/cones/singularity_tidying.h"

#include <algorithm>
#include <queue>

#include "subfield/geometry/cones/even_cells.h"
#include "subfield/geometry/cones/sectors.h"
#include "subfield/geometry/cones/singularity_repair.h"
#include "subfield/geometry/solvers/path_search.h"

namespace subfield {
namespace {

/// Cancels the closest pairs first. Index does not cross a held line, and a free boundary absorbs it.
class PairCanceller {
 public:
  PairCanceller(PhaseField& phases, std::span<const Lock> locks, const FieldScale& scale)
      : phases_(phases), mesh_(phases.mesh()), scale_(scale), paths_(mesh_.vertex_count()) {
    for (int v = 0; v < mesh_.vertex_count(); ++v) absorbs_.push_back(mesh_.on_boundary(v));
    for (const Lock& lock : locks) {
      for (const int v : mesh_.faces()[lock.face]) absorbs_[v] = false;
    }
    for (int v = 0; v < mesh_.vertex_count(); ++v) numerators_.push_back(is_open(v) ? phases.numerator(v) : 0);
  }

  void run() {
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    for (int v = 0; v < mesh_.vertex_count(); ++v) {
      if (numerators_[v] != 0) queue.emplace(0, v);
    }
    while (!queue.empty()) {
      const auto [at_least, v] = queue.top();
      queue.pop();
      const int partner = numerators_[v] == 0 ? -1 : nearest_partner(v);
      if (partner < 0) continue;
      if (paths_.distance(partner) <= at_least) cancel(v, partner);
      queue.emplace(paths_.distance(partner), v);
    }
  }

 private:
  bool is_open(int v) const { return !phases_.on_held_line(v) && !mesh_.on_boundary(v); }

  int nearest_partner(int v) {
    const auto arcs_of = [&](int from, const auto& reach) {
      if (!is_open(from)) return;
      mesh_.for_each_outgoing(
          from, [&](int h) { reach(mesh_.head(h), mesh_.edge(h).norm() / scale_.size_of_face(face_of(h)), h); });
    };
    const auto is_partner = [&](int to) { return numerators_[to] * numerators_[v] < 0 || absorbs_[to]; };
    return paths_.search(v, scale_.smoothing_length(), arcs_of, is_partner);
  }

  void cancel(int v, int partner) {
    const int sign = numerators_[v] > 0 ? 1 : -1;
    for (const PathSearch::Step& step : paths_.steps_to(partner)) phases_.move_index_along(step.arc, sign);
    numerators_[v] -= sign;
    if (is_open(partner)) numerators_[partner] += sign;
  }

  PhaseField& phases_;
  const TriangleMesh& mesh_;
  const FieldScale& scale_;
  PathSearch paths_;
  /// Per vertex; 0 on held lines.
  std::vector<int> numerators_;
  /// Per vertex, whether it is on a boundary that the field does not follow.
  std::vector<bool> absorbs_;
};

/// A weighted constraint pulls toward the nearest of its N directions. Where singularities have moved, the old field
/// does not tell which that is, so a first pass gives the weights only a small share.
void smooth_again(PhaseField& phases, std::span<const FaceConstraint> constraints, const FieldScale& scale) {
  constexpr double first_share = 0.05;
  const int n = phases.n();
  const std::vector<double> turns = scale.conformal_turns(phases.mesh());
  std::vector<double> stiffness(phases.mesh().face_count(), 0.0);
  for (const FaceConstraint& constraint : constraints) stiffness[constraint.face] += first_share * constraint.weight;
  phases.relax(turns, stiffness);
  if (std::all_of(constraints.begin(), constraints.end(), [](const FaceConstraint& c) { return c.hard(); })) return;

  std::vector<Complex> pulls(stiffness.size(), 0.0);
  for (const FaceConstraint& constraint : constraints) {
    const double offset = std::arg(constraint.direction) - phases.angles()[constraint.face];
    if (!constraint.hard()) pulls[constraint.face] += std::polar(constraint.weight, n * offset);
  }
  for (int f = 0; f < std::ssize(pulls); ++f) {
    if (std::isinf(stiffness[f])) continue;
    // The pull fades toward half-way between two directions, as that on the N-th power does.
    stiffness[f] = (std::abs(pulls[f]) + pulls[f].real()) / 2;
    phases.rotate(f, std::arg(pulls[f]) / n);
  }
  phases.relax(turns, stiffness);
}

}  // namespace

void tidy_singularities(PhaseField& phases, const CollectedConstraints& collected, const FieldScale& scale,
                        const RosyOptions& options) {
  const std::vector<double> turns_before = phases.turns();
  phases.hold_edges(collected.locks);
  if (phases.n() == 4) fit_sectors_to_quads(phases);
  PairCanceller(phases, collected.locks, scale).run();
  if (phases.n() > 2) split_high_indices(phases);
  if (options.cell_sizes == CellSizes::even) even_out_cells(phases, collected.locks, scale, options.copies);
  if (phases.turns() != turns_before) smooth_again(phases, collected.constraints, scale);
}

}  // namespace subfield
