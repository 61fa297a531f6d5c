#include "subfield/geometry/integrability/map_search.h"

#include <algorithm>
#include <optional>
#include <tuple>

#include "subfield/geometry/fields/piece_fields.h"
#include "subfield/geometry/integrability/lock_easing.h"
#include "subfield/geometry/integrability/remedies.h"
#include "subfield/geometry/integrability/shear_reduction.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// In the whole search. A lock gives way in at most two steps, so this lets easing spread to its neighbours twice.
constexpr int max_easings = 6;

/// How long a search goes on.
class Patience {
 public:
  Patience(const CurlRemovalOptions& options, int faces) : options_(options), faces_(faces) {}

  /// Most fields untangle at a brisk pace. Where several attempts have not, the barrier may have closed too fast.
  Pace pace_after(int failures) const {
    constexpr int brisk_failures = 4;
    constexpr int hasty_steps = 70;
    constexpr double brisk = 0.5;
    constexpr double careful = 0.15;  // About a quarter of the brisk pace.
    if (options_.in_haste) return {.max_steps = std::min(hasty_steps, options_.iterations), .least_progress = brisk};
    return {.max_steps = options_.iterations, .least_progress = failures < brisk_failures ? brisk : careful};
  }

  /// How many failures one counts for. In haste that is more, the more it has cost.
  int weight_of_failure() const {
    constexpr int faces_per_failure = 6000;
    constexpr int most = 3;
    return options_.in_haste ? std::min(most, 1 + faces_ / faces_per_failure) : 1;
  }

  /// A map without a flip is valid for the cones that it has. That is better than what the last remedies would give up.
  int most_failures(bool has_map_without_flips) const {
    constexpr int for_a_better_map = 6;
    if (!has_map_without_flips) return options_.most_failures;
    return std::min(options_.most_failures, options_.in_haste ? for_a_better_map / 2 : for_a_better_map);
  }

 private:
  CurlRemovalOptions options_;
  int faces_;
};

/// What is wrong with the map of one attempt.
struct Shortfall {
  MapDefects defects;
  /// If the map has no flip: the faces on which a held edge is no isoline.
  std::vector<int> missed_creases = {};
  /// If the map has no flip but misses other locks: the locks to try instead.
  std::optional<std::vector<Lock>> easier_locks = {};

  bool is_failure() const { return !defects.none() || !missed_creases.empty(); }

  /// Where the remedies are to act.
  MapDefects trouble() const {
    return {missed_creases.empty() ? defects.flipped_faces : missed_creases, defects.wrong_cones};
  }

  /// Fewer flipped faces come first, then fewer missed creases, then fewer wrong cones, then meeting the other locks.
  /// Of two that both miss locks, the later is better: its locks are nearer to those that can hold.
  bool improves_on(const Shortfall& earlier) const {
    return rank() < earlier.rank() || (rank() == earlier.rank() && easier_locks.has_value());
  }

  std::tuple<std::size_t, std::size_t, std::size_t, bool> rank() const {
    return {defects.flipped_faces.size(), missed_creases.size(), defects.wrong_cones.size(), easier_locks.has_value()};
  }
};

struct Attempt {
  DirectionalField field;
  Untangled result;
  Shortfall shortfall;

  bool has_flips() const { return !shortfall.defects.flipped_faces.empty(); }
};

class MapSearch {
 public:
  MapSearch(const TriangleMesh& mesh, const DirectionalField& input, const CurlRemovalOptions& options)
      : problem_(mesh, input), patience_(options, mesh.face_count()), distortion_goal_(options.distortion_goal) {}

  FoundMap run() {
    prevent_failures(problem_);
    Shortfall shortfall = attempt_until_locks_hold(patience_.pace_after(0));
    const int weight = patience_.weight_of_failure();
    for (int failures = weight; shortfall.is_failure() && failures < failure_limit() + weight - 1; failures += weight) {
      give_way(problem_, shortfall.trouble(), failures);
      shortfall = attempt_until_locks_hold(patience_.pace_after(failures));
    }
    if (distortion_goal_ && !best_.shortfall.is_failure()) lower_distortion(*distortion_goal_);
    // Without a flip the map is valid for the cones that it has, which differ from the field's by whole turns.
    if (!best_.has_flips()) best_.field.singularities = cones_of(problem_.mesh, best_.result.map, best_.field.n);
    return {std::move(best_.field), std::move(best_.result.map), attempts_, std::move(best_.result.energies)};
  }

 private:
  int failure_limit() const {
    return patience_.most_failures(!best_.has_flips() && best_.shortfall.missed_creases.empty());
  }

  /// Keeps the result of a step only if it is as sound as the best, and less distorted.
  void lower_distortion(double goal) {
    double distortion = mean_distortion(problem_.mesh, best_.result.map);
    Buffer<EdgePair> map = best_.result.map;
    for (int step = 0; step < shear_reduction_steps && distortion > goal; ++step) {
      if (!reduce_shear(problem_, map, step)) continue;
      Attempt latest = solve(patience_.pace_after(0));
      if (latest.shortfall.rank() > best_.shortfall.rank()) continue;
      map = latest.result.map;
      const double reached = mean_distortion(problem_.mesh, latest.result.map);
      if (reached >= distortion) continue;
      distortion = reached;
      best_ = std::move(latest);
    }
  }

  /// The barrier keeps a face from collapsing even where that is the only way to meet its locks. Such a map is no
  /// failure, but its locks contradict each other: they are eased, and it is attempted again.
  Shortfall attempt_until_locks_hold(const Pace& pace) {
    Shortfall shortfall = attempt(pace);
    while (shortfall.easier_locks && easings_ < max_easings) {
      ++easings_;
      problem_.field.locks = *shortfall.easier_locks;
      shortfall = attempt(pace);
    }
    return shortfall;
  }

  /// Solves the problem as it stands, and keeps the map if it is the best so far.
  Shortfall attempt(const Pace& pace) {
    Attempt latest = solve(pace);
    Shortfall shortfall = latest.shortfall;
    if (attempts_ == 1 || shortfall.improves_on(best_.shortfall)) best_ = std::move(latest);
    return shortfall;
  }

  Attempt solve(const Pace& pace) {
    ++attempts_;
    const TriangleMesh& mesh = problem_.mesh;
    const DirectionalField& field = problem_.field;
    Untangled result = problem_.solve(pace);
    Shortfall shortfall{find_defects(mesh, result.map, field.n, field.singularities)};
    if (shortfall.defects.flipped_faces.empty()) {
      shortfall.missed_creases = faces_missing_held_edges(mesh, field, result.map);
      shortfall.easier_locks = eased_locks(mesh, field, result.map);
    }
    return {field, std::move(result), std::move(shortfall)};
  }

  MapProblem problem_;
  Patience patience_;
  std::optional<double> distortion_goal_;
  int attempts_ = 0;
  int easings_ = 0;
  Attempt best_;
};

/// Each component is searched by itself, so that only those which fail are solved again.
FoundMap search_side_by_side(const TriangleMesh& mesh, const DirectionalField& input,
                             const CurlRemovalOptions& options) {
  const std::vector<Piece> pieces = pieces_of(mesh);
  std::vector<DirectionalField> fields = fields_on(pieces, mesh, input);
  FoundMap whole;
  whole.map.resize(mesh.face_count());
  std::vector<FoundMap> found(pieces.size());
  parallel_tasks(static_cast<int>(pieces.size()),
                 [&](int i) { found[i] = MapSearch(pieces[i].mesh, fields[i], options).run(); });
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    fields[i] = found[i].field;
    for (int f = 0; f < pieces[i].mesh.face_count(); ++f) whole.map[pieces[i].faces[f]] = found[i].map[f];
    if (found[i].attempts > whole.attempts)
      std::tie(whole.attempts, whole.energies) = std::tie(found[i].attempts, found[i].energies);
  }
  whole.field = joined_field(pieces, fields, mesh);
  return whole;
}

}  // namespace

FoundMap search_valid_map(const TriangleMesh& mesh, const DirectionalField& input, const CurlRemovalOptions& options) {
  if (is_at_least(Density::medium, mesh) && component_count(mesh) > 1) return search_side_by_side(mesh, input, options);
  return MapSearch(mesh, input, options).run();
}

}  // namespace subfield
