#include "subfield/geometry/fields/lock_conditions.h"

#include <algorithm>

#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

std::vector<FormCondition> lock_conditions(const TriangleMesh& mesh, const DirectionalField& field) {
  const Roots roots(field.n, 1);
  std::vector<FormCondition> conditions;
  for (const Lock& lock : field.locks) {
    const FaceFrame frame(mesh, lock.face);
    const auto require_zero = [&](Complex factor, Complex direction) {
      conditions.push_back(
          {lock.face, {factor * cross(direction, frame.edges.second), factor * cross(frame.edges.first, direction)}});
    };
    const Complex axis = std::conj(roots[nearest_vector(field, lock).index]);
    const Complex direction = frame.flatten(lock.direction);
    if (lock.kind != Lock::Kind::isoline) require_zero(axis, Complex(0, 1) * direction);
    if (lock.kind != Lock::Kind::vector && field.n > 2) require_zero(Complex(0, -1) * axis, direction);
  }
  return conditions;
}

std::vector<Lock> affordable_locks(const TriangleMesh& mesh, DirectionalField field) {
  constexpr int max_rounds = 5;
  constexpr double most_change = 0.4;  // Of a face's Jacobian, against its size.
  const auto is_edge = [](const Lock& lock) { return lock.kind == Lock::Kind::edge; };
  if (std::none_of(field.locks.begin(), field.locks.end(), is_edge)) return field.locks;
  const Mode wanted = field_mode(mesh, field, 1);
  const auto project = [&](const DirectionalField& locked) {
    return nearest_closed_mode(mesh, field.matching, field.n, wanted, lock_conditions(mesh, locked)).form;
  };
  DirectionalField loose = field;
  for (Lock& lock : loose.locks) lock.kind = is_edge(lock) ? Lock::Kind::isoline : lock.kind;
  const Buffer<EdgePair> baseline = project(loose);

  for (int round = 0; round < max_rounds; ++round) {
    const Buffer<EdgePair> tight = project(field);
    std::vector<int> strained;
    for (int f = 0; f < mesh.face_count(); ++f) {
      const Jacobian change =
          Jacobian::between(wanted.form[f], {tight[f].first - baseline[f].first, tight[f].second - baseline[f].second});
      if (std::abs(change.a) + std::abs(change.b) > most_change) strained.push_back(f);
    }
    if (strained.empty()) return field.locks;
    for (int ring = 0; ring <= round; ++ring) strained = faces_around(mesh, vertices_of(mesh, strained));
    for (std::size_t i = 0; i < field.locks.size(); ++i) {
      if (std::binary_search(strained.begin(), strained.end(), field.locks[i].face)) field.locks[i] = loose.locks[i];
    }
  }
  return loose.locks;
}

}  // namespace subfield
