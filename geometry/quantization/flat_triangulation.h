#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {

/// An edge, turned by some right angles. Two more give the same edge backwards.
struct TurnedEdge {
  int edge = 0;
  int turns = 0;

  Complex vector_in(std::span<const Complex> edge_vectors) const { return quarter_turned(edge_vectors[edge], turns); }
};

/// An intrinsic triangulation of the flat metric that a valid map gives a mesh (Sharp, Gillespie and Crane 2021). Its
/// faces can be replaced by others that cover the same part of the plane.
///
/// Each edge has one vector, and a side of a face is an edge turned into that face's plane. So a face is turned, or
/// rebuilt, without a change to its neighbours. Halfedges are numbered as in `Topology`; a removed face leaves a gap.
class FlatTriangulation {
 public:
  FlatTriangulation(const Topology& mesh, std::span<const int> matching, std::span<const EdgePair> map,
                    const std::vector<bool>& held, std::span<const double> least_steps);

  /// Of an edge that is held on its axis: the least number of steps that it spans.
  using Hold = std::optional<double>;

  struct Side {
    int tail = -1;
    TurnedEdge edge;
    /// Which of the edge's two sides it is.
    int end = 0;
  };

  int halfedge_slots() const { return static_cast<int>(sides_.size()); }
  bool has_halfedge(int h) const { return sides_[h].tail >= 0; }
  const Side& side(int h) const { return sides_[h]; }
  int tail(int h) const { return sides_[h].tail; }
  int twin(int h) const { return halfedges_[sides_[h].edge.edge][1 - sides_[h].end]; }
  bool is_held(int h) const { return holds_[sides_[h].edge.edge].has_value(); }
  double least_steps(int h) const { return holds_[sides_[h].edge.edge].value_or(0); }
  Complex vector(int h) const { return sides_[h].edge.vector_in(vectors_); }
  /// Of all edges that there ever were.
  const std::vector<Complex>& edge_vectors() const { return vectors_; }
  /// The quarter turns from the plane of the face of `h` to that of its twin.
  int turns_across(int h) const { return (side(twin(h)).edge.turns - side(h).edge.turns + 2) & 3; }

  /// The halfedges out of `v`, counter-clockwise, from the boundary if it is on one.
  std::vector<int> ring(int v) const;

  /// Turns the face across `h` into the plane of the face of `h`.
  void unfold_across(int h);

  /// The two sides of a new edge from `from` to `to`: forward, and then backward.
  std::array<Side, 2> add_edge(int from, int to, Complex vector, Hold hold = {});

  /// Leaves the face's edges without their sides in it.
  void clear_face(int f);
  void set_face(int f, const std::array<Side, 3>& sides);
  /// For a vertex whose halfedge was cleared, and not set again.
  void set_outgoing(int h) { outgoing_[tail(h)] = h; }

 private:
  std::vector<Side> sides_;
  /// Per vertex.
  std::vector<int> outgoing_;
  /// These three are per edge. The halfedges of its two sides are -1 where it has no face.
  std::vector<std::array<int, 2>> halfedges_;
  std::vector<Complex> vectors_;
  std::vector<Hold> holds_;
};

}  // namespace subfield
