#pragma once

#include <vector>

#include "subfield/geometry/quantization/doublets.h"
#include "subfield/geometry/quantization/fixed_point_map.h"

namespace subfield {

/// The unit squares of an integer-grid map, and how they join.
///
/// A cell is known by its centre, which is never on a cone or a held line, and finds its neighbours by walking to
/// theirs. Vertices are then the sets of corners that those joins identify. So each face is a quad and each vertex has
/// one fan, by construction, and nothing is merged by distance. A cell that a free boundary cuts is left out.
class CellComplex {
 public:
  /// The map must outlive it.
  explicit CellComplex(const FixedPointMap& map);

  struct Cell {
    int face = 0;
    FixedPoint centre;
    auto operator<=>(const Cell&) const = default;  // NOLINT(modernize-use-nullptr): it misreads the generated 0.
  };
  /// Ascending.
  const std::vector<Cell>& cells() const { return cells_; }
  /// One for each cell.
  JoinedQuads quads() const { return {quads_, twins_, vertex_count()}; }
  int vertex_count() const { return static_cast<int>(first_corners_.size()); }

  /// Side 4 q + c of the quads goes from corner c of quad q to the next. This is the map's halfedge that crosses the
  /// middle of the side and runs along it, in the same direction; -1 if there is none.
  int halfedge_along(int side) const { return lines_[side]; }

  FixedPointMap::Place place_of(int vertex) const { return place_of_corner(first_corners_[vertex]); }

 private:
  void find_centres();
  FixedPointMap::Place place_of_corner(int corner) const;
  FixedPointMap::Place walk_across(int side, std::int64_t distance) const;
  bool is_whole(int cell) const;
  /// The side of the cell with this centre that faces `side`; -1 if there is no such cell.
  int side_facing(int side, FixedPointMap::Place neighbour) const;
  void join_sides();
  void number_vertices();

  const FixedPointMap& map_;
  std::vector<Cell> cells_;
  /// Per face, and one more: where its cells begin.
  std::vector<int> first_cells_;
  /// Per side, the one that it is joined to; -1 on the boundary.
  Buffer<int> twins_;
  Buffer<int> lines_;
  Buffer<Quad> quads_;
  /// Per vertex.
  std::vector<int> first_corners_;
};

}  // namespace subfield
