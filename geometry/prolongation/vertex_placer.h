#pragma once

#include <optional>

#include "subfield/geometry/prolongation/distortion_wedge.h"
#include "subfield/geometry/prolongation/growing_map.h"

namespace subfield {

/// Finds the places in the plane of a growing map's vertices. It never flips a face. Each thread needs its own.
class VertexPlacer {
 public:
  explicit VertexPlacer(GrowingMap& map) : map_(map) {}

  /// Undoes the collapse, and gives its faces area.
  ///
  /// The returning vertex starts where the kept one is, and its other faces form a fan of positive triangles around
  /// that point. So there is room for it nearby, on the fan's bisector, if the fan spans less than a full turn. If the
  /// fan is too wide, the two change roles: the kept vertex moves, into the rest of its ring. A vertex of a held line
  /// returns onto it.
  void restore(const Collapse& collapse);

  /// Takes a Newton step, if the vertex is free to move.
  void relax(int v);

 private:
  /// A halfedge out of the vertex. All points are in the plane of the first one's face, relative to the vertex.
  struct Spoke {
    int halfedge;
    /// The sum of the matchings from that plane to its own face's.
    int sheet;
    /// Its face's two other corners.
    Complex from;
    Complex to;
  };

  struct HeldEnd {
    int vertex;
    Complex place;
  };

  void read_ring(int first);
  void move_to(Complex place);

  /// For a ring that starts at a new edge: the angle that its older faces span.
  double fan_angle() const;
  /// Whether the kept vertex is on no held line or boundary, and the rest of its ring spans less than this angle.
  bool may_move_instead(int leaving, double angle) const;
  /// False if the line leaves no room.
  bool place_on_line(int leaving);
  void release_spokes();
  Complex place_in_fan(double angle) const;
  /// A place with room between the vertex and `farthest`.
  std::optional<Complex> room_toward(Complex farthest) const;

  GrowingMap& map_;
  Buffer<Spoke> spokes_;
  /// The far ends of the vertex's held edges.
  std::vector<HeldEnd> held_ends_;
  Star<DistortionWedge> star_;
};

}  // namespace subfield
