#include "subfield/geometry/quantization/cell_complex.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/quantization/quad_rings.h"
#include "subfield/geometry/runtime/interruption.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

constexpr std::int64_t half_cell = FixedPoint::unit / 2;

/// The first coordinate of a centre from `value` on.
std::int64_t next_centre(std::int64_t value) { return ((value + half_cell - 1) & -FixedPoint::unit) + half_cell; }

/// A centre on an edge belongs to the face that owns the edge. This is the halfedge across which a point of face `f`
/// therefore belongs to the neighbour; -1 if it is the face's own.
int edge_owned_by_twin(const FixedPointMap& map, int f, FixedPoint point) {
  for (int h = 3 * f; h < 3 * f + 3; ++h) {
    if (map.twin(h) >= 0 && map.twin(h) < h && exact_area(map.corner(h), map.corner(next(h)), point) == 0) return h;
  }
  return -1;
}

/// Bounds, a little wide, on the v of the face's points with this u.
std::pair<std::int64_t, std::int64_t> column_of(const FixedPointMap& map, int f, std::int64_t u) {
  constexpr std::int64_t margin = FixedPoint::unit / 1024;
  std::int64_t low = INT64_MAX;
  std::int64_t high = INT64_MIN;
  for (int h = 3 * f; h < 3 * f + 3; ++h) {
    const FixedPoint a = map.corner(h);
    const FixedPoint b = map.corner(next(h));
    if ((a.u < u) == (b.u < u)) continue;
    const double share = static_cast<double>(u - a.u) / static_cast<double>(b.u - a.u);
    const std::int64_t v = a.v + std::llround(share * static_cast<double>(b.v - a.v));
    low = std::min(low, v - margin);
    high = std::max(high, v + margin);
  }
  return {low, high};
}

}  // namespace

CellComplex::CellComplex(const FixedPointMap& map) : map_(map) {
  constexpr Steps steps_per_cell = 12;
  find_centres();
  spend(steps_per_cell * std::ssize(cells_));
  join_sides();
  number_vertices();
}

void CellComplex::find_centres() {
  const auto add_centres = [&](int f, std::vector<Cell>& found) {
    const auto [left, right] = std::minmax({map_.corner(3 * f).u, map_.corner(3 * f + 1).u, map_.corner(3 * f + 2).u});
    for (std::int64_t u = next_centre(left); u < right; u += FixedPoint::unit) {
      const auto [low, high] = column_of(map_, f, u);
      for (std::int64_t v = next_centre(low); v < high; v += FixedPoint::unit) {
        if (map_.contains(f, {u, v}) && edge_owned_by_twin(map_, f, {u, v}) < 0) found.push_back({f, {u, v}});
      }
    }
  };
  for (const auto& found : parallel_partials<std::vector<Cell>>(map_.face_count(), add_centres))
    cells_.insert(cells_.end(), found.begin(), found.end());

  if (!map_.has_free_boundary()) return;
  cells_ = gathered(cells_, parallel_filter(static_cast<int>(cells_.size()), [&](int i) { return is_whole(i); }));
}

FixedPointMap::Place CellComplex::place_of_corner(int corner) const {
  const auto& [f, centre] = cells_[corner / 4];
  return map_.walk(f, centre, centre + FixedPoint{-half_cell, -half_cell}.turned(corner % 4));
}

FixedPointMap::Place CellComplex::walk_across(int side, std::int64_t distance) const {
  const auto& [f, centre] = cells_[side / 4];
  return map_.walk(f, centre, centre + FixedPoint{0, -distance}.turned(side % 4));
}

bool CellComplex::is_whole(int cell) const {
  for (int side = 4 * cell; side < 4 * cell + 4; ++side) {
    if (!place_of_corner(side).arrived || !walk_across(side, half_cell).arrived) return false;
  }
  return true;
}

int CellComplex::side_facing(int side, FixedPointMap::Place neighbour) const {
  if (!neighbour.arrived) return -1;
  if (const int h = edge_owned_by_twin(map_, neighbour.face, neighbour.point); h >= 0)
    neighbour = map_.carry_across(h, neighbour);
  const Cell wanted{neighbour.face, neighbour.point};
  const auto end = cells_.begin() + first_cells_[neighbour.face + 1];
  const auto found = std::lower_bound(cells_.begin() + first_cells_[neighbour.face], end, wanted);
  if (found == end || *found != wanted) return -1;
  return 4 * static_cast<int>(found - cells_.begin()) + (side + neighbour.turns + 2) % 4;
}

void CellComplex::join_sides() {
  first_cells_.assign(map_.face_count() + 1, 0);
  for (const Cell& cell : cells_) ++first_cells_[cell.face + 1];
  std::partial_sum(first_cells_.begin(), first_cells_.end(), first_cells_.begin());
  twins_.resize(4 * cells_.size());
  lines_.resize(twins_.size());
  parallel_for(static_cast<int>(twins_.size()), [&](int side) {
    const FixedPointMap::Place neighbour = walk_across(side, FixedPoint::unit);
    lines_[side] = neighbour.line;
    twins_[side] = side_facing(side, neighbour);
  });
}

void CellComplex::number_vertices() {
  const int corners = static_cast<int>(twins_.size());
  DisjointSets same_vertex(corners);
  for (int side = 0; side < corners; ++side) {
    if (twins_[side] >= 0) same_vertex.unite(side, next_side(twins_[side]));
  }
  quads_.resize(cells_.size());
  for (int corner = 0; corner < corners; ++corner) {
    const int first = same_vertex.find(corner);
    if (first == corner) first_corners_.push_back(corner);
    quads_[corner / 4][corner % 4] = first == corner ? vertex_count() - 1 : quads_[first / 4][first % 4];
  }
}

}  // namespace subfield
