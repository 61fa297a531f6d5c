#pragma once

#include <algorithm>

#include "subfield/geometry/integrability/distortion_energy.h"

namespace subfield {

/// Chooses the distortion energy's epsilon from step to step (Garanzha et al. 2021). The barrier starts wide open, so
/// that faces can pass through zero area, and closes as the worst face recovers.
///
/// `least_det` is always the least determinant of any face, from its target to its image; it is 1 at the target.
class BarrierSchedule {
 public:
  /// Each step raises the worst face's barrier at least as a fall of the energy by `least_progress` would.
  BarrierSchedule(double least_det, double least_progress)
      : epsilon_(least_det > 0 ? closed : first_epsilon(least_det)), least_progress_(least_progress) {}

  double epsilon() const { return epsilon_; }

  /// From here on no face can flip, so every angle sum stays as it is.
  bool is_closed() const { return epsilon_ <= closed; }

  /// Whether it has all but closed while a face is still flipped, which no step can then bring back.
  bool has_trapped_a_face(double least_det) const { return least_det <= 0 && epsilon_ < too_narrow; }

  /// After a step that left `energy_ratio` of the energy: shrinks the worst face's chi by the same ratio.
  void tighten(double least_det, double energy_ratio) {
    const double ratio = std::min(energy_ratio, 1 - least_progress_);
    const double wanted_chi = ratio * regularized_determinant(least_det, epsilon_);
    // Solve chi(least_det, epsilon) = wanted_chi. No epsilon gives a chi below the determinant itself.
    epsilon_ = least_det < wanted_chi ? std::max(closed, 2 * std::sqrt(wanted_chi * (wanted_chi - least_det))) : closed;
  }

 private:
  /// Not 0, so that a line search still gets a finite energy from a face that it flips.
  static constexpr double closed = 1e-12;
  /// A flipped face then costs about 1e12 times what a sound one does, and rounding drowns the rest of the map.
  static constexpr double too_narrow = 1e-6;

  /// In proportion to the depth of the worst flip, within bounds.
  static double first_epsilon(double least_det) {
    constexpr double depth_over_epsilon = 5;  // The worst face's chi starts at a hundredth of its depth.
    constexpr double narrowest = 0.05;        // A shallow flip, too, needs room to move its neighbours.
    constexpr double widest = 0.3;            // A sound face's chi is still within 3% of its determinant of 1.
    return std::clamp(-least_det / depth_over_epsilon, narrowest, widest);
  }

  double epsilon_;
  double least_progress_;
};

}  // namespace subfield
