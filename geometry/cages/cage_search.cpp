#include "subfield/geometry/cages/cage_search.h"

#include <algorithm>

#include "subfield/geometry/cages/cage_fit.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/remeshing/remesher.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// These are shares of the tolerance. A sample beyond the first is a fault; the rest is left for what lies between the
/// samples. While there are faults, whatever is beyond the second is refined too, as it would be the next to fail.
constexpr double fault_share = 0.9;
constexpr double refined_share = 0.8;
/// The cage's own vertices must keep the tolerance too.
constexpr double offset_share = 0.7;

/// Decimation is far faster than remeshing, but blind to curvature. So it stops well above the size of most cages.
constexpr int least_start_faces = 12'000;

class CageSearch {
 public:
  /// The cage is shaped on `model`, which is the input or a stand-in for it.
  CageSearch(const InputSurface& model, const InputSurface& input, const CageOptions& options)
      : input_(input),
        judge_(&model),
        budget_(options.faces),
        effort_left_(options.effort),
        loosest_(options.loosest() * input.diagonal()),
        draped_(model, std::max(least_start_faces, 2 * budget_)),
        remesher_(draped_, {.faces = static_cast<int>(first_share * budget_),
                            .least_tolerance = options.tolerance.value_or(0) * input.diagonal(),
                            .most_tolerance = loosest_,
                            .least_faces = std::max(1, static_cast<int>(flat_share * budget_))}) {}

  struct Result {
    CageAndSurface fitted;
    bool is_within_tolerance = false;
  };

  Result run() {
    constexpr int max_rounds = 20;
    constexpr int most_growth = 8;  // An input that needs more is crumpled, and refining would never end.
    constexpr int patience = 5;     // Rounds without a better cage.
    Round latest = fit_and_measure();
    Round best = latest;
    const int most_faces =
        std::min(max_tolerance_faces, most_growth * std::max(budget_, best.fitted.cage.face_count()));
    for (int round = 1, best_round = 0; round < max_rounds; ++round) {
      if (round - best_round > (shortfall(best).first > 0 ? patience : 1)) break;
      loosen_to_budget(latest);
      if (judge_ != &input_ && is_within_tolerance(latest)) {
        judge_by_input(latest);
        best = latest;
        best_round = round - 1;
      }
      if (latest.faces_beyond(accepted_share() * tolerance()).empty()) return {latest.fitted, true};
      effort_left_ -= (is_within_tolerance(latest) ? 3 : 1) * latest.fitted.cage.face_count();
      if (latest.fitted.cage.face_count() > std::min(most_faces, effort_left_)) break;
      reach_for_missed_points(latest);
      remesher_.refine_around(vertices_of(latest.fitted.cage, latest.faces_beyond(refined_share * tolerance())));
      latest = fit_and_measure();
      if (shortfall(latest) >= shortfall(best)) continue;
      best = latest;
      best_round = round;
    }
    return {best.fitted, judge_ == &input_ && is_within_tolerance(best)};
  }

 private:
  /// Of the budget, for the first mesh. The rest is for the detail that its curvature does not show.
  static constexpr double first_share = 0.6;
  /// Of the budget, for a flat surface. With fewer, a field's singularities find no room between the creases.
  static constexpr double flat_share = 0.4;

  struct Round {
    CageAndSurface fitted;
    /// Per face.
    std::vector<Stray> strays;

    /// With the crumpled ones.
    std::vector<int> faces_beyond(double distance) const {
      return parallel_filter(fitted.cage.face_count(), [&](int f) {
        return strays[f].distance > distance || std::binary_search(fitted.crumpled.begin(), fitted.crumpled.end(), f);
      });
    }
  };

  double tolerance() const { return remesher_.tolerance(); }

  /// A dense scan leaves next to nothing between its samples, and each round that it judges is dear.
  double accepted_share() const { return &draped_.input() != &input_ && judge_ == &input_ ? 1 : fault_share; }

  bool is_within_tolerance(const Round& round) const {
    return std::ranges::all_of(round.strays, [&](const Stray& stray) { return stray.distance <= tolerance(); });
  }

  Round fit_and_measure() const {
    const TriangleMesh cage =
        fit_vertices(draped_, {.most_offset = offset_share * tolerance(), .moves_boundary = false});
    CageAndSurface::require_fits(cage.face_count());
    Round round{unfolded(cage), {}};
    round.strays = find_strays(round.fitted, *judge_, refined_share * tolerance());
    return round;
  }

  void judge_by_input(Round& round) {
    judge_ = &input_;
    round.strays = find_strays(round.fitted, input_, refined_share * tolerance());
    loosen_to_budget(round);
  }

  /// The farthest last, so that it wins a vertex that several faces share.
  void reach_for_missed_points(const Round& round) {
    std::vector<int> faces = parallel_filter(
        round.fitted.cage.face_count(), [&](int f) { return round.strays[f].missed_by > fault_share * tolerance(); });
    std::stable_sort(faces.begin(), faces.end(),
                     [&](int f, int g) { return round.strays[f].missed_by < round.strays[g].missed_by; });
    for (const int f : faces) remesher_.reach_for(f, round.strays[f].missed_point);
  }

  /// What makes a result unusable comes first, and then what is only undesirable.
  std::pair<double, double> shortfall(const Round& round) const {
    double beyond_tolerance = 0;
    for (const Stray& stray : round.strays) beyond_tolerance += std::max(0.0, stray.distance / tolerance() - 1);
    return {round.fitted.folded + beyond_tolerance, round.faces_beyond(fault_share * tolerance()).size()};
  }

  /// Raises the tolerance, as far as it may, until the refinement that it asks for is within the budget.
  void loosen_to_budget(const Round& round) {
    constexpr double step = 1.2;
    constexpr double new_faces_per_fault = 4;  // Over all rounds, for a fault of the tolerance's size.
    const auto faces_needed = [&] {
      double faces = round.fitted.cage.face_count();
      for (const Stray& stray : round.strays)
        faces += stray.distance > fault_share * tolerance() ? new_faces_per_fault * stray.distance / tolerance() : 0;
      return faces;
    };
    while (tolerance() < loosest_ && faces_needed() > std::max(budget_, round.fitted.cage.face_count()))
      remesher_.loosen_to(std::min(loosest_, step * tolerance()));
  }

  const InputSurface& input_;
  /// What distances are measured from: the model until the cage is near that, and then the input.
  const InputSurface* judge_;
  int budget_;
  int effort_left_;
  double loosest_;
  DrapedMesh draped_;
  Remesher remesher_;
};

}  // namespace

std::optional<CageAndSurface> cage_on_stand_in(const InputSurface& input, const CageOptions& options) {
  // Each round projects onto the surface and measures from it, which on a dense one is mostly waiting for memory.
  constexpr int stand_in_faces = 80'000;
  constexpr double least_tolerance = 0.001;  // A stand-in of a detailed scan is about this far from it.
  // Thinning would cut the bends of creases, which a cage follows more closely than that.
  const bool suits = input.is_sorted() && !input.mesh().has_creases() && is_dense_scan(input.mesh());
  if (!suits || options.tolerance < least_tolerance || 10 * options.faces > stand_in_faces) return std::nullopt;
  const InputSurface stand_in(DrapedMesh(input, stand_in_faces).to_mesh(), false);
  CageSearch::Result result = CageSearch(stand_in, input, options).run();
  return result.is_within_tolerance ? std::optional(std::move(result.fitted)) : std::nullopt;
}

CageAndSurface cage_within_tolerance(const InputSurface& input, const CageOptions& options) {
  if (std::optional<CageAndSurface> quick = cage_on_stand_in(input, options)) return std::move(*quick);
  return CageSearch(input, input, options).run().fitted;
}

}  // namespace subfield
