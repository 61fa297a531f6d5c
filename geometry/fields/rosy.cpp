#include "subfield/geometry/fields/rosy.h"

#include <algorithm>

#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/fields/trivial_connection.h"

namespace subfield {
namespace {

/// For odd N a line is two different constraints: take the one nearer to the field that the others give.
void orient_lines(const TriangleMesh& mesh, int n, std::vector<FaceConstraint>& constraints) {
  std::vector<FaceConstraint> oriented;
  std::copy_if(constraints.begin(), constraints.end(), std::back_inserter(oriented),
               [](const FaceConstraint& constraint) { return !constraint.is_line; });
  if (n % 2 == 0 || oriented.size() == constraints.size()) return;
  const std::vector<double> angles = smoothest_angles(mesh, n, oriented);
  for (FaceConstraint& constraint : constraints) {
    if (constraint.is_line && std::cos(n * (std::arg(constraint.direction) - angles[constraint.face])) < 0)
      constraint.direction *= -1;
  }
}

}  // namespace

DirectionalField smoothest_rosy(const TriangleMesh& mesh, const RosyOptions& options) {
  require_degree(options.n);
  CollectedConstraints collected = collect_constraints(mesh, options);
  orient_lines(mesh, options.n, collected.constraints);
  PhaseField phases(mesh, options.n, smoothest_angles(mesh, options.n, collected.constraints));
  if (options.singularities) prescribe_singularities(phases, *options.singularities, collected.constraints);
  DirectionalField field = phases.rosy();
  // A face follows one of its held edges. It is for the map to bring the others onto its axes too.
  const auto is_kept = [&](const Lock& lock) {
    return lock_error(field, lock) <= lock_tolerance || (options.n > 2 && held_halfedge(mesh, lock) >= 0);
  };
  std::copy_if(collected.locks.begin(), collected.locks.end(), std::back_inserter(field.locks), is_kept);
  return comb(mesh, field);
}

}  // namespace subfield
