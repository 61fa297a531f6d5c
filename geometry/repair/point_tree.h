#pragma once

#include <algorithm>
#include <vector>

#include "subfield/geometry/types.h"

namespace subfield {

/// A balanced tree of balls over points, for finding those near any shape.
class PointTree {
 public:
  /// Point i is `point_at(i)`.
  template <class PointAt>
  PointTree(int count, const PointAt& point_at) {
    points_.reserve(count);
    for (int i = 0; i < count; ++i) points_.push_back({point_at(i), i});
    if (!points_.empty()) build(root());
  }

  /// Calls `visit(i)` for the points whose `distance` from the shape is at most `radius`, until it returns false.
  /// The nearer ones tend to come first.
  template <class Distance, class Visit>
  void search(const Distance& distance, double radius, const Visit& visit) const {
    if (!points_.empty()) search(root(), distance, radius, visit);
  }

 private:
  static constexpr int leaf_size = 8;

  struct Point {
    Vec3 position;
    int number;
  };

  /// It holds `points_[begin]` to `points_[end - 1]`.
  struct Node {
    std::size_t ball;
    int begin;
    int end;

    bool is_leaf() const { return end - begin <= leaf_size; }
    int middle() const { return begin + (end - begin) / 2; }
    std::array<Node, 2> children() const { return {{{2 * ball + 1, begin, middle()}, {2 * ball + 2, middle(), end}}}; }
  };

  struct Ball {
    Vec3 centre = Vec3::Zero();
    double radius = 0;
  };

  Node root() const { return {0, 0, static_cast<int>(points_.size())}; }

  void build(const Node& node) {
    Eigen::AlignedBox3d box;
    for (int i = node.begin; i < node.end; ++i) box.extend(points_[i].position);
    balls_.resize(std::max(balls_.size(), node.ball + 1));
    // With room for rounding, as a point may lie on the ball.
    balls_[node.ball] = {box.center(), 0.5001 * box.diagonal().norm()};
    if (node.is_leaf()) return;
    Eigen::Index axis = 0;
    box.diagonal().maxCoeff(&axis);
    std::nth_element(points_.begin() + node.begin, points_.begin() + node.middle(), points_.begin() + node.end,
                     [&](const Point& a, const Point& b) { return a.position[axis] < b.position[axis]; });
    for (const Node& child : node.children()) build(child);
  }

  template <class Distance, class Visit>
  bool search(const Node& node, const Distance& distance, double radius, const Visit& visit) const {
    if (node.is_leaf()) {
      return std::all_of(points_.begin() + node.begin, points_.begin() + node.end,
                         [&](const Point& point) { return distance(point.position) > radius || visit(point.number); });
    }
    const std::array<Node, 2> children = node.children();
    const auto clearance = [&](const Node& n) { return distance(balls_[n.ball].centre) - balls_[n.ball].radius; };
    const std::array<double, 2> clearances{clearance(children[0]), clearance(children[1])};
    const auto enter = [&](int c) { return clearances[c] > radius || search(children[c], distance, radius, visit); };
    const int nearer = clearances[1] < clearances[0] ? 1 : 0;
    return enter(nearer) && enter(1 - nearer);
  }

  std::vector<Point> points_;
  std::vector<Ball> balls_;
};

}  // namespace subfield
