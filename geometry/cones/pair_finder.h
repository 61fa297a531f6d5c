#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "subfield/geometry/cones/conformal_scale.h"

namespace subfield {

/// Finds where moving index lowers the energy of a `ConformalScale`.
///
/// Moving index along an edge adds to its misfit. So a pair lowers the energy most along a path on which the misfit is
/// negative, and its best length is where that gain meets the cost, which grows with the square.
class PairFinder {
 public:
  /// `turns` are those of the phases, less any that the field is meant to have. `eligible` is per vertex. The other
  /// three must outlive it.
  PairFinder(const PhaseField& phases, std::vector<double> turns, const ConformalScale& scale,
             const std::vector<bool>& eligible);

  /// Halfedges in a row. Moving index along it leaves a negative cone at its start, and a positive one at its end.
  using Path = std::deque<int>;

  double energy() const { return energy_of(now_); }

  /// Half of the rate at which the energy falls as the field turns across `h`.
  double gain(int h) const { return -now_.misfit[h]; }
  double step() const { return 2 * pi / phases_.n(); }
  /// Whether index may pass through the vertex.
  bool is_open(int v) const { return eligible_[v] && !phases_.on_held_line(v) && !mesh_.on_boundary(v); }
  bool can_take(int v, int sign) const;

  /// Up to `count` paths that gain all along. They are spread over the mesh as the energy is.
  std::vector<Path> promising_paths(int count) const;

  struct Pair {
    Path path;
    double energy_after;
  };
  /// On a part of one of the paths. It goes `share` of the way that would be best for a single pair.
  std::optional<Pair> best_pair(std::span<const Path> paths, double share) const;

  double slope(int h) const { return gain(h) / mesh_.edge(h).norm(); }
  double gain_of(const Path& path) const;

 private:
  double energy_of(const ConformalScale::Fit& fit) const;
  /// After 1 / N of index has moved along each of these halfedges. It takes a fit.
  double energy_with(const Path& halfedges) const;
  int steepest_extension(const Path& path, bool at_end) const;
  Path grown_from(int seed) const;
  Path with_best_length(Path path, double share) const;

  const PhaseField& phases_;
  const TriangleMesh& mesh_;
  std::vector<double> turns_;
  const ConformalScale& scale_;
  const std::vector<bool>& eligible_;
  ConformalScale::Fit now_;
};

}  // namespace subfield
