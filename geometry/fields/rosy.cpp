#include "subfield/geometry/fields/rosy.h"

#include <algorithm>

#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/power_field.h"
#include "subfield/geometry/fields/trivial_connection.h"

namespace subfield {
namespace {

/// For odd N a line is two different guides: take the one nearer to the field that the other guides give.
void orient_lines(const TriangleMesh& mesh, int n, std::vector<Guide>& guides) {
  std::vector<Guide> oriented;
  std::copy_if(guides.begin(), guides.end(), std::back_inserter(oriented), [](const Guide& g) { return !g.is_line; });
  if (n % 2 == 0 || oriented.size() == guides.size()) return;
  const std::vector<double> angles = smoothest_angles(mesh, n, oriented);
  for (Guide& guide : guides) {
    if (guide.is_line && std::cos(n * (std::arg(guide.direction) - angles[guide.face])) < 0) guide.direction *= -1;
  }
}

}  // namespace

DirectionalField smoothest_rosy(const TriangleMesh& mesh, const RosyOptions& options) {
  require_degree(options.n);
  Guides steering = collect_guides(mesh, options);
  orient_lines(mesh, options.n, steering.guides);
  PhaseField phases(mesh, options.n, smoothest_angles(mesh, options.n, steering.guides));
  if (options.singularities) prescribe_singularities(phases, *options.singularities, steering.guides);
  DirectionalField field = phases.rosy();
  std::copy_if(steering.locks.begin(), steering.locks.end(), std::back_inserter(field.locks),
               [&](const Lock& lock) { return lock_error(field, lock) <= lock_tolerance; });
  return comb(mesh, field);
}

}  // namespace subfield
