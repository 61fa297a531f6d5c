#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/polygon_sides.h"

namespace subfield {

/// What the rule of a vertex depends on besides the polygons. For positions, the matching is empty.
struct QuadRules {
  int across(int h) const { return matching.empty() ? 0 : matching[h]; }

  /// With the corners that keep their places.
  const Topology& mesh;
  std::span<const int> matching = {};
  int n = 1;
};

/// The masks of Catmull and Clark (1978), with OpenSubdiv's for sharp edges, written once for positions, for a map and
/// for the symbols of their matrices.
///
/// They are in terms of the polygons' sides, as vectors. So they apply to a seamless map, which has no place for a
/// vertex but only its differences, and each polygon in a plane of its own. A vertex with holonomy keeps its place.
template <class T>
class QuadStencils {
 public:
  /// `along(s)` is the vector of a side. `turned(value, m)` carries a value back across a matching of m.
  template <class Along, class Turned>
  QuadStencils(const PolygonSides& sides, const QuadRules& rules, const T& zero, const Along& along,
               const Turned& turned)
      : sides_(sides), along_(sides.count(), zero), to_centre_(along_), edge_shift_(along_), corner_shift_(along_) {
    parallel_for(sides.count(), [&](int s) { along_[s] = along(s); });
    parallel_for(sides.polygon_count(), [&](int p) { place_centre(p); });
    parallel_for(sides.count(), [&](int s) {
      const int h = sides.halfedge(s);
      if (!rules.mesh.is_sharp(h))
        edge_shift_[s] = 0.25 * (middle_to_centre(s) + turned(middle_to_centre(sides.opposite(s)), rules.across(h)));
    });
    parallel_for(rules.mesh.vertex_count(), [&](int v) { shift_vertex(rules, v, zero, turned); });
  }

  const T& along(int s) const { return along_[s]; }
  /// From the tail of a side to the mean of its polygon's corners.
  const T& to_centre(int s) const { return to_centre_[s]; }

  /// Corner `i` of quad `s`, from where the tail of side s was.
  T corner(int s, int i) const {
    if (i == 0) return corner_shift_[s];
    if (i == 1) return edge_shift_[s] + 0.5 * along_[s];
    if (i == 2) return to_centre_[s];
    return edge_shift_[sides_.before(s)] - 0.5 * along_[sides_.before(s)];
  }

 private:
  T middle_to_centre(int s) const { return to_centre_[s] - 0.5 * along_[s]; }

  void place_centre(int p) {
    const int first = sides_.first(p);
    const int end = sides_.first(p + 1);
    // A side leads to all the corners after it.
    for (int s = first; s + 1 < end; ++s)
      to_centre_[first] = to_centre_[first] + (end - 1.0 - s) / (end - first) * along_[s];
    for (int s = first; s + 1 < end; ++s) to_centre_[s + 1] = to_centre_[s] - along_[s];
  }

  template <class Turned>
  void shift_vertex(const QuadRules& rules, int v, const T& zero, const Turned& turned) {
    const Topology& mesh = rules.mesh;
    // Visits the sides out of the vertex, each with its sheet, and returns the sheet on which the ring ends.
    const auto for_each_side = [&](const auto& visit) {
      int sheet = 0;
      mesh.for_each_outgoing(v, [&](int h) {
        if (sides_.side_at(h) >= 0) visit(sides_.side_at(h), sheet);
        sheet = (sheet + rules.across(prev(h))) % rules.n;
      });
      return sheet;
    };
    const VertexKind kind = mesh.kind(v);
    T sum = zero;
    int valence = 0;
    const int last_sheet = for_each_side([&](int s, int sheet) {
      ++valence;
      if (kind == VertexKind::smooth) sum = sum + turned(T(along_[s] + to_centre_[s]), sheet);
      if (kind == VertexKind::crease && mesh.is_sharp(sides_.halfedge(s))) sum = sum + turned(along_[s], sheet);
      if (sides_.opposite(sides_.before(s)) < 0) sum = sum - turned(along_[sides_.before(s)], sheet);
    });
    if (kind == VertexKind::corner || (last_sheet != 0 && !mesh.on_boundary(v))) return;
    const T shift = (kind == VertexKind::crease ? 1.0 / 8 : 1.0 / valence / valence) * sum;
    for_each_side([&](int s, int sheet) { corner_shift_[s] = turned(shift, (rules.n - sheet) % rules.n); });
  }

  const PolygonSides& sides_;
  /// Per side, in the plane of its polygon.
  std::vector<T> along_;
  std::vector<T> to_centre_;
  /// Of the new vertex on a side, from its middle; and of the side's tail.
  std::vector<T> edge_shift_;
  std::vector<T> corner_shift_;
};

/// Those of values that no seam turns.
template <class T, class Along>
QuadStencils<T> plain_quad_stencils(const PolygonSides& sides, const T& zero, const Along& along) {
  return {sides, QuadRules{sides.mesh()}, zero, along, [](const T& value, int /*matching*/) { return value; }};
}

}  // namespace subfield
