#pragma once

#include <algorithm>
#include <vector>

#include "subfield/geometry/fields/rosy_options.h"

namespace subfield {

/// With it, a field follows the mean of its constraints over a few rings of faces.
inline constexpr double weight_of_softened = 0.05;

inline int hard_count(const std::vector<Constraint>& constraints) {
  return static_cast<int>(std::ranges::count_if(constraints, [](const Constraint& one) { return !one.weight; }));
}

/// The options' constraints, in their order, with a small weight on those of the hard ones that a good map cannot hold.
///
/// A map has about one degree of freedom for each face. So directions on a large share of the faces hold together only
/// if they come from a map, and otherwise crush it. Those stay hard that agree best with the field which all of them
/// pull on. A few constraints come back as they are, as curl removal settles their conflicts one by one.
std::vector<Constraint> agreeing_constraints(const TriangleMesh& mesh, const RosyOptions& options);

}  // namespace subfield
