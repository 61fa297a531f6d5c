#include "subfield/geometry/integrability/lock_constraints.h"

#include "subfield/geometry/fields/locks.h"

namespace subfield {
namespace {

/// The constraint that the map's image of `direction`, times `factor`, has no real part.
LinearConstraint no_real_part(int face, const FaceFrame& frame, Complex factor, Complex direction) {
  // The crosses are the direction's coordinates in the face's two edges, up to a common factor.
  return {face, {factor * cross(direction, frame.edges.second), factor * cross(frame.edges.first, direction)}};
}

}  // namespace

std::vector<LinearConstraint> lock_constraints(const TriangleMesh& mesh, const DirectionalField& field) {
  const Roots roots(field.n, 1);
  std::vector<LinearConstraint> constraints;
  for (const Lock& lock : field.locks) {
    const FaceFrame frame(mesh, lock.face);
    const Complex along = frame.flatten(lock.direction);
    const Complex across = Complex(0, 1) * along;
    // The locked vector is the gradient of the real part of `to_axis` times the map.
    const Complex to_axis = std::conj(roots[nearest_vector(field, lock).index]);

    // The vector points along the direction if it has no part across it.
    if (lock.holds_vector()) constraints.push_back(no_real_part(lock.face, frame, to_axis, across));
    // The edge is an isoline if its image has no part across the vector's axis.
    const bool holds_image = lock.kind != Lock::Kind::vector && field.n > 2;
    if (holds_image) constraints.push_back(no_real_part(lock.face, frame, Complex(0, -1) * to_axis, along));
  }
  return constraints;
}

LinearConstraint vector_constraint(const TriangleMesh& mesh, int n, const EdgePair& image, const Lock& lock) {
  const FaceFrame frame(mesh, lock.face);
  const Complex across = Complex(0, 1) * frame.flatten(lock.direction);
  // The vector's own isoline runs across the direction, and its image at right angles to the vector's axis.
  const double axis = std::arg(Jacobian::between(frame.edges, image)(across)) - pi / 2;
  const int nearest = modulo(static_cast<int>(std::lround(n * axis / (2 * pi))), n);
  return no_real_part(lock.face, frame, std::conj(Roots(n, 1)[nearest]), across);
}

Mode nearest_locked_mode(const TriangleMesh& mesh, const DirectionalField& field, const Mode& mode) {
  // A linear constraint holds a vector to a line only. Weight on its face keeps it from vanishing or turning back.
  constexpr double held = 1e3;
  std::vector<double> emphasis(mesh.face_count(), 1.0);
  for (const Lock& lock : field.locks) {
    if (lock.kind == Lock::Kind::vector) emphasis[lock.face] = held;
  }
  return nearest_closed_mode(mesh, field.matching, field.n, mode, lock_constraints(mesh, field), emphasis);
}

}  // namespace subfield
