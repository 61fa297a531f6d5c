#pragma once

#include <array>
#include <compare>
#include <utility>
#include <vector>

/// The stencils of stencils.h as lists of weights, for the matrices. They come from feeding the stencils symbols.
namespace subfield {

/// A formal sum of elements, each with its weight. An element may occur more than once.
template <class Element>
struct Taps {
  std::vector<std::pair<Element, double>> terms;

  static Taps of(Element element) { return {{{element, 1.0}}}; }
  friend Taps operator*(double factor, Taps a) {
    for (auto& term : a.terms) term.second *= factor;
    return a;
  }
  friend Taps operator+(Taps a, const Taps& b) {
    a.terms.insert(a.terms.end(), b.terms.begin(), b.terms.end());
    return a;
  }
  friend Taps operator-(Taps a, const Taps& b) { return std::move(a) + -1.0 * b; }
};

/// An edge of the ring around a vertex, oriented as stencils.h has it: a spoke points away from the vertex, and a rim
/// runs counter-clockwise.
struct RingEdge {
  enum class Kind { spoke, rim };
  Kind kind;
  int index;
};

/// The masks that refine one space of edge values around a vertex.
struct EdgeMasks {
  /// The inner half of each spoke, from 0 to d. In a closed ring, spoke d is spoke 0 again.
  std::vector<Taps<RingEdge>> even;
  /// The new edge inside each face, parallel to its rim.
  std::vector<Taps<RingEdge>> odd;
};

/// All that a fan's masks depend on.
struct RingShape {
  int faces = 0;
  bool closed = false;
  bool corner = false;
  // NOLINTNEXTLINE(modernize-use-nullptr): it means the 0 with which the generated code compares an ordering.
  auto operator<=>(const RingShape&) const = default;
};

/// All masks of one fan.
struct RingMasks {
  explicit RingMasks(RingShape shape);

  /// Among the numbers of the neighbours, the vertex itself.
  static constexpr int centre = -1;

  /// S_V: the vertex's new place, from its neighbours.
  Taps<int> vertex;
  /// S_1.
  EdgeMasks forms;
  /// S_E.
  EdgeMasks curls;
  /// S_E on the inner half of an open fan's spoke 0, and of its spoke d, where that is a crease.
  std::array<Taps<RingEdge>, 2> jumps;
  /// S_F: the corner child of each face, from the ring's faces.
  std::vector<Taps<int>> faces;
};

}  // namespace subfield
