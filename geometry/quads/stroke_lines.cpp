#include "subfield/geometry/quads/stroke_lines.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

// These are in cells.
constexpr double longest_edge = 0.5;
constexpr double least_gap = 1;

NearestPoint tree_of(std::span<const Dash> dashes) {
  std::vector<Segment> segments;
  std::ranges::transform(dashes, std::back_inserter(segments), &Dash::ends);
  return tree_of_segments(segments);
}

void drop_those_beside_lines(std::vector<Dash>& dashes, const TriangleMesh& mesh, double cell) {
  constexpr double reach = 2;  // In cells. A line that is near so far ahead and behind is not merely crossed.
  const std::vector<int> sharp = parallel_filter(mesh.halfedge_count(), [&](int h) { return mesh.is_sharp(h); });
  if (sharp.empty()) return;
  std::vector<Segment> edges;
  edges.reserve(sharp.size());
  for (const int h : sharp) edges.push_back({mesh.corner(h), mesh.corner(next(h))});
  const NearestPoint lines = tree_of_segments(edges);
  std::erase_if(dashes, [&](const Dash& dash) {
    const auto is_on_its_side = [&](int i) { return mesh.normal(face_of(sharp[i])).dot(dash.normal) > 0; };
    return std::ranges::all_of(std::array{-reach, 0.0, reach}, [&](double ahead) {
      return lines.find_nearby(dash.ends[0] + ahead * cell * dash.direction(), least_gap * cell, is_on_its_side)
          .has_value();
    });
  });
}

/// Cuts the mesh where the signed distance to the left of the dashes is zero. No two strokes of them are close.
class LineCutter {
 public:
  LineCutter(SplitMesh& split, std::vector<Dash> dashes, double cell)
      : split_(split), mesh_(split.mesh), dashes_(std::move(dashes)), tree_(tree_of(dashes_)), cell_(cell) {}

  void run() {
    constexpr int most_rounds = 16;
    for (int round = 0; round < most_rounds; ++round) {
      const std::vector<int> coarse = edges_where([&](int h) { return is_long_and_near(h); });
      if (coarse.empty()) break;
      split_.split_edges(coarse);
    }
    cut(edges_where([&](int h) { return crossing_of(h).has_value(); }));
  }

 private:
  template <class Test>
  std::vector<int> edges_where(const Test& test) const {
    return parallel_filter(mesh_.halfedge_count(), [&](int h) { return mesh_.owns_edge(h) && test(h); });
  }

  /// The nearest one within `farthest`, on the side of a thin wall that `normal` is of.
  std::optional<NearestPoint::Hit> dash_near(const Vec3& point, const Vec3& normal, double farthest) const {
    constexpr double least_cosine = -0.3;
    return tree_.find_nearby(point, farthest, [&](int i) { return dashes_[i].normal.dot(normal) > least_cosine; });
  }

  bool is_long_and_near(int h) const {
    const double length = mesh_.edge(h).norm();
    const Vec3 middle = mesh_.corner(h) + mesh_.edge(h) / 2;
    return length > longest_edge * cell_ && tree_.find_nearby(middle, length, [](int) { return true; });
  }

  /// Where on the edge a stroke crosses it. That is never quite at an end, which would leave a sliver.
  std::optional<Vec3> crossing_of(int h) const {
    constexpr double least_share = 0.1;
    constexpr double on_stroke = 0.3;  // In cells.
    const Vec3 normal = mesh_.normal(face_of(h));
    std::array<double, 2> lefts{};
    for (const int end : {0, 1}) {
      const Vec3& point = mesh_.corner(end == 0 ? h : next(h));
      const std::optional<NearestPoint::Hit> hit = dash_near(point, normal, least_gap * cell_);
      if (!hit) return std::nullopt;
      lefts[end] = dashes_[hit->face].normal.cross(dashes_[hit->face].direction()).dot(point - hit->point);
    }
    if ((lefts[0] > 0) == (lefts[1] > 0)) return std::nullopt;
    const Vec3 point =
        mesh_.corner(h) + std::clamp(lefts[0] / (lefts[0] - lefts[1]), least_share, 1 - least_share) * mesh_.edge(h);
    return dash_near(point, normal, on_stroke * cell_) ? std::optional(point) : std::nullopt;
  }

  void cut(const std::vector<int>& crossed) {
    const int first_new = mesh_.vertex_count();
    Buffer<Vec3> positions(mesh_.positions().begin(), mesh_.positions().end());
    for (const int h : crossed) positions.push_back(crossing_of(h).value_or(mesh_.corner(h)));
    split_.split_edges(crossed);
    Features features = features_of(mesh_);
    for (const int h : edges_where([&](int i) { return std::min(mesh_.tail(i), mesh_.head(i)) >= first_new; }))
      features.creases.push_back({mesh_.tail(h), mesh_.head(h)});
    split_.mesh = with_features({static_cast<const Topology&>(mesh_), std::move(positions)}, features);
  }

  SplitMesh& split_;
  const TriangleMesh& mesh_;
  std::vector<Dash> dashes_;
  NearestPoint tree_;
  double cell_;
};

}  // namespace

std::vector<Constraint> with_pulls_along(const TriangleMesh& mesh, std::span<const Stroke> strokes, double cell,
                                         std::vector<Constraint> constraints) {
  constexpr double reach = 2.5;  // In cells.
  constexpr double weight_per_cell = 3;
  std::vector<Dash> dashes;
  for (const Stroke& stroke : strokes) dashes.insert(dashes.end(), stroke.begin(), stroke.end());
  if (dashes.empty()) return constraints;
  const NearestPoint tree = tree_of(dashes);
  const auto dash_near = [&](int f, double farthest) {
    return tree.find_nearby(mesh.barycentre(f), farthest,
                            [&](int i) { return dashes[i].normal.dot(mesh.normal(f)) > 0.5; });
  };
  std::erase_if(constraints, [&](const Constraint& constraint) {
    return !constraint.weight && dash_near(constraint.face, cell + mesh.edge(3 * constraint.face).norm());
  });
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (const std::optional<NearestPoint::Hit> hit = dash_near(f, reach * cell))
      constraints.push_back({f, dashes[hit->face].direction(), weight_per_cell * mesh.area(f) / (cell * cell)});
  }
  return constraints;
}

SplitMesh with_lines_along(const TriangleMesh& mesh, std::span<const Stroke> strokes, double cell) {
  SplitMesh split(mesh);
  // Each cut passes over the whole mesh, so it takes as many strokes as are clear of each other.
  for (auto stroke = strokes.begin(); stroke != strokes.end();) {
    std::vector<Dash> dashes;
    std::vector<Eigen::AlignedBox3d> boxes;
    for (; stroke != strokes.end(); ++stroke) {
      Eigen::AlignedBox3d box;
      for (const Dash& dash : *stroke) box.extend(dash.ends[0]);
      if (std::ranges::any_of(boxes, [&](const auto& other) { return other.intersects(box); })) break;
      boxes.push_back(widened(box, 2 * least_gap * cell));
      std::ranges::copy(*stroke, std::back_inserter(dashes));
    }
    drop_those_beside_lines(dashes, split.mesh, cell);
    if (!dashes.empty()) LineCutter(split, std::move(dashes), cell).run();
  }
  return split;
}

}  // namespace subfield
