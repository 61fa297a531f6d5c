#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {

/// A seamless map is valid, or locally injective, if every face has a positive area and the angles around every
/// interior vertex add up to 2 pi (1 - index).
struct MapDefects {
  std::vector<int> flipped_faces;
  std::vector<int> wrong_cones;

  bool none() const { return flipped_faces.empty() && wrong_cones.empty(); }
};

/// Angle sums of a seamless map differ by whole turns, so the tolerance is far from both rounding and any true error.
inline bool is_right_cone(double angle_sum, int numerator, int n) {
  constexpr double tolerance = 1e-3;
  return std::abs(angle_sum - 2 * pi * (n - numerator) / n) < tolerance;
}

MapDefects find_defects(const Topology& mesh, std::span<const EdgePair> map, int n,
                        std::span<const Singularity> singularities);

/// The singularities that a map without flipped faces really has.
std::vector<Singularity> cones_of(const Topology& mesh, std::span<const EdgePair> map, int n);

/// By area, and capped, as `measure` has it.
double mean_distortion(const TriangleMesh& mesh, std::span<const EdgePair> map);

}  // namespace subfield
