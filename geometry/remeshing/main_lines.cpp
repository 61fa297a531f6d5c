#include "subfield/geometry/remeshing/main_lines.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/remeshing/nearest_point.h"

namespace subfield {
namespace {

/// Takes on one line after another, where it has room.
class LineChooser {
 public:
  LineChooser(const TriangleMesh& mesh, double cell)
      : mesh_(mesh), cell_(cell), line_of_(mesh.halfedge_count(), nullptr), seen_(mesh.face_count(), -1) {}

  void offer(const SharpLine& line) {
    constexpr double shortest_run = 2;  // These two are in cells.
    constexpr double shortest_loop = 5;
    const bool is_boundary = !mesh_.is_crease(line.halfedges.front());
    if (!is_boundary && line.is_loop && length_of(mesh_, line) < shortest_loop * cell_) return;
    SharpLine run;
    const auto end_run = [&] {
      if (is_boundary || length_of(mesh_, run) >= shortest_run * cell_) {
        for (const int h : run.halfedges) line_of_[h] = &line;
      }
      run = {};
    };
    for (const int h : line.halfedges) {
      if (is_boundary || has_room(h, line)) {
        run.halfedges.push_back(h);
        continue;
      }
      crowded_length_ += mesh_.edge(h).norm();
      end_run();
    }
    end_run();
  }

  double crowded_length() const { return crowded_length_; }

  std::vector<VertexPair> creases() const {
    std::vector<VertexPair> edges;
    for (int h = 0; h < mesh_.halfedge_count(); ++h) {
      if (line_of_[h] != nullptr && mesh_.is_crease(h)) edges.push_back({mesh_.tail(h), mesh_.head(h)});
    }
    return edges;
  }

 private:
  VertexPair ends_of(const SharpLine& line) const {
    return {mesh_.tail(line.halfedges.front()), mesh_.head(line.halfedges.back())};
  }

  /// Between two edges that do not cross.
  double gap(int h, int other) const {
    const auto to_edge = [&](int corner, int edge) {
      return (nearest_on_segment(mesh_.corner(corner), mesh_.corner(edge), mesh_.corner(next(edge))) -
              mesh_.corner(corner))
          .norm();
    };
    return std::min({to_edge(h, other), to_edge(next(h), other), to_edge(other, h), to_edge(next(other), h)});
  }

  /// Lines that meet in a corner are close there by right.
  bool are_joined_near(int h, const SharpLine& line, const SharpLine& other) const {
    return std::ranges::any_of(ends_of(line), [&](int v) {
      const Vec3& corner = mesh_.position(v);
      return std::ranges::count(ends_of(other), v) > 0 &&
             (nearest_on_segment(corner, mesh_.corner(h), mesh_.corner(next(h))) - corner).norm() < cell_;
    });
  }

  /// It looks over the surface, so the other side of a thin wall is far away.
  bool has_room(int h, const SharpLine& line) {
    constexpr double least_gap = 0.5;  // In cells.
    std::vector<int> faces{face_of(h)};
    seen_[face_of(h)] = h;
    for (std::size_t i = 0; i < faces.size(); ++i) {
      for (int side = 3 * faces[i]; side < 3 * faces[i] + 3; ++side) {
        if (gap(h, side) >= least_gap * cell_) continue;
        const int twin = mesh_.twin(side);
        const SharpLine* other = line_of_[side] != nullptr || twin < 0 ? line_of_[side] : line_of_[twin];
        if (other != nullptr && other != &line && !are_joined_near(h, line, *other)) return false;
        if (twin >= 0 && std::exchange(seen_[face_of(twin)], h) != h) faces.push_back(face_of(twin));
      }
    }
    return true;
  }

  const TriangleMesh& mesh_;
  double cell_;
  /// Per halfedge of a line that is taken on, in that line's direction.
  std::vector<const SharpLine*> line_of_;
  /// Per face, the halfedge whose room it was last searched for.
  std::vector<int> seen_;
  double crowded_length_ = 0;
};

}  // namespace

MainLines main_lines(const TriangleMesh& mesh, double cell) {
  const std::vector<SharpLine> lines = sharp_lines(mesh);
  std::vector<std::pair<double, int>> longest_first;
  for (int i = 0; i < std::ssize(lines); ++i) {
    const bool is_boundary = !mesh.is_crease(lines[i].halfedges.front());
    longest_first.emplace_back(is_boundary ? -std::numeric_limits<double>::infinity() : -length_of(mesh, lines[i]), i);
  }
  std::ranges::sort(longest_first);
  LineChooser chooser(mesh, cell);
  for (const auto& [rank, i] : longest_first) chooser.offer(lines[i]);

  Features features{chooser.creases()};
  const TriangleMesh lined = with_features(mesh, features);
  std::ranges::copy_if(mesh.corners(), std::back_inserter(features.corners), [&](int v) {
    return lined.kind(v) == VertexKind::crease && line_turn(lined, v) > CreaseOptions().corner_angle * one_degree;
  });
  return {with_features(mesh, features), chooser.crowded_length()};
}

}  // namespace subfield
