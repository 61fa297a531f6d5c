#include "subfield/geometry/atlas/outlines.h"

#include <algorithm>
#include <cmath>

#include <Eigen/Geometry>

#include "subfield/geometry/atlas/raster.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

bool has_ends_on_both_sides(Complex from, Complex to, Complex a, Complex b) {
  return cross(to - from, a - from) * cross(to - from, b - from) < 0;
}

/// Whether a segment enters the square that reaches `reach` from a point along both axes.
bool enters_square(Complex from, Complex to, Complex centre, double reach) {
  const Complex half = (to - from) / 2.0;
  const Complex offset = from + half - centre;
  return std::abs(offset.real()) < reach + std::abs(half.real()) &&
         std::abs(offset.imag()) < reach + std::abs(half.imag()) &&
         std::abs(cross(half, offset)) < reach * (std::abs(half.real()) + std::abs(half.imag()));
}

}  // namespace

Outlines::Outlines(std::span<const Complex> uv, std::span<const int> halfedges, double gap)
    : gap_(gap), side_(1 + static_cast<int>(std::sqrt(halfedges.size()))) {
  constexpr double inset = 1.3e-3;
  constexpr double near_middle = 0.4871;  // Off the lines that regular shapes have in common.
  Eigen::AlignedBox2d box;
  edges_.reserve(halfedges.size());
  for (const int h : halfedges) {
    const Complex on_edge = uv[h] + near_middle * (uv[next(h)] - uv[h]);
    edges_.push_back({uv[h], uv[next(h)], on_edge + inset * (uv[prev(h)] - on_edge)});
    box.extend(as_vector(uv[h]));
  }
  if (!edges_.empty() && box.sizes().maxCoeff() > 0) {
    origin_ = {box.min().x(), box.min().y()};
    cells_per_unit_ = side_ / box.sizes().maxCoeff();
  }
  by_cell_ = edges_by_cell();
}

NumberLists Outlines::edges_by_cell() const {
  std::vector<std::pair<int, int>> entries;
  for (int i = 0; i < edge_count(); ++i) {
    for_each_row_near(in_cells(edges_[i].from), in_cells(edges_[i].to), 0, side_, side_,
                      [&](int row, int first, int last) {
                        for (int column = first; column <= last; ++column)
                          entries.emplace_back(row * side_ + column, i);
                      });
  }
  return {side_ * side_, entries};
}

NumberLists Outlines::edges_by_row() const {
  std::vector<std::pair<int, int>> entries;
  for (int i = 0; i < edge_count(); ++i) {
    if (edges_[i].from.imag() == edges_[i].to.imag()) continue;
    for_each_row_near(in_cells(edges_[i].from), in_cells(edges_[i].to), 0, side_, side_,
                      [&](int row, int, int) { entries.emplace_back(row, i); });
  }
  return {side_, entries};
}

template <class Test>
bool Outlines::any_near(int i, double reach, const Test& test) const {
  bool found = false;
  for_each_row_near(in_cells(edges_[i].from), in_cells(edges_[i].to), reach * cells_per_unit_, side_, side_,
                    [&](int row, int first, int last) {
                      for (int column = first; column <= last && !found; ++column)
                        found = std::ranges::any_of(by_cell_[row * side_ + column], test);
                    });
  return found;
}

std::vector<int> Outlines::overlapping() const {
  const NumberLists by_row = edges_by_row();
  const auto winding_around = [&](Complex point) {
    int winding = 0;
    for (const int j : by_row[cell_at(in_cells(point).imag(), side_)]) {
      const int passage = passage_of_height(edges_[j].from, edges_[j].to, point.imag());
      if (passage != 0 && x_at_height(edges_[j].from, edges_[j].to, point.imag()) > point.real()) winding += passage;
    }
    return winding;
  };
  return parallel_filter(edge_count(), [&](int i) {
    const Edge& own = edges_[i];
    return winding_around(own.inside) > 1 || any_near(i, 0, [&](int j) {
             return has_ends_on_both_sides(own.from, own.to, edges_[j].from, edges_[j].to) &&
                    has_ends_on_both_sides(edges_[j].from, edges_[j].to, own.from, own.to);
           });
  });
}

std::vector<int> Outlines::crowded(std::span<const int> chart_of_edge) const {
  const auto is_outside = [](Complex point) {
    return std::min(point.real(), point.imag()) < 0 || std::max(point.real(), point.imag()) > 1;
  };
  return parallel_filter(edge_count(), [&](int i) {
    const Edge& own = edges_[i];
    return is_outside(own.from) || any_near(i, gap_, [&](int j) {
             return chart_of_edge[j] != chart_of_edge[i] &&
                    (enters_square(own.from, own.to, edges_[j].from, gap_) ||
                     enters_square(edges_[j].from, edges_[j].to, own.from, gap_));
           });
  });
}

}  // namespace subfield
