#include "subfield/geometry/integrability/shear_reduction.h"

#include <algorithm>

#include "subfield/geometry/cones/cone_pairs.h"
#include "subfield/geometry/cones/conformal_scale.h"
#include "subfield/geometry/fields/modes.h"

namespace subfield {
namespace {

using Map = std::span<const EdgePair>;

constexpr ConformalScale::Concern concern = ConformalScale::Concern::mean_shear;

/// Goes half-way to the lengths of a conformal map. All the way would leave parts of a texture tiny.
bool scale_conformally(MapProblem& problem, Map /*map*/) {
  const ConformalScale scale(problem.phases, problem.field.locks, concern);
  problem.lengths = scale.face_lengths(scale.fit(problem.phases.turns()), 0.5);
  return true;
}

/// Where the map has had to grow or shrink against the field, the field follows, and a little farther.
bool follow_map_scale(MapProblem& problem, Map map) {
  constexpr double overshoot = 1.5;
  constexpr double most_log_change = 1;
  const TriangleMesh& mesh = problem.mesh;
  const Mode wanted = field_mode(mesh, problem.field, 1);
  for (int f = 0; f < mesh.face_count(); ++f) {
    const double log_scale = std::log(Jacobian::between(wanted.form[f], map[f]).determinant()) / 2;
    if (std::isfinite(log_scale))
      problem.lengths[f] *= std::exp(std::clamp(overshoot * log_scale, -most_log_change, most_log_change));
  }
  return true;
}

bool add_cones(MapProblem& problem, Map map) {
  return add_cone_pairs(problem.phases, problem.field.locks, {.concern = concern}) > 0 &&
         scale_conformally(problem, map);
}

constexpr std::array<bool (*)(MapProblem&, Map), shear_reduction_steps> steps{
    scale_conformally, follow_map_scale, add_cones,        follow_map_scale, follow_map_scale,
    add_cones,         follow_map_scale, follow_map_scale, follow_map_scale, follow_map_scale};

}  // namespace

bool reduce_shear(MapProblem& problem, std::span<const EdgePair> map, int step) {
  if (!steps.at(step)(problem, map)) return false;
  problem.phases_edited = true;
  problem.follow_phases();
  return true;
}

}  // namespace subfield
