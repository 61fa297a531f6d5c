#pragma once

/// @file
/// How well a field meets its locks. directional_field.h says what a lock is.

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// The image of a tangent direction under the field's map, times N / 2. Vector k is the gradient along axis k.
Complex image_of(const DirectionalField& field, int f, const Vec3& direction);

/// Which of a face's vectors is nearest to a lock on it, and at what angle. An edge counts in both directions.
struct NearestVector {
  /// Among the face's N.
  int index = 0;
  /// In radians.
  double angle = pi;
};
/// Finds it.
NearestVector nearest_vector(const DirectionalField& field, const Lock& lock);

/// The angle, in radians, by which the field misses a lock.
double lock_error(const DirectionalField& field, const Lock& lock);

/// The largest of them over the field's own locks.
double lock_error(const DirectionalField& field);

/// The `lock_error` up to which a lock holds exactly.
inline constexpr double lock_tolerance = 1e-8;

/// The `lock_error` from which it does not hold at all. Locks that only a file's rounding sets at odds lie between.
inline constexpr double broken_lock_error = 1e-2;

}  // namespace subfield
