#include "subfield/geometry/fields/lock_conditions.h"

namespace subfield {

std::vector<FormCondition> lock_conditions(const TriangleMesh& mesh, const DirectionalField& field) {
  const Roots roots(field.n, 1);
  std::vector<FormCondition> conditions;
  for (const Lock& lock : field.locks) {
    const FaceFrame frame(mesh, lock.face);
    const auto require_zero = [&](Complex factor, Complex direction) {
      conditions.push_back({lock.face, {factor * cross(direction, frame.edges.second), factor * cross(frame.edges.first, direction)}});
    };
    const Complex axis = std::conj(roots[nearest_vector(field, lock).index]);
    const Complex direction = frame.flatten(lock.direction);
    require_zero(axis, Complex(0, 1) * direction);
    if (lock.along_edge && field.n > 2) require_zero(Complex(0, -1) * axis, direction);
  }
  return conditions;
}

}  // namespace subfield
