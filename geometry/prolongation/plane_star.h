#pragma once

#include "subfield/geometry/array.h"
#include "subfield/geometry/types.h"

namespace subfield {

/// The faces around one vertex, with their rim fixed in the plane, and their distortion as a function of where the
/// vertex lies.
///
/// The energy is `DistortionEnergy` with a closed barrier and no target, by area. The size that the faces should have
/// is that of their rim, so it suits a map of any scale. It is convex, and infinite where a face collapses.
class PlaneStar {
 public:
  void clear() {
    wedges_.clear();
    rim_squares_ = rim_squares_in_space_ = 0;
  }

  /// A face whose rim runs from `from` to `to` in space, relative to the vertex, and between these points in the plane.
  void add_face(const Vec3& from, const Vec3& to, Complex from_image, Complex to_image) {
    const Vec3 rim_in_space = to - from;
    Wedge& wedge = wedges_.emplace_back();
    wedge.rim = to_image - from_image;
    wedge.rim_squared_in_space = rim_in_space.squaredNorm();
    wedge.foot = from_image - wedge.rim * (from.dot(rim_in_space) / wedge.rim_squared_in_space);
    wedge.area_squared = from.cross(to).squaredNorm();
    rim_squares_ += std::norm(wedge.rim);
    rim_squares_in_space_ += wedge.rim_squared_in_space;
  }

  /// Whether every face is positive with the vertex at `place`.
  bool has_room_at(Complex place) const;
  /// Where the cotangent weights put the vertex. That is exact on a flat surface, but may be no valid place.
  Complex harmonic_place() const;

  double energy(Complex place) const;
  /// The largest energy of a face, over its area. It is 1 for an undistorted one, and about 0.4 of a large distortion.
  double worst_density(Complex place) const;

  struct Derivatives {
    double energy = 0;
    Complex gradient = 0;
    /// The Hessian, which takes z to `even` z + `odd` conj(z).
    double even = 0;
    Complex odd = 0;
  };
  /// Both are exact.
  Derivatives derivatives(Complex place) const;

  /// Where at most this many Newton steps lead from a place with room. If `line` is not 0, they go along it.
  Complex settle(Complex place, Complex line, int most_steps) const;

 private:
  /// A face's energy is (spread |p - foot|^2 + rest) / det + area_price det, where det = cross(rim, p - foot) is twice
  /// its area in the plane. In this form no digits cancel on a needle or a cap.
  struct Wedge {
    Complex rim;
    /// The point of the rim's line over which the vertex would stand in an undistorted face.
    Complex foot;
    double rim_squared_in_space;
    /// Of twice its area in space.
    double area_squared;
  };
  struct Terms {
    double spread;
    double rest;
  };
  static Terms terms(const Wedge& wedge, double scale);
  static double energy_of(const Wedge& wedge, Complex place, double scale);
  /// The ratio of areas in the plane to those in space, by the rim.
  double area_scale() const { return rim_squares_ / rim_squares_in_space_; }

  Buffer<Wedge> wedges_;
  double rim_squares_ = 0;
  double rim_squares_in_space_ = 0;
};

}  // namespace subfield
