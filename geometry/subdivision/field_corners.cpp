#include "subfield/geometry/subdivision/field_corners.h"

#include <optional>

#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The direction of a halfedge's image in its face's plane, if that runs along an axis of the map.
std::optional<double> isoline_direction(const TriangleMesh& mesh, const DirectionalField& field, int h) {
  constexpr double on_axis = 1e-6;  // In radians. A held line is far nearer, and one that is not held seldom is.
  const Lock as_isoline{face_of(h), mesh.edge(h), Lock::Kind::isoline};
  if (lock_error(field, as_isoline) > on_axis) return std::nullopt;
  return std::arg(image_of(field, face_of(h), mesh.edge(h)));
}

bool turns_between_isolines(const TriangleMesh& mesh, const DirectionalField& field, int v) {
  const FanEnds line = sharp_line_at(mesh, v);
  const std::optional<double> arriving = isoline_direction(mesh, field, line.arriving);
  const std::optional<double> leaving = isoline_direction(mesh, field, line.leaving);
  if (!arriving || !leaving) return false;

  int sheet = 0;
  mesh.for_each_in_fan({line.leaving, false}, [&](int h) {
    if (prev(h) != line.arriving) sheet += field.matching[prev(h)];
  });
  const double turn = std::remainder(*leaving + 2 * pi * sheet / field.n - *arriving, 2 * pi);
  const double least_angle_between_axes = pi / field.n;
  return std::abs(turn) > least_angle_between_axes / 2;
}

}  // namespace

std::vector<int> field_corners(const TriangleMesh& mesh, const DirectionalField& field) {
  if (!mesh.has_features()) return {};
  return parallel_filter(mesh.vertex_count(), [&](int v) {
    if (mesh.kind(v) != VertexKind::crease) return false;
    return holonomy(mesh, field.matching, field.n, v) != 0 || (field.n > 2 && turns_between_isolines(mesh, field, v));
  });
}

}  // namespace subfield
