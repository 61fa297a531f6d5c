#include "subfield/geometry/integrability/lock_constraints.h"

#include <algorithm>

#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

std::vector<LinearConstraint> lock_constraints(const TriangleMesh& mesh, const DirectionalField& field) {
  const Roots roots(field.n, 1);
  std::vector<LinearConstraint> constraints;
  for (const Lock& lock : field.locks) {
    const FaceFrame frame(mesh, lock.face);
    const auto require_zero = [&](Complex factor, Complex direction) {
      constraints.push_back(
          {lock.face, {factor * cross(direction, frame.edges.second), factor * cross(frame.edges.first, direction)}});
    };
    const Complex axis = std::conj(roots[nearest_vector(field, lock).index]);
    const Complex direction = frame.flatten(lock.direction);
    if (lock.kind != Lock::Kind::isoline) require_zero(axis, Complex(0, 1) * direction);
    if (lock.kind != Lock::Kind::vector && field.n > 2) require_zero(Complex(0, -1) * axis, direction);
  }
  return constraints;
}

Mode nearest_locked_mode(const TriangleMesh& mesh, const DirectionalField& field, const Mode& mode) {
  // A constraint holds a vector to a line only. Weight on its face keeps it from vanishing or turning back.
  constexpr double held = 1e3;
  std::vector<double> emphasis(mesh.face_count(), 1.0);
  for (const Lock& lock : field.locks) {
    if (lock.kind == Lock::Kind::vector) emphasis[lock.face] = held;
  }
  return nearest_closed_mode(mesh, field.matching, field.n, mode, lock_constraints(mesh, field), emphasis);
}

std::vector<Lock> affordable_locks(const TriangleMesh& mesh, DirectionalField field) {
  constexpr int max_rounds = 5;
  constexpr double most_change = 0.4;  // Of a face's Jacobian, against its size.
  const auto is_edge = [](const Lock& lock) { return lock.kind == Lock::Kind::edge; };
  if (std::none_of(field.locks.begin(), field.locks.end(), is_edge)) return field.locks;
  const Mode wanted = field_mode(mesh, field, 1);
  const auto project = [&](const DirectionalField& locked) {
    return nearest_closed_mode(mesh, field.matching, field.n, wanted, lock_constraints(mesh, locked)).form;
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

std::optional<std::vector<Lock>> eased_locks(const TriangleMesh& mesh, const DirectionalField& field,
                                             const Buffer<EdgePair>& map) {
  constexpr double least_length = 0.05;  // Of any direction in a face, against its length under the field.
  if (field.locks.empty()) return std::nullopt;
  DirectionalField reached = field;
  reached.vectors = vectors_of_modes(mesh, field.n, std::array{Mode{1, map}});
  if (lock_error(reached) <= lock_tolerance) return std::nullopt;
  const Mode wanted = field_mode(mesh, field, 1);
  // The strain runs along a whole line of locks, and all are missed a little. Its cause is where faces are crushed.
  std::vector<bool> crushed(mesh.vertex_count(), false);
  for (int f = 0; f < mesh.face_count(); ++f) {
    const Jacobian change = Jacobian::between(wanted.form[f], map[f]);
    if (std::abs(change.a) - std::abs(change.b) >= least_length) continue;
    for (const int v : mesh.faces()[f]) crushed[v] = true;
  }
  const auto touches = [&](const Lock& lock, const std::vector<bool>& marked) {
    const auto [i, j, k] = mesh.faces()[lock.face];
    return marked[i] || marked[j] || marked[k];
  };
  const auto missed = [&](const Lock& lock) {
    return lock_error(reached, lock) > (touches(lock, crushed) ? lock_tolerance : broken_lock_error);
  };
  if (std::none_of(field.locks.begin(), field.locks.end(), missed)) return std::nullopt;

  std::vector<bool> eased(mesh.vertex_count(), false);
  const auto ease_around = [&](const Lock& lock) {
    for (const int v : mesh.faces()[lock.face]) eased[v] = true;
  };
  for (const Lock& lock : field.locks) {
    if (lock.kind != Lock::Kind::vector && missed(lock)) ease_around(lock);
  }
  std::vector<Lock> kept;
  for (const Lock& lock : field.locks) {
    const bool spared = lock.kind == Lock::Kind::vector && touches(lock, eased);
    if (spared || !missed(lock)) {
      kept.push_back(lock);
    } else if (lock.kind == Lock::Kind::edge) {
      kept.push_back({lock.face, lock.direction, Lock::Kind::isoline});
    } else {
      ease_around(lock);
    }
  }
  return kept;
}

}  // namespace subfield
