#include "subfield/geometry/prolongation/vertex_placer.h"

#include "subfield/geometry/solvers/line_search.h"

namespace subfield {
namespace {

/// A sliver has so little area that its barrier is felt only very near.
constexpr Settling relaxing{.lengths = {.longest = 1, .shortest = 1e-12}, .negligible_decrease = 1e-5};
/// A vertex that starts beside a collapsed face has far to go, as each step only takes it half as far again from there.
/// What is left after the last step is about the square of its share.
constexpr Settling placing{.most_steps = 30,
                           .lengths = relaxing.lengths,
                           .negligible_decrease = relaxing.negligible_decrease,
                           .last_decrease = 1e-2};
/// In a fan that spans more, the room is a narrow wedge.
constexpr double wide_fan = 1.5 * pi;

}  // namespace

[[gnu::flatten]] void VertexPlacer::read_ring(int first) {
  spokes_.clear();
  held_ends_.clear();
  star_.wedges.clear();
  const Vec3 centre = map_.position(map_.tail(first));
  int sheet = 0;
  int h = first;
  do {
    const GrowingMap::Corner corner = map_.corner(h);
    Complex from = corner.leaving;
    Complex to = -corner.arriving;
    if (sheet != 0) {
      from *= std::conj(map_.roots()[sheet]);
      to *= std::conj(map_.roots()[sheet]);
    }
    Spoke& spoke = spokes_.emplace_back();
    spoke.halfedge = h;
    spoke.sheet = sheet;
    spoke.from = from;
    spoke.to = to;
    star_.wedges.push_back(DistortionWedge::of(map_.position(corner.next_vertex) - centre,
                                               map_.position(corner.previous_vertex) - centre, from, to));
    if (map_.is_held(h)) held_ends_.push_back({corner.next_vertex, spoke.from});
    if (corner.following < 0 && map_.is_held(prev(h))) held_ends_.push_back({corner.previous_vertex, spoke.to});
    sheet += corner.matching;
    if (sheet >= map_.n()) sheet -= map_.n();
    h = corner.following;
  } while (h >= 0 && h != first);
  set_scale(star_);
}

void VertexPlacer::move_to(Complex place) {
  if (place == 0.0) return;
  for (const Spoke& spoke : spokes_) map_.move_corner(spoke.halfedge, map_.roots()[spoke.sheet] * place);
}

void VertexPlacer::relax(int v) {
  if (map_.is_pinned(v)) return;
  read_ring(map_.outgoing(v));
  if (!has_room_at(star_, 0)) return;
  if (held_ends_.empty()) move_to(star_.settle(0, 0, relaxing));
  if (held_ends_.size() == 2) move_to(star_.settle(0, held_ends_[1].place - held_ends_[0].place, relaxing));
}

double VertexPlacer::fan_angle() const {
  // The first face is new, and so is the last of a closed ring.
  const bool is_closed = map_.twin(spokes_.front().halfedge) >= 0;
  const std::span<const Spoke> fan = std::span(spokes_).subspan(1, spokes_.size() - (is_closed ? 2 : 1));
  // One call of `arg` serves each run of faces that stays within a half turn.
  double angle = 0;
  Complex start = fan.front().from;
  for (const Spoke& spoke : fan) {
    if (cross(start, spoke.to) > 0) continue;
    angle += std::arg(spoke.from * std::conj(start));
    start = spoke.from;
  }
  return angle + std::arg(fan.back().to * std::conj(start));
}

bool VertexPlacer::may_move_instead(int leaving, double angle) const {
  const int kept = map_.head(leaving);
  const double angle_sum = 2 * pi * (map_.n() - map_.numerator(kept)) / map_.n();
  if (map_.on_boundary(kept) || angle_sum - angle > angle) return false;
  bool on_held_line = false;
  map_.for_each_from(next(leaving), [&](int h) { on_held_line = on_held_line || map_.is_held(h); });
  return !on_held_line;
}

std::optional<Complex> VertexPlacer::room_toward(Complex farthest) const {
  constexpr StepLengths lengths{.longest = 1, .shortest = 1e-15};
  const double share = backtrack(lengths, [&](double length) { return has_room_at(star_, length * farthest); });
  if (share == 0) return std::nullopt;
  return (share < 1 ? share / 2 : 1) * farthest;  // The first that has room may have next to none.
}

bool VertexPlacer::place_on_line(int leaving) {
  if (held_ends_.size() != 2) return false;
  const Vec3& position = map_.position(map_.tail(leaving));
  const double behind = (map_.position(map_.head(leaving)) - position).norm();
  const double ahead = (map_.position(held_ends_[1].vertex) - position).norm();
  const Complex line = held_ends_[1].place;
  const std::optional<Complex> start = room_toward(line * (behind / (behind + ahead)));
  if (!start) return false;
  // A face with all three corners on the line has area only by rounding.
  constexpr double crushed = 100;
  const Complex place = star_.settle(*start, line, placing);
  if (worst_density(star_, place) > crushed) return false;
  move_to(place);
  return true;
}

void VertexPlacer::release_spokes() {
  for (const Spoke& spoke : spokes_) map_.release(spoke.halfedge);
  if (const int last = prev(spokes_.back().halfedge); map_.twin(last) < 0) map_.release(last);
}

Complex VertexPlacer::place_in_fan(double angle) const {
  const Complex harmonic = harmonic_place(star_);
  const std::optional<Complex> start =
      has_room_at(star_, harmonic) ? harmonic
                                   : room_toward(spokes_[1].from * std::polar(0.5, std::fmod(angle, 2 * pi) / 2));
  // There is no room only where the decimation's map has a flipped face.
  return start ? star_.settle(*start, 0, placing) : harmonic;
}

void VertexPlacer::restore(const Collapse& collapse) {
  int leaving = map_.split_vertex(collapse);
  read_ring(leaving);
  if (!held_ends_.empty()) {
    if (place_on_line(leaving)) return;
    release_spokes();
  }

  // A change of roles moves a cone over the surface, and drags along what lies near the kept vertex. So it is made only
  // where the fan has no good place.
  constexpr double strained = 4;
  double angle = fan_angle();
  Complex place = place_in_fan(angle);
  const bool is_cramped = angle >= 2 * pi || (angle > wide_fan && worst_density(star_, place) > strained);
  if (is_cramped && may_move_instead(leaving, angle)) {
    map_.hand_over_cone(leaving);
    leaving = map_.twin(leaving);
    read_ring(leaving);
    angle = fan_angle();
    place = place_in_fan(angle);
  }
  move_to(place);
  // Around a cone of negative index, even the better fan may span a full turn. The vertex then takes that turn along.
  const int turns = static_cast<int>(angle / (2 * pi));
  if (turns > 0 && map_.twin(leaving) >= 0) map_.hand_over_turns(leaving, turns);
}

}  // namespace subfield
