#include "subfield/geometry/unwrapping/coarse_constraints.h"

#include <algorithm>
#include <map>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/integrability/agreeing_constraints.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/correspondence.h"

namespace subfield {
namespace {

/// A tangent vector under the least rotation that takes one normal to the other. A projection would shear it.
Vec3 turned_along(const Vec3& tangent, const Vec3& normal, const Vec3& new_normal) {
  const Vec3 mirror = (normal + new_normal).normalized();  // Zero if they are opposite, and the planes the same.
  return tangent - 2 * tangent.dot(mirror) * mirror;
}

}  // namespace

std::vector<Constraint> coarse_constraints(const TriangleMesh& original, const Decimation& decimation,
                                           const std::vector<Constraint>& constraints, int n) {
  if (constraints.empty() || decimation.collapses.empty()) return constraints;
  const std::vector<int> coarse_face = nearest_elements(decimation, original).face_to_mesh;
  std::vector<Constraint> coarse;
  std::map<int, std::vector<Constraint>> hard_by_face;
  for (const Constraint& constraint : constraints) {
    const Vec3 tangent = nonzero_tangent(original, constraint);
    const int f = coarse_face[constraint.face];
    const Vec3 direction = turned_along(tangent, original.normal(constraint.face), decimation.mesh.normal(f));
    (constraint.weight ? coarse : hard_by_face[f]).push_back({f, direction, constraint.weight, constraint.line});
  }
  for (const auto& [f, group] : hard_by_face) {
    try {
      coarse.push_back(average_constraints(decimation.mesh, group, n).front());
    } catch (const InputError&) {
      coarse.push_back(group.front());
    }
  }
  return coarse;
}

std::vector<Constraint> agreeing_on_decimation(const TriangleMesh& original, const Decimation& decimation,
                                               std::vector<Constraint> constraints, int n) {
  if (constraints.empty()) return constraints;
  const TriangleMesh& mesh = decimation.mesh;
  const std::vector<Constraint> coarse = coarse_constraints(original, decimation, constraints, n);
  const std::vector<Constraint> agreeing = agreeing_constraints(mesh, {.n = n, .constraints = coarse});
  if (hard_count(agreeing) == hard_count(coarse)) return constraints;

  const std::vector<int> coarse_face = nearest_elements(decimation, original).face_to_mesh;
  std::map<int, std::vector<Constraint*>> hard_by_face;
  for (Constraint& constraint : constraints) {
    if (!constraint.weight) hard_by_face[coarse_face[constraint.face]].push_back(&constraint);
  }
  for (std::size_t i = 0; i < coarse.size(); ++i) {
    if (coarse[i].weight) continue;
    const std::vector<Constraint*>& group = hard_by_face.at(coarse[i].face);
    const Constraint* nearest = std::ranges::max(group, {}, [&](const Constraint* fine) {
      return std::cos(n * angle_between(tangent_direction(original, *fine), tangent_direction(mesh, coarse[i])));
    });
    for (Constraint* fine : group) {
      if (agreeing[i].weight || fine != nearest) fine->weight = weight_of_softened / static_cast<double>(group.size());
    }
  }
  return constraints;
}

}  // namespace subfield
