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
  explicit PathSearch(int nodes) : labels_(nodes) {}

  /// One arc of a path.
  struct Step {
    int from = -1;
    /// Whatever the graph calls it.
    int arc = -1;
  };

  /// The nearest node within `limit` for which `is_goal(node)` holds, or -1. `arcs_of(node, reach)` calls
  /// `reach(to, cost, arc)` for each arc out of a node.
  template <class ArcsOf, class IsGoal>
  int search(int start, double limit, const ArcsOf& arcs_of, const IsGoal& is_goal) {
    begin_at(start);
    return spread(limit, arcs_of, is_goal);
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
      spread(std::numeric_limits<double>::infinity(), arcs_of, [](int) { return false; });
    }
  }

  /// Begins a search that is taken a node at a time.
  void begin_at(int start) {
    ++search_;
    queue_.clear();
    label(start, 0, {});
  }

  /// The distance of the node that is next; infinite if none is left.
  double radius() const { return queue_.empty() ? std::numeric_limits<double>::infinity() : queue_.front().first; }

  /// Takes the next node, whose distance is final, and follows its arcs.
  template <class ArcsOf>
  int advance(double limit, const ArcsOf& arcs_of) {
    const double so_far = radius();
    const int node = pop();
    arcs_of(node, [&](int to, double cost, int arc) {
      if (so_far + cost < std::min(limit, distance(to))) label(to, so_far + cost, {node, arc});
    });
    while (!queue_.empty() && radius() > distance(queue_.front().second)) pop();
    return node;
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
  int spread(double limit, const ArcsOf& arcs_of, const IsGoal& is_goal) {
    int seen = 0;
    for (; !queue_.empty() && !is_goal(queue_.front().second); ++seen) advance(limit, arcs_of);
    if (seen > 0) spend(seen);
    return queue_.empty() ? -1 : queue_.front().second;
  }

  int pop() {
    std::pop_heap(queue_.begin(), queue_.end(), std::greater<>());
    const int node = queue_.back().second;
    queue_.pop_back();
    return node;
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
