#include <map>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/face_constraints.h"

namespace subfield {
namespace {

/// Of hard constraints on one face. Of the N directions of the mean, it is the one nearest to the first constraint.
Vec3 mean_direction(const TriangleMesh& mesh, const std::vector<const Constraint*>& group, std::optional<int> n) {
  constexpr double rounding = 1e-6;  // What a text file's digits leave.
  const Vec3 first = tangent_direction(mesh, *group[0]);
  const Vec3 beside = mesh.normal(group[0]->face).cross(first);
  Vec3 sum = Vec3::Zero();
  Complex powers = 0;
  for (const Constraint* constraint : group) {
    const Vec3 tangent = tangent_direction(mesh, *constraint);
    sum += tangent;
    if (n) powers += std::polar(1.0, *n * std::atan2(tangent.dot(beside), tangent.dot(first)));
  }
  if (!n) return sum / static_cast<double>(group.size());
  if (std::abs(powers) < rounding)
    throw InputError(
        fmt::format("{} that no {}-RoSy can both follow, and that have no mean", clash(*group[0], *group.back()), *n));
  const double turn = std::arg(powers) / *n;
  return std::abs(turn) < rounding ? group[0]->direction : Vec3(std::cos(turn) * first + std::sin(turn) * beside);
}

}  // namespace

std::vector<Constraint> average_constraints(const TriangleMesh& mesh, const std::vector<Constraint>& constraints,
                                            std::optional<int> n) {
  // A zero vector has no direction to average. It is left for `smoothest_rosy` to refuse.
  const auto is_averaged = [&](const Constraint& constraint) {
    return !constraint.weight && !(n && constraint.direction.isZero(0));
  };
  std::map<int, std::vector<const Constraint*>> on_face;
  for (const Constraint& constraint : constraints) {
    if (is_averaged(constraint)) on_face[constraint.face].push_back(&constraint);
  }
  std::vector<Constraint> kept;
  for (const Constraint& constraint : constraints) {
    if (is_averaged(constraint) && on_face.at(constraint.face)[0] != &constraint) continue;
    kept.push_back(constraint);
    if (is_averaged(constraint) && on_face.at(constraint.face).size() > 1)
      kept.back().direction = mean_direction(mesh, on_face.at(constraint.face), n);
  }
  return kept;
}

}  // namespace subfield
