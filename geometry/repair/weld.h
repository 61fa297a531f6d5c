#pragma once

#include <optional>

#include "subfield/geometry/repair/gaps.h"

/// Closing the gaps between open borders.
namespace subfield {

/// The limits for the `weld` that the user gave; or else for gaps of rounding that are small beside the edges.
GapLimits weld_limits(const TriangleSoup& soup, const std::vector<int>& border, std::optional<double> weld);

/// Merges the ends of each crack. Returns the pairs of points merged.
std::vector<std::pair<int, int>> weld_cracks(TriangleSoup& soup, const std::vector<Crack>& cracks);

/// Splits each face at the points that hang on its edges. One part keeps its number, and the others follow all faces.
void split_at_t_junctions(TriangleSoup& soup, const std::vector<TJunction>& junctions);

/// The widths of the gaps that are wider than `closed` allowed, and still narrow beside their edges. Ascending.
std::vector<double> near_misses(const TriangleSoup& soup, std::vector<int> border, const GapLimits& closed);

}  // namespace subfield
