#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "subfield/geometry/runtime/interruption.h"

namespace subfield {

/// Dijkstra's search on a graph that is given by a function. It stops at the first goal, and a new search costs only
/// as much as it explores.
class PathSearch {
 public:
  static constexpr int any_number = std::numeric_limits<int>::max();

  explicit PathSearch(int nodes) : labels_(nodes) {}

  /// One arc of a path.
  struct Step {
    int from = -1;
    /// Whatever the graph calls it.
    int arc = -1;
  };

  /// The nearest node within `limit` for which `is_goal(node)` holds, or -1. `arcs_of(node, reach)` calls
  /// `reach(to, cost, arc)` for each arc out of a node. It looks at `most_nodes` at most.
  template <class ArcsOf, class IsGoal>
  int search(int start, double limit, const ArcsOf& arcs_of, const IsGoal& is_goal, int most_nodes = any_number) {
    ++search_;
    queue_.clear();
    label(start, 0, {});
    return spread(limit, arcs_of, is_goal, most_nodes);
  }

  /// Searches all of the graph: from the nodes that are starts, and in a component that has none from its first node.
  template <class IsStart, class ArcsOf>
  void search_everywhere(const IsStart& is_start, const ArcsOf& arcs_of) {
    ++search_;
    queue_.clear();
    for (int node = 0; node < std::ssize(labels_); ++node) {
      if (is_start(node)) label(node, 0, {});
    }
    for (int node = 0; node < std::ssize(labels_); ++node) {
      if (queue_.empty() && labels_[node].search != search_) label(node, 0, {});
      spread(
          std::numeric_limits<double>::infinity(), arcs_of, [](int) { return false; }, any_number);
    }
  }

  /// In the last search. Infinite if it did not get there.
  double distance(int node) const {
    return labels_[node].search == search_ ? labels_[node].distance : std::numeric_limits<double>::infinity();
  }

  /// The one by which the last search reached a node.
  Step last_step_to(int node) const { return labels_[node].step; }

  /// The steps to a node that the last search reached, from the last to the first.
  std::vector<Step> steps_to(int node) const {
    std::vector<Step> steps;
    for (Step step = labels_[node].step; step.from >= 0; step = labels_[step.from].step) steps.push_back(step);
    return steps;
  }

 private:
  struct Label {
    int search = 0;
    double distance = 0;
    Step step;
  };

  template <class ArcsOf, class IsGoal>
  int spread(double limit, const ArcsOf& arcs_of, const IsGoal& is_goal, int most_nodes) {
    int goal = -1;
    int seen = 0;
    while (!queue_.empty() && seen < most_nodes) {
      std::pop_heap(queue_.begin(), queue_.end(), std::greater<>());
      const double so_far = queue_.back().first;
      const int node = queue_.back().second;
      queue_.pop_back();
      if (so_far > distance(node)) continue;
      ++seen;
      if (is_goal(node)) {
        goal = node;
        break;
      }
      arcs_of(node, [&](int to, double cost, int arc) {
        if (so_far + cost < std::min(limit, distance(to))) label(to, so_far + cost, {node, arc});
      });
    }
    if (seen > 0) spend(seen);
    return goal;
  }

  void label(int node, double distance, Step step) {
    labels_[node] = {search_, distance, step};
    queue_.emplace_back(distance, node);
    std::push_heap(queue_.begin(), queue_.end(), std::greater<>());
  }

  int search_ = 0;
  std::vector<Label> labels_;
  std::vector<std::pair<double, int>> queue_;
};

}  // namespace subfield
