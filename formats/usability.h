#pragma once

#include <string>
#include <vector>

#include "subfield/formats/record.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// A valid map is *usable* if its surface has no folded face and is this near to the input, over the diagonal,
inline constexpr double usable_distance = 0.005;
/// and if its mean distortion is below this.
inline constexpr double usable_distortion = 1.3;

/// What keeps a stored parameterization from being usable, a phrase for each cause, by its metrics.
std::vector<std::string> usability_flaws(const Record& record, double most_distance = usable_distance,
                                         double most_distortion = usable_distortion);

/// What keeps a quad mesh from being sound, a phrase for each cause.
std::vector<std::string> quad_flaws(const QuadQuality& quality);

}  // namespace subfield
