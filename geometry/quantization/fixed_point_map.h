#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quantization/cone_mesh.h"

namespace subfield {

/// A point of the plane in binary fixed point.
struct FixedPoint {
  /// One cell.
  static constexpr std::int64_t unit = std::int64_t{1} << 28;

  std::int64_t u = 0;
  std::int64_t v = 0;

  FixedPoint operator+(FixedPoint other) const { return {u + other.u, v + other.v}; }
  FixedPoint operator-(FixedPoint other) const { return {u - other.u, v - other.v}; }
  auto operator<=>(const FixedPoint&) const = default;  // NOLINT(modernize-use-nullptr): it misreads the generated 0.

  /// By this many right angles, counter-clockwise.
  FixedPoint turned(int turns) const {
    const FixedPoint half = (turns & 2) != 0 ? FixedPoint{-u, -v} : *this;
    return (turns & 1) != 0 ? FixedPoint{-half.v, half.u} : half;
  }
};

/// Twice the signed area of a triangle, exactly.
__extension__ using ExactArea = __int128;
inline ExactArea exact_area(FixedPoint a, FixedPoint b, FixedPoint c) {
  return ExactArea{b.u - a.u} * (c.v - a.v) - ExactArea{b.v - a.v} * (c.u - a.u);
}

/// An integer-grid map in fixed point (Ebke et al., "QEx", 2013). Its seams match exactly and its predicates are exact,
/// so no two tests can disagree. No vertex lies on a line through the centres of cells.
class FixedPointMap {
 public:
  /// Throws InputError, with the place, unless `uv` is an integer-grid map without a flipped face.
  FixedPointMap(const Topology& mesh, const CornerUVs& uv);
  FixedPointMap(const ConeMesh& mesh, const EdgeVectors& integer_vectors);

  int face_count() const { return static_cast<int>(corners_.size() / 3); }
  FixedPoint corner(int h) const { return corners_[h]; }
  int twin(int h) const { return twins_[h]; }

  /// Whether some boundary edge is not on an integer line.
  bool has_free_boundary() const;
  /// With its edges.
  bool contains(int f, FixedPoint point) const;
  /// A point of the plane of the face of `h`, in that of its twin.
  FixedPoint carry_across(int h, FixedPoint point) const {
    return (point - corners_[h]).turned(turns_[h]) + corners_[next(twins_[h])];
  }

  /// Where a straight walk ends.
  struct Place {
    int face = 0;
    /// In that face's plane.
    FixedPoint point;
    /// From the plane in which the walk began.
    int turns = 0;
    /// False if it ran into the boundary. The point then lies beyond the face.
    bool arrived = true;
    /// The last halfedge that it met which lies on an integer line; -1 if there was none.
    int line = -1;
  };
  Place carry_across(int h, const Place& place) const {
    return {face_of(twin(h)), carry_across(h, place.point), (place.turns + turns_[h]) % 4, true, place.line};
  }
  /// From a point of face `f` that is not one of its corners. It must pass no cone before its end.
  Place walk(int f, FixedPoint from, FixedPoint to) const;

 private:
  void snap_vertex(const Topology& mesh, const CornerUVs& uv, int v);
  bool lies_on_integer_line(int h) const;

  SharedArray<int> twins_;
  Buffer<FixedPoint> corners_;
  /// Per halfedge, the quarter turns into the twin's plane.
  Buffer<std::uint8_t> turns_;
};

}  // namespace subfield
