#include "subfield/geometry/prolongation/distortion_wedge.h"

#include <algorithm>
#include <limits>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {
namespace {

constexpr double area_part = area_share / 2;
constexpr double angle_part = (1 - area_share) / 2;

}  // namespace

double DistortionWedge::energy(Complex place) const {
  const double det = cross(rim, place - foot);
  if (!(det > 0)) return std::numeric_limits<double>::infinity();
  const double spread = angle_part * rim_squared_in_space;
  return (spread * std::norm(place - foot) + rest) / det + area_price * det;
}

void DistortionWedge::add_model(Complex place, PlaceModel& sum) const {
  const double spread = angle_part * rim_squared_in_space;
  const Complex offset = place - foot;
  const double det = cross(rim, offset);
  const double inverse = 1 / det;
  const double quotient = (spread * std::norm(offset) + rest) * inverse;
  sum.energy += quotient + area_price * det;
  sum.gradient += as_vector(2 * spread * inverse * offset + (area_price - quotient * inverse) * quarter_turned(rim, 1));

  // The Hessian has two parts of rank 1: one at right angles to the offset, and one to the rim.
  const Eigen::Vector2d across_offset = as_vector(quarter_turned(offset, 1));
  const Eigen::Vector2d across_rim = as_vector(quarter_turned(rim, 1));
  const double factor = 2 * inverse * inverse * inverse;
  sum.hessian += factor * spread * std::norm(rim) * across_offset * across_offset.transpose() +
                 factor * rest * across_rim * across_rim.transpose();
}

void set_scale(Star<DistortionWedge>& star) {
  double in_plane = 0;
  double in_space = 0;
  for (const DistortionWedge& wedge : star.wedges) {
    in_plane += std::norm(wedge.rim);
    in_space += wedge.rim_squared_in_space;
  }
  const double scale = in_plane / in_space;
  for (DistortionWedge& wedge : star.wedges) {
    const double rim_stretch = std::norm(wedge.rim) / wedge.rim_squared_in_space;
    wedge.rest = (angle_part * rim_stretch + area_part * scale) * wedge.area_squared;
    wedge.area_price = area_part / scale;
  }
}

bool has_room_at(const Star<DistortionWedge>& star, Complex place) {
  return std::ranges::all_of(star.wedges, [&](const auto& wedge) { return cross(wedge.rim, place - wedge.foot) > 0; });
}

Complex harmonic_place(const Star<DistortionWedge>& star) {
  Complex sum = 0;
  double weights = 0;
  for (const DistortionWedge& wedge : star.wedges) {
    const double weight = wedge.rim_squared_in_space / std::sqrt(wedge.area_squared);
    sum += weight * wedge.foot + quarter_turned(wedge.rim, 1);
    weights += weight;
  }
  return sum / weights;
}

double worst_density(const Star<DistortionWedge>& star, Complex place) {
  double worst = 0;
  for (const DistortionWedge& wedge : star.wedges)
    worst = std::max(worst, wedge.energy(place) / std::sqrt(wedge.area_squared));
  return worst;
}

}  // namespace subfield
