#include "subfield/geometry/parameterization/single_precision.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <map>

#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

using PlaneTriangle = std::array<Complex, 3>;

bool has_positive_area(const PlaneTriangle& t) { return cross(t[1] - t[0], t[2] - t[0]) > 0; }

PlaneTriangle in_floats(PlaneTriangle triangle, Complex origin) {
  for (Complex& point : triangle)
    point = {nearest_float((point - origin).real()), nearest_float((point - origin).imag())};
  return triangle;
}

PlaneTriangle triangle_of_map(const CornerUVs& uv, int f) { return {uv[3 * f], uv[3 * f + 1], uv[3 * f + 2]}; }

double angle_in(const PlaneTriangle& t, int c) {
  return std::arg((t[(c + 2) % 3] - t[c]) * std::conj(t[(c + 1) % 3] - t[c]));
}

int count_flipped_by_rounding(const Topology& mesh, const CornerUVs& uv, Complex origin) {
  const auto is_flipped = [&](int f) {
    return has_positive_area(triangle_of_map(uv, f)) && !has_positive_area(in_floats(triangle_of_map(uv, f), origin));
  };
  return static_cast<int>(parallel_filter(mesh.face_count(), is_flipped).size());
}

/// A map by its distinct points, which can be moved without opening a seam.
class MovableMap {
 public:
  MovableMap(const Topology& mesh, const CornerUVs& uv, Complex origin)
      : mesh_(mesh),
        given_(uv),
        origin_(origin),
        numbers_(uv_vertices(mesh, uv)),
        charts_(static_cast<int>(numbers_.corner.size())) {
    for (const int h : numbers_.corner) points_.push_back(uv[h]);
    for (int h = 0; h < mesh.halfedge_count(); ++h) charts_.unite(numbers_.of_corner[h], numbers_.of_corner[next(h)]);
  }

  /// Moves the mean of each chart's flipped faces near the origin, if it lies farther from there than `reach` times the
  /// chart's size.
  void centre_charts(double reach) {
    struct Chart {
      Complex sum;
      int flipped = 0;
      Eigen::AlignedBox2d box;
    };
    std::map<int, Chart> troubled;
    for (const int f : flipped_faces()) {
      Chart& chart = troubled[charts_.find(numbers_.of_corner[3 * f])];
      chart.sum += triangle(f)[0];
      ++chart.flipped;
    }
    for_points_of(troubled, [](Complex& point, Chart& chart) { chart.box.extend(as_vector(point)); });
    for_points_of(troubled, [&](Complex& point, const Chart& chart) {
      const Complex offset = chart.sum / static_cast<double>(chart.flipped) - origin_;
      if (std::abs(offset) > reach * chart.box.diagonal().norm())
        point -= Complex(std::round(offset.real()), std::round(offset.imag()));
    });
  }

  /// Widening one face may flip its neighbours, which are then widened in their turn.
  void widen_flipped_faces() {
    constexpr std::size_t steps_per_face = 200;
    const std::vector<int> flipped = flipped_faces();
    std::deque<int> pending(flipped.begin(), flipped.end());
    for (std::size_t steps = steps_per_face * flipped.size(); steps > 0 && !pending.empty(); pending.pop_front()) {
      const int f = pending.front();
      if (!is_flipped(f)) continue;
      --steps;
      widen(f);
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        mesh_.for_each_outgoing(mesh_.tail(h), [&](int around) {
          if (is_flipped(face_of(around))) pending.push_back(face_of(around));
        });
      }
    }
  }

  SinglePrecisionMap result() const {
    Buffer<Complex> uv(given_.size());
    for (std::size_t h = 0; h < uv.size(); ++h) uv[h] = points_[numbers_.of_corner[h]];
    const auto flipped = static_cast<int>(flipped_faces().size());
    return {std::move(uv), flipped > 0 ? flipped : count_wound_vertices()};
  }

 private:
  PlaneTriangle triangle(int f) const {
    const auto point = [&](int c) { return points_[numbers_.of_corner[3 * f + c]]; };
    return {point(0), point(1), point(2)};
  }

  /// One that the given map flips is not rounding's doing.
  bool is_flipped(int f) const {
    return !has_positive_area(in_floats(triangle(f), origin_)) && has_positive_area(triangle_of_map(given_, f));
  }

  std::vector<int> flipped_faces() const {
    return parallel_filter(mesh_.face_count(), [&](int f) { return is_flipped(f); });
  }

  template <class Charts, class Visit>
  void for_points_of(Charts& charts, const Visit& visit) {
    for (int p = 0; p < std::ssize(points_); ++p) {
      if (const auto chart = charts.find(charts_.find(p)); chart != charts.end()) visit(points_[p], chart->second);
    }
  }

  /// Each corner goes up the gradient of the area, the fastest by half a step of a float.
  void widen(int f) {
    const PlaneTriangle t = triangle(f);
    double longest = 0;
    double farthest = 0;
    for (int c = 0; c < 3; ++c) {
      longest = std::max(longest, std::abs(t[(c + 1) % 3] - t[c]));
      farthest = std::max(farthest, std::abs(t[c] - origin_));
    }
    const double step = std::numeric_limits<float>::epsilon() * farthest / 2;
    for (int c = 0; c < 3 && longest > 0; ++c)
      points_[numbers_.of_corner[3 * f + c]] += Complex(0, step / longest) * (t[(c + 2) % 3] - t[(c + 1) % 3]);
  }

  /// Those whose angles have gained or lost a whole turn.
  int count_wound_vertices() const {
    std::vector<double> change(mesh_.vertex_count(), 0.0);
    for (int h = 0; h < mesh_.halfedge_count(); ++h)
      change[mesh_.tail(h)] += angle_in(in_floats(triangle(face_of(h)), origin_), h % 3) -
                               angle_in(triangle_of_map(given_, face_of(h)), h % 3);
    return static_cast<int>(std::ranges::count_if(change, [](double angle) { return std::abs(angle) > 1.5 * pi; }));
  }

  const Topology& mesh_;
  const CornerUVs& given_;
  Complex origin_;
  CornerNumbers numbers_;
  DisjointSets charts_;
  std::vector<Complex> points_;
};

}  // namespace

CornerUVs rounded_in_unit_square(const Topology& mesh, const CornerUVs& uv) {
  const Complex origin(-1, -1);  // From 1 to 2, floats are evenly spaced.
  CornerUVs widened = uv;
  if (count_flipped_by_rounding(mesh, uv, origin) > 0) {
    MovableMap map(mesh, uv, origin);
    map.widen_flipped_faces();
    widened = map.result().uv;
  }
  Buffer<Complex> rounded(uv.size());
  parallel_for(mesh.face_count(), [&](int f) {
    const PlaneTriangle triangle = in_floats(triangle_of_map(widened, f), origin);
    for (int c = 0; c < 3; ++c) rounded[3 * f + c] = triangle[c] + origin;
  });
  return rounded;
}

SinglePrecisionMap fit_to_single_precision(const Topology& mesh, const CornerUVs& uv, Complex origin) {
  SinglePrecisionMap best{uv, count_flipped_by_rounding(mesh, uv, origin)};
  // First only the charts move that gain precision all over, and then all that are in trouble.
  for (const double reach : {4.0, 0.0}) {
    if (best.spoilt_faces == 0) break;
    MovableMap map(mesh, uv, origin);
    map.centre_charts(reach);
    map.widen_flipped_faces();
    if (SinglePrecisionMap moved = map.result(); moved.spoilt_faces < best.spoilt_faces) best = std::move(moved);
  }
  return best;
}

}  // namespace subfield
