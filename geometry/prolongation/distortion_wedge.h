#pragma once

#include "subfield/geometry/parameterization/star.h"

namespace subfield {

/// A face of a `Star` whose energy is `DistortionEnergy` with a closed barrier and no target, by area.
///
/// That is (spread |p - foot|^2 + rest) / det + area_price det, where det = cross(rim, p - foot) is twice its area in
/// the plane. In this form no digits cancel on a needle or a cap.
struct DistortionWedge {
  /// Its rim runs from `from` to `to` in space, relative to the vertex, and between these points in the plane.
  static DistortionWedge of(const Vec3& from, const Vec3& to, Complex from_image, Complex to_image) {
    const Vec3 rim_in_space = to - from;
    const Complex rim = to_image - from_image;
    return {.rim = rim,
            .foot = from_image - rim * (from.dot(rim_in_space) / rim_in_space.squaredNorm()),
            .rim_squared_in_space = rim_in_space.squaredNorm(),
            .area_squared = from.cross(to).squaredNorm()};
  }

  double energy(Complex place) const;
  void add_model(Complex place, PlaceModel& sum) const;

  Complex rim;
  /// The point of the rim's line over which the vertex would stand in an undistorted face.
  Complex foot;
  double rim_squared_in_space;
  /// Of twice its area in space.
  double area_squared;
  /// `set_scale` gives these.
  double rest = 0;
  double area_price = 0;
};

/// Once it has all its faces: the size that they should have is that of their rim, so it suits a map of any scale.
void set_scale(Star<DistortionWedge>& star);

/// Whether every face is positive with the vertex at `place`.
bool has_room_at(const Star<DistortionWedge>& star, Complex place);
/// Where the cotangent weights put the vertex. That is exact on a flat surface, but may be no valid place.
Complex harmonic_place(const Star<DistortionWedge>& star);
/// The largest energy of a face, over its area. It is 1 for an undistorted one, and about 0.4 of a large distortion.
double worst_density(const Star<DistortionWedge>& star, Complex place);

}  // namespace subfield
