#include "subfield/geometry/fields/face_constraints.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/curvature.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace {

constexpr double hard_weight = std::numeric_limits<double>::infinity();

Complex unit(Complex z) { return z / std::abs(z); }

void add_user_constraints(const TriangleMesh& mesh, const RosyOptions& options, CollectedConstraints& collected) {
  constexpr double same_power = 1e-6;  // Directions that agree to a text file's digits are one constraint.
  std::vector<const Constraint*> holder(mesh.face_count(), nullptr);
  for (const Constraint& constraint : options.constraints) {
    const int f = constraint.face;
    const Vec3 tangent = nonzero_tangent(mesh, constraint);
    const Complex direction = unit(FaceFrame(mesh, f).flatten(tangent));
    if (!constraint.weight && holder[f] != nullptr) {
      const Complex earlier = unit(FaceFrame(mesh, f).flatten(holder[f]->direction));
      if (std::abs(std::pow(direction / earlier, options.n) - 1.0) < same_power) continue;
      throw InputError(fmt::format("{} that no {}-RoSy can both follow", clash(*holder[f], constraint), options.n));
    }
    collected.constraints.push_back({f, direction, constraint.weight.value_or(hard_weight), false});
    if (constraint.weight) continue;
    holder[f] = &constraint;
    collected.locks.push_back({f, tangent.normalized(), Lock::Kind::vector});
  }
}

/// A face follows its longest aligned edge, unless it has a hard constraint already.
void add_edge_constraints(const TriangleMesh& mesh, const RosyOptions& options, CollectedConstraints& collected) {
  constexpr double equally_long = 1 + 1e-9;
  const std::vector<bool> aligned = aligned_edges(mesh, options);
  // A held line needs only to be an isoline. To be tangent to it as well, the map would have to bend more.
  const Lock::Kind sharp_kind = options.outline == Outline::held       ? Lock::Kind::outline
                                : mesh.has_features() && options.n > 2 ? Lock::Kind::isoline
                                                                       : Lock::Kind::edge;
  std::vector<bool> held(mesh.face_count(), false);
  for (const Lock& lock : collected.locks) held[lock.face] = true;
  for (int f = 0; f < mesh.face_count(); ++f) {
    int longest = -1;
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (!aligned[h]) continue;
      collected.locks.push_back({f, mesh.edge(h).normalized(), mesh.is_sharp(h) ? sharp_kind : Lock::Kind::edge});
      if (longest < 0 || mesh.edge(h).norm() > equally_long * mesh.edge(longest).norm()) longest = h;
    }
    if (longest < 0 || held[f]) continue;
    const Complex direction = unit(FaceFrame(mesh, f).edges[longest % 3]);
    collected.constraints.push_back({f, direction, hard_weight, mesh.twin(longest) >= 0});
  }
}

}  // namespace

std::vector<bool> aligned_edges(const TriangleMesh& mesh, const RosyOptions& options) {
  const bool automatic = options.align_automatically && options.n == 4;
  const bool has_creases = mesh.has_creases();
  const auto is_feature = [&](int h) {
    if (has_creases) return mesh.is_crease(h);
    return mesh.normal(face_of(h)).dot(mesh.normal(face_of(mesh.twin(h)))) < std::cos(options.feature_angle * pi / 180);
  };
  std::vector<bool> aligned = automatic ? clean_boundaries(mesh) : std::vector<bool>(mesh.halfedge_count(), false);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const bool asked_for = mesh.twin(h) < 0 ? options.align_boundary : options.align_features && is_feature(h);
    if (asked_for || (automatic && mesh.is_crease(h)) || (options.outline == Outline::held && mesh.is_sharp(h)))
      aligned[h] = true;
  }
  return aligned;
}

Vec3 tangent_direction(const TriangleMesh& mesh, const Constraint& constraint) {
  if (constraint.face < 0 || constraint.face >= mesh.face_count()) {
    throw InputError(
        fmt::format("a constraint is on face {}, but the mesh has {}", constraint.face, mesh.face_count()));
  }
  if (!constraint.direction.allFinite() || !std::isfinite(constraint.weight.value_or(1)) ||
      constraint.weight.value_or(1) < 0) {
    throw InputError(
        fmt::format("the constraint on face {} needs a finite direction and a weight of 0 or more", constraint.face));
  }
  const Vec3 normal = mesh.normal(constraint.face);
  return constraint.direction - constraint.direction.dot(normal) * normal;
}

Vec3 nonzero_tangent(const TriangleMesh& mesh, const Constraint& constraint) {
  constexpr double least_tangent_share = 1e-8;
  Vec3 tangent = tangent_direction(mesh, constraint);
  if (tangent.norm() > least_tangent_share * constraint.direction.norm()) return tangent;
  throw InputError(fmt::format("the constraint on face {} is zero or along the face's normal, so it gives no direction",
                               constraint.face));
}

std::string clash(const Constraint& first, const Constraint& second) {
  if (first.line == 0) return fmt::format("face {} has two hard constraints", first.face);
  return fmt::format("lines {} and {} give one face of the mesh or its cage two hard constraints", first.line,
                     second.line);
}

CollectedConstraints collect_constraints(const TriangleMesh& mesh, const RosyOptions& options,
                                         const FieldScale& scale) {
  CollectedConstraints collected;
  add_user_constraints(mesh, options, collected);
  add_edge_constraints(mesh, options, collected);
  if (options.align_curvature) add_curvature_constraints(mesh, scale, collected.constraints);
  return collected;
}

}  // namespace subfield
