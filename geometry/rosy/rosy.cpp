#include "subfield/geometry/rosy/rosy.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/cones/singularity_tidying.h"
#include "subfield/geometry/cones/trivial_connection.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/power_field.h"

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

void scale_vectors(const FieldScale& scale, DirectionalField& field) {
  Buffer<Vec3> vectors(field.vectors.size());
  for (std::size_t i = 0; i < vectors.size(); ++i)
    vectors[i] = field.vectors[i] / scale.size_of_face(static_cast<int>(i / field.n));
  field.vectors = std::move(vectors);
}

}  // namespace

double smoothing_for_cells(const TriangleMesh& mesh, int cells) {
  constexpr double cell_edges = 3;
  // The map has to bend between two singularities, so they need a few faces between them even if cells are smaller.
  constexpr double cells_per_face = 4;
  const double resolved_cells = std::clamp<double>(cells, 1, cells_per_face * mesh.face_count());
  return cell_edges * std::sqrt(total_area(mesh) / resolved_cells) / bounding_box(mesh.positions()).diagonal().norm();
}

DirectionalField smoothest_rosy(const TriangleMesh& mesh, const RosyOptions& options) {
  require_degree(options.n);
  if ((options.outline == Outline::held || options.cell_sizes == CellSizes::even) && options.n != 4)
    throw InputError(fmt::format("a field for quads needs N = 4, not {}", options.n));
  const FieldScale scale(mesh, options);
  CollectedConstraints collected = collect_constraints(mesh, options, scale);
  orient_lines(mesh, options.n, collected.constraints);
  PhaseField phases(mesh, options.n, smoothest_angles(mesh, options.n, collected.constraints, scale));
  if (options.singularities) {
    prescribe_singularities(phases, *options.singularities, collected.constraints);
  } else if (options.smoothing > 0 || options.cell_sizes == CellSizes::even) {
    tidy_singularities(phases, collected, scale, options);
  }
  DirectionalField field = phases.rosy();
  if (!options.size.empty()) scale_vectors(scale, field);
  // A face follows one of its held edges. It is for the map to bring the others onto its axes too.
  const auto is_kept = [&](const Lock& lock) {
    return lock_error(field, lock) <= lock_tolerance || (options.n > 2 && held_halfedge(mesh, lock) >= 0);
  };
  std::copy_if(collected.locks.begin(), collected.locks.end(), std::back_inserter(field.locks), is_kept);
  return comb(mesh, field);
}

}  // namespace subfield
