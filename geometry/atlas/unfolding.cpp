#include "subfield/geometry/atlas/unfolding.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/atlas/stretch.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::array<Complex, 3> true_shape(const TriangleMesh& mesh, int f) {
  const EdgePair edges = FaceFrame(mesh, f).edges;
  return {0, edges.first, edges.first + edges.second};
}

/// The corners of a face, if its halfedge `c` is to run from `from` to `to`.
std::array<Complex, 3> laid_against(std::span<const Complex> shape, int c, Complex from, Complex to, Turns turns) {
  const Complex ratio = (to - from) * std::conj(edge_image(shape, c));
  const Complex to_apex = shape[prev(c)] - shape[c];
  std::array<Complex, 3> corners;
  corners[c] = from;
  corners[next(c)] = to;
  corners[prev(c)] = from + (turns == Turns::any && ratio != 0.0 ? to_apex * ratio / std::abs(ratio)
                                                                 : quarter_turned(to_apex, nearest_axis(ratio)));
  return corners;
}

class Unfolding {
 public:
  Unfolding(const Topology& mesh, std::span<const Complex> shapes, Turns turns, const std::vector<bool>& cut,
            const std::vector<bool>& diagonals)
      : mesh_(mesh), shapes_(shapes), turns_(turns), cut_(cut), diagonals_(diagonals), places_(mesh.face_count(), -1) {}

  std::vector<Chart> charts() {
    std::vector<Chart> all;
    for (int f = 0; f < mesh_.face_count(); ++f) {
      if (places_[f] < 0) all.push_back(grown_from(f));
    }
    parallel_blocks(static_cast<int>(all.size()), 1, [&](int i, int) { join_neighbours(all[i]); });
    return all;
  }

 private:
  bool is_diagonal(int h) const { return !diagonals_.empty() && diagonals_[h]; }

  void add(Chart& chart, int f, std::span<const Complex> corners) {
    places_[f] = chart.face_count();
    chart.faces.push_back(f);
    chart.uv.insert(chart.uv.end(), corners.begin(), corners.end());
    __builtin_prefetch(&mesh_.twins()[3 * f]);
  }

  /// Across the chart's halfedge `h`, unless that face has its place.
  void add_neighbour(Chart& chart, int h) {
    const int twin = mesh_.twin(chart.in_mesh(h));
    if (twin < 0 || places_[face_of(twin)] >= 0) return;
    add(chart, face_of(twin),
        laid_against(shapes_.subspan(twin - twin % 3, 3), twin % 3, chart.uv[next(h)], chart.uv[h], turns_));
  }

  Chart grown_from(int first) {
    Chart chart;
    add(chart, first, shapes_.subspan(3 * first, 3));
    for (int h = 0, whole = 0; h < chart.halfedge_count(); ++h) {
      for (; whole < chart.halfedge_count(); ++whole) {
        if (is_diagonal(chart.in_mesh(whole))) add_neighbour(chart, whole);
      }
      if (!cut_[chart.in_mesh(h)]) add_neighbour(chart, h);
    }
    return chart;
  }

  void join_neighbours(Chart& chart) const {
    constexpr double tolerance = 2e-4;  // Of its size. The rounding of a file's numbers crumples a flat side.
    const double squared_reach = tolerance * tolerance * chart.area();
    const auto meets = [&](int h, int other) {
      const Complex edge = edge_image(chart.uv, h);
      return std::norm(chart.uv[h] - chart.uv[next(other)]) <= squared_reach &&
             std::norm(chart.uv[next(h)] - chart.uv[other]) <= squared_reach &&
             dot(edge, edge_image(chart.uv, other)) <= 0;
    };
    chart.twins.assign(chart.halfedge_count(), -1);
    chart.is_diagonal.assign(chart.halfedge_count(), false);
    for (int h = 0; h < chart.halfedge_count(); ++h) {
      const int twin = mesh_.twin(chart.in_mesh(h));
      const int place = twin < 0 ? -1 : places_[face_of(twin)];
      if (place <= face_of(h) || place >= chart.face_count() || chart.faces[place] != face_of(twin)) continue;
      const int other = 3 * place + twin % 3;
      if (!meets(h, other)) continue;
      chart.twins[h] = other;
      chart.twins[other] = h;
      chart.is_diagonal[h] = chart.is_diagonal[other] = is_diagonal(twin);
    }

    const std::vector<int> points = chart.point_numbers();
    std::vector<int> first_corners(points.size(), -1);
    for (int h = 0; h < chart.halfedge_count(); ++h) {
      int& first = first_corners[points[h]];
      if (first < 0) first = h;
      chart.uv[h] = chart.uv[first];
    }
  }

  const Topology& mesh_;
  std::span<const Complex> shapes_;
  Turns turns_;
  const std::vector<bool>& cut_;
  const std::vector<bool>& diagonals_;
  /// Each face's number in its chart.
  std::vector<int> places_;
};

}  // namespace

std::vector<Chart> unfolded(const Topology& mesh, std::span<const Complex> shapes, Turns turns,
                            const std::vector<bool>& cut, const std::vector<bool>& diagonals) {
  return Unfolding(mesh, shapes, turns, cut, diagonals).charts();
}

Buffer<Complex> true_shapes(const TriangleMesh& mesh) {
  Buffer<Complex> shapes(mesh.halfedge_count());
  parallel_for(mesh.face_count(), [&](int f) { std::ranges::copy(true_shape(mesh, f), &shapes[3 * f]); });
  return shapes;
}

void lay_true(const TriangleMesh& mesh, Chart& chart) {
  std::ranges::copy(true_shape(mesh, chart.faces[0]), chart.uv.begin());
  // Each face was reached from an earlier one.
  for (int h = 0; h < chart.halfedge_count(); ++h) {
    const int twin = chart.twins[h];
    if (twin < h) continue;
    const std::array<Complex, 3> shape = true_shape(mesh, chart.faces[face_of(twin)]);
    std::ranges::copy(laid_against(shape, twin % 3, chart.uv[next(h)], chart.uv[h], Turns::any),
                      &chart.uv[twin - twin % 3]);
  }
}

}  // namespace subfield
