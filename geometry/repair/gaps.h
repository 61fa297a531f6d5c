#pragma once

#include <tuple>

#include "subfield/geometry/repair/triangle_soup.h"

/// Finding the gaps between open borders. Edges are matched, not points: so a gap closes only where two borders run
/// side by side. weld.h closes what is found here.
namespace subfield {

struct GapLimits {
  /// Up to this width, a gap is an accident of rounding. A wider one must look like a crack, with the faces apart.
  double rounding = 0;
  double widest = 0;
  /// Nor is a gap wider than this share of its edge's length.
  double widest_share = std::numeric_limits<double>::infinity();
  /// The search from an edge gives up after this many others, which keeps the time linear however wide the limits are.
  int most_tries = 256;
};

/// Two border halfedges whose ends nearly meet.
struct Crack {
  double width = 0;
  int first = 0;
  int second = 0;
  /// If so, tail meets tail, and one of the faces is flipped.
  bool same_direction = false;

  bool operator<(const Crack& other) const {
    return std::tie(width, first, second) < std::tie(other.width, other.first, other.second);
  }
};

/// A border point that lies on a border halfedge, and has an edge of its own along it.
struct TJunction {
  int halfedge = 0;
  /// From 0 at the tail to 1 at the head.
  double along = 0;
  int point = 0;
  double width = 0;

  bool operator<(const TJunction& other) const {
    return std::tie(halfedge, along, point) < std::tie(other.halfedge, other.along, other.point);
  }
};

/// The narrowest first. A halfedge is in several only if they are within rounding, as where solids touch.
std::vector<Crack> find_cracks(const TriangleSoup& soup, const std::vector<int>& border, const GapLimits& limits);

/// In the order of their halfedges, and along each.
std::vector<TJunction> find_t_junctions(const TriangleSoup& soup, const std::vector<int>& border,
                                        const GapLimits& limits);

}  // namespace subfield
