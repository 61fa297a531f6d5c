#include "subfield/geometry/cones/singularity_repair.h"

#include "subfield/geometry/cones/sectors.h"

namespace subfield {
namespace {

/// The mean corner angle of a cone, in half turns. A valid map needs it between 0 and 1.
double corner_share(const PhaseField& phases, int v, int numerator) {
  return 2.0 * (phases.n() - numerator) / (phases.n() * phases.mesh().valence(v));
}

bool is_possible(const PhaseField& phases, int v, int numerator) {
  const double share = corner_share(phases, v, numerator);
  return share > 0 && share < 1;
}

bool shed_unit(PhaseField& phases, int v) {
  return shed_index(phases, phases.mesh().outgoing(v), phases.numerator(v) > 0 ? 1 : -1, PhaseField::any_distance);
}

}  // namespace

bool is_comfortable_cone(const PhaseField& phases, int v, int numerator) {
  constexpr double widest = 0.7;
  return 2 * numerator <= phases.n() && corner_share(phases, v, numerator) < widest;
}

bool shed_index(PhaseField& phases, int from, int sign, int reach) {
  constexpr int nearby = 3;
  const auto interior = [&](int to) { return !phases.mesh().on_boundary(to); };
  const auto comfortable = [&](int to) {
    return interior(to) && is_comfortable_cone(phases, to, phases.numerator(to) + sign);
  };
  const auto fresh = [&](int to) { return comfortable(to) && phases.numerator(to) * sign <= 0; };
  const auto possible = [&](int to) { return !interior(to) || is_possible(phases, to, phases.numerator(to) + sign); };
  return phases.move_index_to_nearest(from, sign, fresh, nearby) >= 0 ||
         phases.move_index_to_nearest(from, sign, comfortable, nearby) >= 0 ||
         phases.move_index_to_nearest(from, sign, possible, reach) >= 0;
}

bool split_impossible_cones(PhaseField& phases) {
  bool changed = false;
  for (const auto& [v, numerator] : phases.singularities()) {
    if (phases.on_held_line(v) || is_possible(phases, v, phases.numerator(v))) continue;
    while (phases.numerator(v) != 0 && !is_comfortable_cone(phases, v, phases.numerator(v)) && shed_unit(phases, v))
      changed = true;
    if (!is_possible(phases, v, phases.numerator(v)) && move_cones_onto_held_lines(phases, std::array{v}))
      changed = true;
  }
  return changed;
}

void split_high_indices(PhaseField& phases) {
  for (const auto& [v, numerator] : phases.singularities()) {
    const int sign = numerator > 0 ? 1 : -1;
    const auto has_room = [&](int to) {
      return !phases.mesh().on_boundary(to) && phases.numerator(to) * sign <= 0 &&
             is_comfortable_cone(phases, to, phases.numerator(to) + sign);
    };
    const auto is_crowded = [&, vertex = v] {
      const int now = phases.numerator(vertex);
      return !phases.on_held_line(vertex) && now != 0 && (now * sign > 1 || !is_comfortable_cone(phases, vertex, now));
    };
    while (is_crowded()) {
      if (phases.move_index_to_nearest(phases.mesh().outgoing(v), sign, has_room) < 0) break;
    }
  }
}

void cancel_or_move_singularities(PhaseField& phases, std::span<const int> vertices, int reach) {
  std::vector<int> singular;
  std::copy_if(vertices.begin(), vertices.end(), std::back_inserter(singular),
               [&](int v) { return !phases.on_held_line(v) && phases.numerator(v) != 0; });
  for (const int v : singular) {
    const int sign = phases.numerator(v);
    if (sign == 0) continue;
    const auto cancels = [&](int to) { return phases.mesh().on_boundary(to) || phases.numerator(to) * sign < 0; };
    if (phases.move_index_to_nearest(phases.mesh().outgoing(v), sign, cancels, reach) < 0) shed_unit(phases, v);
  }
}

}  // namespace subfield
