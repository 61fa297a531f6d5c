#include "subfield/geometry/atlas/chart_mending.h"

#include <algorithm>

#include "subfield/geometry/atlas/outlines.h"
#include "subfield/geometry/atlas/stretch.h"
#include "subfield/geometry/atlas/unfolding.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

bool is_one_polygon(std::span<const int> polygons) {
  return std::ranges::all_of(polygons, [](int polygon) { return polygon == 0; });
}

void append_without_overlaps(Chart chart, std::vector<Chart>& charts) {
  if (chart.face_count() == 1 || Outlines(chart.uv, chart.outline()).overlapping().empty())
    return charts.push_back(std::move(chart));
  std::vector<Chart> parts = halved(chart);
  if (parts.size() == 1) parts = parts_of(chart, numbers_below(chart.face_count()));
  chart = {};
  for (Chart& part : parts) append_without_overlaps(std::move(part), charts);
}

}  // namespace

std::vector<Chart> with_faces_apart(const TriangleMesh& mesh, std::vector<Chart> charts, std::span<const int> faces,
                                    double scale) {
  if (faces.empty()) return charts;
  const auto is_listed = [&](int f) { return std::ranges::binary_search(faces, f); };
  std::vector<Chart> mended;
  for (Chart& chart : charts) {
    if (std::ranges::none_of(chart.faces, is_listed)) {
      mended.push_back(std::move(chart));
      continue;
    }
    std::vector<int> polygons = polygons_of(chart);
    if (is_one_polygon(polygons)) polygons = numbers_below(chart.face_count());
    std::vector<bool> goes(chart.face_count(), false);
    for (int f = 0; f < chart.face_count(); ++f) goes[polygons[f]] = goes[polygons[f]] || is_listed(chart.faces[f]);
    for (int& polygon : polygons) polygon = goes[polygon] ? polygon : -1;

    for (Chart& part : parts_of(chart, polygons)) {
      if (std::ranges::any_of(part.faces, is_listed)) {
        lay_true(mesh, part);
        turn_to_least_box(part);
        for (Complex& point : part.uv) point *= scale;
      }
      mended.push_back(std::move(part));
    }
  }
  return mended;
}

std::vector<Chart> without_overlaps(std::vector<Chart> charts) {
  std::vector<std::vector<Chart>> parts(charts.size());
  parallel_blocks(static_cast<int>(charts.size()), 1,
                  [&](int i, int) { append_without_overlaps(std::move(charts[i]), parts[i]); });
  charts.clear();
  for (std::vector<Chart>& some : parts) std::ranges::move(some, std::back_inserter(charts));
  return charts;
}

std::vector<int> flipped_faces_of(std::span<const Chart> charts) {
  std::vector<int> flipped;
  for (const Chart& chart : charts) {
    for (int f = 0; f < chart.face_count(); ++f) {
      if (!(image_of_face(chart.uv, f).determinant() > 0)) flipped.push_back(chart.faces[f]);
    }
  }
  std::ranges::sort(flipped);
  return flipped;
}

}  // namespace subfield
