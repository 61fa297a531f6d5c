#include "subfield/geometry/jobs/results.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "subfield/geometry/cages/fidelity.h"

namespace subfield {

std::vector<std::string> Usability::flaws(const Limits& limits) const {
  std::vector<std::string> found;
  if (folded_faces > 0) found.push_back(fmt::format("{} faces are folded and point backwards", *folded_faces));
  if (distance > limits.distance)
    found.push_back(
        fmt::format("the surface is far from the input, by up to {:.2g}% of its diagonal", 100 * *distance));
  if (distortion_mean >= limits.distortion) {
    found.push_back(fmt::format("the map is badly stretched, with a mean distortion of {:.3g} and a median of {:.3g}",
                                distortion_mean, distortion_median));
  }
  return found;
}

Usability measure_usability(const Surface& surface, const CornerUVs& uv) {
  const TriangleMesh& mesh = surface.mesh;
  Usability usability{.distortion_median = median_distortion(mesh, uv)};
  if (surface.catmull_clark_levels > 0) {
    usability.folded_faces = static_cast<int>(folded_quad_halves(mesh).size());
  } else if (mesh.levels() == 0) {
    usability.folded_faces = 0;
    usability.distance = 0;
  } else if (!surface.cage_vertices.empty()) {
    usability.folded_faces = static_cast<int>(folded_faces(mesh, surface.cage_vertices).size());
  }
  // A fit has had a tree of the input. It is built anew, as keeping it would add to the peak of the subdivision.
  if (surface.input) usability.distance = distance_to_input(mesh, *surface.input);
  return usability;
}

Usability::Limits SeamlessMap::usable_within(Usability::Limits limits) const {
  constexpr double none = std::numeric_limits<double>::infinity();
  if (catmull_clark_levels > 0) limits.distance = none;
  if (field.n <= 2) limits.distortion = none;
  return limits;
}

int QuadResult::groups_off_by(double share) const {
  return static_cast<int>(
      std::ranges::count_if(group_area_errors, [&](const auto& error) { return std::abs(error.second) > share; }));
}

Certificate QuadResult::certificate() const {
  Certificate claims = map.certificate() &= certify(quality);
  if (lost_groups) claims.keeps_groups = lost_groups == 0;
  if (atlas) claims &= certify(atlas->quality);
  return claims;
}

}  // namespace subfield
