#include "subfield/geometry/atlas/chart.h"

#include <algorithm>
#include <limits>

#include "subfield/geometry/atlas/stretch.h"
#include "subfield/geometry/mesh/disjoint_sets.h"

namespace subfield {
namespace {

/// Counter-clockwise (Andrew's monotone chain).
std::vector<Complex> convex_hull(std::vector<Complex> points) {
  std::ranges::sort(points, {}, [](Complex point) { return std::pair(point.real(), point.imag()); });
  std::vector<Complex> hull;
  for (int pass = 0; pass < 2; ++pass) {
    const std::size_t start = hull.size();
    for (const Complex point : points) {
      while (hull.size() >= start + 2 && cross(hull.back() - hull.end()[-2], point - hull.back()) <= 0) hull.pop_back();
      hull.push_back(point);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

/// A triangle that has two neighbours on the other side of a cut is a tooth, and joins them.
void pull_teeth(const Chart& chart, std::vector<int>& sides) {
  for (int f = 0; f < chart.face_count(); ++f) {
    int others = 0;
    bool is_triangle = true;
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      others += int{chart.twins[h] >= 0 && sides[face_of(chart.twins[h])] != sides[f]};
      is_triangle = is_triangle && !chart.is_diagonal[h];
    }
    if (is_triangle && others >= 2) sides[f] = 1 - sides[f];
  }
}

}  // namespace

std::vector<int> Chart::outline() const {
  std::vector<int> halfedges;
  for (int h = 0; h < halfedge_count(); ++h) {
    if (twins[h] < 0) halfedges.push_back(h);
  }
  return halfedges;
}

double Chart::area() const {
  double twice = 0;
  for (int f = 0; f < face_count(); ++f) twice += image_of_face(uv, f).determinant();
  return twice / 2;
}

Eigen::AlignedBox2d Chart::box() const {
  Eigen::AlignedBox2d bounds;
  for (const Complex point : uv) bounds.extend(as_vector(point));
  return bounds;
}

std::vector<int> Chart::point_numbers() const {
  std::vector<int> numbers(halfedge_count(), -1);
  int count = 0;
  const auto number_fan = [&](int first) {
    for (int h = first; h >= 0 && numbers[h] < 0; h = twins[prev(h)]) numbers[h] = count;
    ++count;
  };
  for (const int h : outline()) number_fan(h);
  for (int h = 0; h < halfedge_count(); ++h) {
    if (numbers[h] < 0) number_fan(h);
  }
  return numbers;
}

std::vector<Chart> parts_of(const Chart& chart, std::span<const int> kinds) {
  const auto is_joined = [&](int h) {
    return chart.twins[h] >= 0 && kinds[face_of(chart.twins[h])] == kinds[face_of(h)];
  };
  std::vector<Chart> parts;
  std::vector<int> places(chart.face_count(), -1);
  for (int first = 0; first < chart.face_count(); ++first) {
    if (places[first] >= 0) continue;
    Chart& part = parts.emplace_back();
    std::vector<int> queue{first};
    places[first] = 0;
    for (std::size_t i = 0; i < queue.size(); ++i) {
      part.faces.push_back(chart.faces[queue[i]]);
      for (int h = 3 * queue[i]; h < 3 * queue[i] + 3; ++h) {
        const int twin = is_joined(h) ? chart.twins[h] : -1;
        if (twin >= 0 && places[face_of(twin)] < 0) {
          places[face_of(twin)] = static_cast<int>(queue.size());
          queue.push_back(face_of(twin));
        }
        part.uv.push_back(chart.uv[h]);
        part.twins.push_back(twin < 0 ? -1 : 3 * places[face_of(twin)] + twin % 3);
        part.is_diagonal.push_back(twin >= 0 && chart.is_diagonal[h]);
      }
    }
  }
  return parts;
}

std::vector<int> polygons_of(const Chart& chart) {
  DisjointSets same(chart.face_count());
  for (int h = 0; h < chart.halfedge_count(); ++h) {
    if (chart.is_diagonal[h]) same.unite(face_of(h), face_of(chart.twins[h]));
  }
  std::vector<int> polygons(chart.face_count());
  for (int f = 0; f < chart.face_count(); ++f) polygons[f] = same.find(f);
  return polygons;
}

std::vector<Chart> halved(const Chart& chart) {
  const Eigen::AlignedBox2d box = chart.box();
  const int axis = int{box.sizes().y() > box.sizes().x()};
  const std::vector<int> polygons = polygons_of(chart);
  std::vector<double> offsets(chart.face_count(), 0.0);
  for (int h = 0; h < chart.halfedge_count(); ++h)
    offsets[polygons[face_of(h)]] += as_vector(chart.uv[h])[axis] - box.center()[axis];

  std::vector<int> sides(chart.face_count());
  for (int f = 0; f < chart.face_count(); ++f) sides[f] = int{offsets[polygons[f]] > 0};
  pull_teeth(chart, sides);
  // Long faces may all have their centres on one side. Their order then decides, which is outward from the first.
  if (std::ranges::count(sides, sides[0]) == chart.face_count()) {
    const int last = *std::ranges::max_element(polygons);
    for (int f = 0; f < chart.face_count(); ++f) sides[f] = int{2 * polygons[f] > last};
  }
  return parts_of(chart, sides);
}

void turn_to_least_box(Chart& chart) {
  constexpr std::size_t most_tries = 200;
  std::vector<Complex> points;
  for (const int h : chart.outline()) points.push_back(chart.uv[h]);
  const std::vector<Complex> hull = convex_hull(std::move(points));

  // The least box has a side on an edge of the hull (Freeman and Shapira 1975), and mostly on a long one.
  std::vector<Complex> edges(hull.size());
  for (std::size_t i = 0; i < hull.size(); ++i) edges[i] = hull[(i + 1) % hull.size()] - hull[i];
  std::ranges::stable_sort(edges, std::greater(), [](Complex edge) { return std::norm(edge); });
  edges.resize(std::min(edges.size(), most_tries));

  constexpr double clearly = 1 - 1e-6;
  Complex best = 1;
  double least = std::numeric_limits<double>::infinity();
  for (const Complex edge : edges) {
    const Complex turn = std::conj(edge) / std::abs(edge);
    Eigen::AlignedBox2d box;
    for (const Complex point : hull) box.extend(as_vector(turn * point));
    if (edge != 0.0 && box.volume() < clearly * least) std::tie(best, least) = std::pair(turn, box.volume());
  }
  for (Complex& point : chart.uv) point *= best;
}

}  // namespace subfield
