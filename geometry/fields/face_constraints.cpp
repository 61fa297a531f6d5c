#include "subfield/geometry/fields/face_constraints.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace {

constexpr double hard_weight = std::numeric_limits<double>::infinity();

Complex unit(Complex z) { return z / std::abs(z); }

/// The normal of the polygon of the neighbours inverted in the vertex (Max 1999), which is exact on a sphere.
/// Zero if there are only two neighbours.
Vec3 vertex_normal(const TriangleMesh& mesh, int v) {
  const auto inverted = [](const Vec3& edge) -> Vec3 { return edge / edge.squaredNorm(); };
  const Vec3 first = inverted(mesh.edge(mesh.outgoing(v)));
  Vec3 normal = Vec3::Zero();
  Vec3 outward = Vec3::Zero();
  mesh.for_each_outgoing(v, [&](int h) {
    normal += (inverted(mesh.edge(h)) - first).cross(inverted(-mesh.edge(prev(h))) - first);
    outward += mesh.area_vector(face_of(h));
  });
  // The polygon of a short open fan can be thin enough to point anywhere.
  constexpr double least_agreement = 0.7;
  const double agreement = normal.normalized().dot(outward.normalized());
  return std::abs(agreement) < least_agreement ? Vec3::Zero()
                                               : Vec3(std::copysign(1.0, agreement) * normal.normalized());
}

void add_curvature_constraints(const TriangleMesh& mesh, std::vector<FaceConstraint>& constraints) {
  constexpr double least_anisotropy = 0.05;
  constexpr double least_bend = 1e-4;  // Radians across the face; less is rounding in the file.
  constexpr double strength = 10;
  std::vector<Vec3> normals(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) normals[v] = vertex_normal(mesh, v);
  for (int f = 0; f < mesh.face_count(); ++f) {
    const auto [i, j, k] = mesh.faces()[f];
    if (normals[i].isZero() || normals[j].isZero() || normals[k].isZero()) continue;
    // The shape operator is z -> a z + b conj(z): Re a is the mean curvature, and 2 |b| the curvatures' difference.
    const FaceFrame frame(mesh, f);
    const Jacobian shape = Jacobian::between(
        frame.edges, {frame.flatten(normals[j] - normals[i]), frame.flatten(normals[k] - normals[j])});
    const double bend = (std::abs(shape.b) - least_anisotropy * std::abs(shape.a)) * std::sqrt(mesh.area(f));
    if (bend < least_bend) continue;
    constraints.push_back({f, unit(std::sqrt(-shape.b)), std::min(1.0, 4 * strength * bend * bend), true});
  }
}

void add_user_constraints(const TriangleMesh& mesh, const RosyOptions& options, CollectedConstraints& collected) {
  constexpr double least_tangent_share = 1e-8;
  constexpr double same_power = 1e-6;  // Directions that agree to a text file's digits are one constraint.
  std::vector<const Constraint*> holder(mesh.face_count(), nullptr);
  for (const Constraint& constraint : options.constraints) {
    const int f = constraint.face;
    const Vec3 tangent = tangent_direction(mesh, constraint);
    if (tangent.norm() <= least_tangent_share * constraint.direction.norm()) {
      throw InputError(
          fmt::format("the constraint on face {} is zero or along the face's normal, so it gives no direction", f));
    }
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
  const Lock::Kind sharp_kind = mesh.has_features() && options.n > 2 ? Lock::Kind::isoline : Lock::Kind::edge;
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
    if (asked_for || (automatic && mesh.is_crease(h))) aligned[h] = true;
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

std::string clash(const Constraint& first, const Constraint& second) {
  if (first.line == 0) return fmt::format("face {} has two hard constraints", first.face);
  return fmt::format("lines {} and {} give one face of the mesh or its cage two hard constraints", first.line,
                     second.line);
}

CollectedConstraints collect_constraints(const TriangleMesh& mesh, const RosyOptions& options) {
  CollectedConstraints collected;
  add_user_constraints(mesh, options, collected);
  add_edge_constraints(mesh, options, collected);
  if (options.align_curvature) add_curvature_constraints(mesh, collected.constraints);
  return collected;
}

}  // namespace subfield
