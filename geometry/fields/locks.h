#pragma once

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// Which of a face's vectors is nearest to a lock on it, and at what angle. An edge counts in both directions.
struct NearestVector {
  int index = 0;
  double angle = pi;
};
NearestVector nearest_vector(const DirectionalField& field, const Lock& lock);

/// The largest angle, in radians, by which the field misses a lock.
double lock_error(const DirectionalField& field);

}  // namespace subfield
