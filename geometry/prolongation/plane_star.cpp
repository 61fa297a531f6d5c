#include "subfield/geometry/prolongation/plane_star.h"

#include <algorithm>
#include <limits>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/solvers/line_search.h"

namespace subfield {
namespace {

constexpr double area_part = area_share / 2;
constexpr double angle_part = (1 - area_share) / 2;

Complex left_of(Complex z) { return {-z.imag(), z.real()}; }

Complex newton_step(const PlaneStar::Derivatives& at, Complex line) {
  if (line != 0.0) return -line * dot(at.gradient, line) / dot(line, at.even * line + at.odd * std::conj(line));
  return (at.odd * std::conj(at.gradient) - at.even * at.gradient) / (at.even * at.even - std::norm(at.odd));
}

}  // namespace

PlaneStar::Terms PlaneStar::terms(const Wedge& wedge, double scale) {
  const double rim_stretch = std::norm(wedge.rim) / wedge.rim_squared_in_space;
  return {.spread = angle_part * wedge.rim_squared_in_space,
          .rest = (angle_part * rim_stretch + area_part * scale) * wedge.area_squared};
}

bool PlaneStar::has_room_at(Complex place) const {
  return std::all_of(wedges_.begin(), wedges_.end(),
                     [&](const Wedge& wedge) { return cross(wedge.rim, place - wedge.foot) > 0; });
}

Complex PlaneStar::harmonic_place() const {
  Complex sum = 0;
  double weights = 0;
  for (const Wedge& wedge : wedges_) {
    const double weight = wedge.rim_squared_in_space / std::sqrt(wedge.area_squared);
    sum += weight * wedge.foot + left_of(wedge.rim);
    weights += weight;
  }
  return sum / weights;
}

double PlaneStar::energy_of(const Wedge& wedge, Complex place, double scale) {
  const double det = cross(wedge.rim, place - wedge.foot);
  if (!(det > 0)) return std::numeric_limits<double>::infinity();
  const auto [spread, rest] = terms(wedge, scale);
  return (spread * std::norm(place - wedge.foot) + rest) / det + area_part / scale * det;
}

double PlaneStar::energy(Complex place) const {
  const double scale = area_scale();
  double sum = 0;
  for (const Wedge& wedge : wedges_) sum += energy_of(wedge, place, scale);
  return sum;
}

double PlaneStar::worst_density(Complex place) const {
  double worst = 0;
  for (const Wedge& wedge : wedges_)
    worst = std::max(worst, energy_of(wedge, place, area_scale()) / std::sqrt(wedge.area_squared));
  return worst;
}

PlaneStar::Derivatives PlaneStar::derivatives(Complex place) const {
  const double scale = area_scale();
  const double area_price = area_part / scale;
  Derivatives sum;
  for (const Wedge& wedge : wedges_) {
    const auto [spread, rest] = terms(wedge, scale);
    const Complex offset = place - wedge.foot;
    const double det = cross(wedge.rim, offset);
    const double inverse = 1 / det;
    const double quotient = (spread * std::norm(offset) + rest) * inverse;
    sum.energy += quotient + area_price * det;
    sum.gradient += 2 * spread * inverse * offset + (area_price - quotient * inverse) * left_of(wedge.rim);

    // The Hessian has two parts of rank 1: one at right angles to the offset, and one to the rim.
    const double across_offset = spread * inverse * std::norm(wedge.rim) * inverse * inverse;
    const double across_rim = rest * inverse * inverse * inverse;
    sum.even += across_offset * std::norm(offset) + across_rim * std::norm(wedge.rim);
    sum.odd -= across_offset * offset * offset + across_rim * wedge.rim * wedge.rim;
  }
  return sum;
}

Complex PlaneStar::settle(Complex place, Complex line, int most_steps) const {
  // Both are shares of the energy.
  constexpr double negligible_decrease = 1e-5;
  constexpr double last_decrease = 1e-2;  // What is left after such a step is about its square.
  // A sliver has so little area that its barrier is felt only very near.
  constexpr StepLengths lengths{.longest = 1, .shortest = 1e-12};
  for (int i = 0; i < most_steps; ++i) {
    const Derivatives here = derivatives(place);
    const Complex step = newton_step(here, line);
    const double promised = -dot(here.gradient, step) / 2;
    if (!(promised > negligible_decrease * here.energy)) break;
    const double length = backtrack(lengths, [&](double share) { return energy(place + share * step) < here.energy; });
    place += length * step;
    if (length == 0 || promised < last_decrease * here.energy) break;
  }
  return place;
}

}  // namespace subfield
