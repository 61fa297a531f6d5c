#pragma once

#include <optional>
#include <span>
#include <vector>

#include "subfield/geometry/number_lists.h"
#include "subfield/geometry/types.h"

namespace subfield {

/// The edges that bound some charts, sorted into a grid. As long as no face is flipped, the number of faces over a
/// point is the number of times that these wind around it. So they tell all about overlaps and gaps.
class Outlines {
 public:
  /// `uv` has a point per corner, and `halfedges` are all that are joined to no other. `gap` is that of `crowded`.
  Outlines(std::span<const Complex> uv, std::span<const int> halfedges, double gap = 0);

  /// The places in `halfedges` of those that cross another, or run over a face.
  std::vector<int> overlapping() const;
  /// Of those that leave the unit square, or come nearer than the gap, along both axes, to one of another chart.
  std::vector<int> crowded(std::span<const int> chart_of_edge) const;

 private:
  struct Edge {
    Complex from;
    Complex to;
    /// In its face, close to its middle.
    Complex inside;
  };

  int edge_count() const { return static_cast<int>(edges_.size()); }
  Complex in_cells(Complex point) const { return (point - origin_) * cells_per_unit_; }
  NumberLists edges_by_cell() const;
  NumberLists edges_by_row() const;
  /// Whether `test(j)` holds for an edge that has a cell in common with edge `i`, if that is widened by `reach`.
  template <class Test>
  bool any_near(int i, double reach, const Test& test) const;

  std::vector<Edge> edges_;
  double gap_;
  int side_;
  Complex origin_;
  double cells_per_unit_ = 1;
  NumberLists by_cell_{0, {}};
};

}  // namespace subfield
