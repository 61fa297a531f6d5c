#include "subfield/geometry/mesh/borders.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

namespace {

/// From the tail of halfedge `i` of a line, to the first of its vertices that is so far away. `way` is 1 or -1.
Vec3 chord_along(const TriangleMesh& mesh, const SharpLine& line, int i, int way, double length) {
  const int count = static_cast<int>(line.halfedges.size());
  const Vec3& start = mesh.corner(line.halfedges[i]);
  Vec3 chord = Vec3::Zero();
  for (int steps = 1; steps < count + 1 && chord.norm() < length; ++steps) {
    const int j = i + way * steps;
    if (!line.is_loop && (j < 0 || j > count)) break;
    chord = mesh.corner(j == count ? next(line.halfedges.back()) : line.halfedges[modulo(j, count)]) - start;
  }
  return chord;
}

}  // namespace

void require_labels_fit(const Topology& mesh, std::span<const std::vector<int>> labels) {
  for (const std::vector<int>& label : labels) {
    if (std::ssize(label) != mesh.face_count())
      throw InputError(fmt::format("there are {} labels for {} faces", label.size(), mesh.face_count()));
  }
}

std::vector<int> borders_between(const Topology& mesh, std::span<const int> label) {
  return parallel_filter(mesh.halfedge_count(),
                         [&](int h) { return mesh.twin(h) > h && label[face_of(h)] != label[face_of(mesh.twin(h))]; });
}

std::vector<int> label_borders(const TriangleMesh& mesh, std::span<const std::vector<int>> labels) {
  constexpr double longest = 30;
  require_labels_fit(mesh, labels);
  std::vector<int> all;
  for (const std::vector<int>& label : labels) {
    const std::vector<int> border = borders_between(mesh, label);
    if (!border.empty() && length_of(mesh, {border}) < longest * std::sqrt(total_area(mesh)))
      all.insert(all.end(), border.begin(), border.end());
  }
  sort_unique(all);
  return all;
}

TriangleMesh with_more_creases(const TriangleMesh& mesh, std::span<const int> halfedges) {
  if (halfedges.empty()) return mesh;
  Buffer<std::uint8_t> creases(mesh.crease_flags().begin(), mesh.crease_flags().end());
  creases.resize(mesh.halfedge_count(), 0);
  for (const int h : halfedges) creases[h] = creases[mesh.twin(h)] = 1;
  return {mesh.with_features(std::move(creases), mesh.corners()), mesh.positions()};
}

TriangleMesh with_border_lines(const TriangleMesh& mesh, std::span<const int> halfedges, double cell) {
  const double sharp_turn = CreaseOptions().corner_angle * one_degree;
  const double reach = 2 * cell;
  const TriangleMesh lined = with_more_creases(mesh, halfedges);
  std::vector<int> corners;
  for (const SharpLine& line : sharp_lines(lined)) {
    const int count = static_cast<int>(line.halfedges.size());
    if (std::ranges::all_of(line.halfedges, [&](int h) { return mesh.is_sharp(h); })) continue;
    std::vector<double> turns(count, 0.0);
    for (int i = line.is_loop ? 0 : 1; i < count; ++i)
      turns[i] = angle_between(-chord_along(lined, line, i, -1, reach), chord_along(lined, line, i, 1, reach));
    // Of the vertices around one bend, that at which it is sharpest.
    for (int i = 0; i < count; ++i) {
      const Vec3& place = lined.corner(line.halfedges[i]);
      bool is_sharpest = turns[i] > sharp_turn;
      for (const int way : {-1, 1}) {
        for (int j = modulo(i + way, count);
             is_sharpest && j != i && (lined.corner(line.halfedges[j]) - place).norm() < reach;
             j = modulo(j + way, count))
          is_sharpest = std::pair(turns[i], i) > std::pair(turns[j], j);
      }
      if (is_sharpest) corners.push_back(lined.tail(line.halfedges[i]));
    }
  }
  return {with_corners(lined, corners), mesh.positions()};
}

}  // namespace subfield
