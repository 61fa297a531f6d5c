#include "subfield/geometry/fields/locks.h"

#include <algorithm>

#include "subfield/geometry/fields/held_lines.h"

namespace subfield {
namespace {

/// The angle between the lock's image in the plane and the nearest vector's axis.
double isoline_miss(const DirectionalField& field, const Lock& lock) {
  const Complex image = image_of(field, lock.face, lock.direction);
  return std::abs(std::remainder(std::arg(image), angle_between_isolines(field.n)));
}

}  // namespace

Complex image_of(const DirectionalField& field, int f, const Vec3& direction) {
  Complex image = 0;
  for (int k = 0; k < field.n; ++k) image += std::polar(1.0, 2 * pi * k / field.n) * field.vector(f, k).dot(direction);
  return image;
}

NearestVector nearest_vector(const DirectionalField& field, const Lock& lock) {
  NearestVector nearest;
  for (int k = 0; k < field.n; ++k) {
    const Vec3& v = field.vector(lock.face, k);
    const double along = v.dot(lock.direction);
    const double angle =
        std::atan2(v.cross(lock.direction).norm(), lock.kind == Lock::Kind::vector ? along : std::abs(along));
    if (angle < nearest.angle) nearest = {k, angle};
  }
  return nearest;
}

double lock_error(const DirectionalField& field, const Lock& lock) {
  return lock.holds_vector() ? nearest_vector(field, lock).angle : isoline_miss(field, lock);
}

double lock_error(const DirectionalField& field) {
  double worst = 0;
  for (const Lock& lock : field.locks) worst = std::max(worst, lock_error(field, lock));
  return worst;
}

}  // namespace subfield
