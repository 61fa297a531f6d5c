#include "subfield/geometry/cones/sectors.h"

#include "subfield/geometry/cones/singularity_repair.h"

namespace subfield {
namespace {

struct Sector {
  /// In steps of 2 pi / N.
  int steps = 0;
  int faces = 0;
  /// On the surface.
  double angle = 0;
  /// False if it ends at a free boundary, which leaves its angle free too.
  bool is_held = false;
};

Sector sector_of(const PhaseField& phases, int member) {
  const TriangleMesh& mesh = phases.mesh();
  Sector sector;
  double angle = 0;
  phases.for_each_in_sector(member, [&](int h) {
    ++sector.faces;
    sector.is_held = phases.is_held(prev(h));
    sector.angle += angle_at(mesh, h);
    angle += angle_at(mesh, h) - (sector.is_held ? 0 : phases.turns()[prev(h)]);
  });
  sector.steps = static_cast<int>(std::lround(angle * phases.n() / (2 * pi)));
  return sector;
}

/// Of index, out of one sector or into it. That is two whole turns, which none needs, but a move may also undo the
/// last.
int most_moves(const PhaseField& phases) { return 2 * phases.n(); }

/// A line without a corner is straight in the map, but for the teeth of a ragged one. A straight line would shrink them
/// to almost nothing.
bool should_be_straight(const TriangleMesh& mesh, int member, const Sector& sector) {
  constexpr double widest_tooth = 60 * one_degree;
  return mesh.kind(mesh.tail(member)) == VertexKind::crease && sector.angle > widest_tooth;
}

/// 1 if the sector needs another step, -1 if its faces cannot span those that it has, and else 0.
int needed_change(const Sector& sector, int n) {
  if (sector.steps < 1) return 1;
  return sector.steps > 1 && 2 * sector.steps >= n * sector.faces ? -1 : 0;
}

/// Where no inner vertex of a region can take the index, its rim does, and the held line turns there.
bool shed_onto_held_line(PhaseField& phases, int from, int sign) {
  return phases.move_index_to_sector(from, sign, [&](int member) {
    if (!phases.on_held_line(phases.mesh().tail(member))) return false;
    Sector sector = sector_of(phases, member);
    sector.steps -= sign;
    return sector.is_held && sector.faces > 1 && needed_change(sector, phases.n()) == 0;
  });
}

bool mend_sector(PhaseField& phases, int first) {
  constexpr int nearby = 3;  // In edges.
  const int n = phases.n();
  const bool is_smooth_line = should_be_straight(phases.mesh(), first, sector_of(phases, first));
  bool changed = false;
  for (int moves = 0; moves < most_moves(phases); ++moves) {
    const Sector sector = sector_of(phases, first);
    if (!sector.is_held) break;
    const int needed = needed_change(sector, n);
    const bool can_straighten = is_smooth_line && n % 2 == 0 && 2 * sector.steps != n && sector.faces > 1;
    if (needed == 0 && !can_straighten) break;
    const int sign = needed != 0 ? needed : 2 * sector.steps < n ? 1 : -1;
    const bool moved = needed == 0 ? shed_index(phases, first, sign, nearby)
                                   : shed_index(phases, first, sign, PhaseField::any_distance) ||
                                         shed_onto_held_line(phases, first, sign);
    if (!moved) break;
    changed = true;
  }
  return changed;
}

/// 1 if the sector of `member` should have another quad, -1 if it should have one less, and else 0.
int wanted_change_of_quads(const PhaseField& phases, int member) {
  // Around 135 degrees, one quad does as well as two.
  constexpr double tolerated_skew = 50 * one_degree;
  const TriangleMesh& mesh = phases.mesh();
  if (!phases.on_held_line(mesh.tail(member))) return 0;
  const Sector sector = sector_of(phases, member);
  if (!sector.is_held) return 0;
  if (const int needed = needed_change(sector, phases.n()); needed != 0) return needed;
  const bool is_smooth_line = should_be_straight(mesh, member, sector);
  const int best = is_smooth_line ? 2 : std::max(1, static_cast<int>(std::lround(sector.angle / (pi / 2))));
  const bool is_near_enough = !is_smooth_line && std::abs(sector.angle - sector.steps * pi / 2) < tolerated_skew;
  if (is_near_enough || sector.steps == best) return 0;
  if (sector.steps > best) return -1;
  return sector.steps + 1 < 2 * sector.faces ? 1 : 0;
}

}  // namespace

void fit_sectors_to_quads(PhaseField& phases) {
  constexpr int nearby = 3;  // In edges.
  for (int first = 0; first < phases.mesh().halfedge_count(); ++first) {
    if (!phases.is_held(first)) continue;
    for (int moves = 0; moves < most_moves(phases); ++moves) {
      const int sign = wanted_change_of_quads(phases, first);
      if (sign == 0) break;
      const auto wants_it = [&](int member) { return wanted_change_of_quads(phases, member) == -sign; };
      const bool moved = phases.move_index_to_sector(first, sign, wants_it, nearby) ||
                         shed_index(phases, first, sign, PhaseField::any_distance) ||
                         phases.move_index_to_sector(first, sign, wants_it);
      if (!moved) break;
    }
  }
}

bool make_room_in_sectors(PhaseField& phases) {
  bool changed = false;
  for (int h = 0; h < phases.mesh().halfedge_count(); ++h) {
    if (phases.is_held(h) && mend_sector(phases, h)) changed = true;
  }
  return changed;
}

bool move_cones_onto_held_lines(PhaseField& phases, std::span<const int> vertices) {
  bool changed = false;
  for (const int v : vertices) {
    if (!phases.holds_edges() || phases.on_held_line(v)) continue;
    const auto is_crowded = [&] { return std::abs(phases.numerator(v)) > 1; };
    while (is_crowded() && shed_onto_held_line(phases, phases.mesh().outgoing(v), phases.numerator(v) > 0 ? 1 : -1))
      changed = true;
  }
  return changed;
}

}  // namespace subfield
