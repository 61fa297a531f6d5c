#include "subfield/geometry/quads/sheet_parting.h"

#include <algorithm>

namespace subfield {
namespace {

/// Half of a quad.
using Half = std::array<int, 3>;

/// A point of one triangle that lies straight above or below a point of another, each by the weights of the corners.
struct Overlap {
  Vec3 in_upper;
  Vec3 in_lower;
  double height = 0;
};

/// Where `upper` is lowest over `lower`, whose unit normal is `up` or its opposite. Nothing if it is nowhere over it.
std::optional<Overlap> lowest_overlap(const Triangle& upper, const Triangle& lower, const Vec3& up) {
  const double whole = (lower[1] - lower[0]).cross(lower[2] - lower[0]).dot(up);
  std::vector<Overlap> polygon;
  for (int c = 0; c < 3; ++c) {
    const auto weight = [&](int i) {
      return (lower[(i + 1) % 3] - upper[c]).cross(lower[(i + 2) % 3] - upper[c]).dot(up) / whole;
    };
    polygon.push_back({Vec3::Unit(c), {weight(0), weight(1), weight(2)}, (upper[c] - lower[0]).dot(up)});
  }
  for (int side = 0; side < 3; ++side) {
    const std::vector<Overlap> before = std::exchange(polygon, {});
    for (std::size_t i = 0; i < before.size(); ++i) {
      const Overlap& a = before[i];
      const Overlap& b = before[(i + 1) % before.size()];
      if (a.in_lower[side] >= 0) polygon.push_back(a);
      if (!(a.in_lower[side] * b.in_lower[side] < 0)) continue;
      const double t = a.in_lower[side] / (a.in_lower[side] - b.in_lower[side]);
      polygon.push_back({a.in_upper + t * (b.in_upper - a.in_upper), a.in_lower + t * (b.in_lower - a.in_lower),
                         std::lerp(a.height, b.height, t)});
    }
  }
  return polygon.empty() ? std::nullopt : std::optional(std::ranges::min(polygon, {}, &Overlap::height));
}

/// The point near `point` of the sheet of the input that quad `q` was made for.
std::optional<Vec3> on_sheet_of(const CrossedQuads& quads, int q, const Vec3& point) {
  const NearestPoint& input = quads.input();
  const int v = std::ranges::min(quads.rings().quad(q), {},
                                 [&](int corner) { return (quads.positions()[corner] - point).squaredNorm(); });
  const QuadShape shape(quads.corners(q));
  const auto faces_alike = [&](int f) { return input.mesh().area_vector(f).dot(shape.normal) > 0; };
  const auto start = input.find_nearby(quads.first_positions()[v], std::ranges::max(shape.lengths), faces_alike);
  if (!start) return std::nullopt;
  return input.hit_on(walk_toward(input.mesh(), start->face, point), point).point;
}

void move_unless_inverted(CrossedQuads& quads, int v, const Vec3& step) {
  constexpr double safe_jacobian = 0.1;
  const auto least_jacobian = [&] {
    double least = 1;
    for (const int side : quads.rings().sides_from(v))
      least = std::min(least, QuadShape(quads.corners(side / 4)).scaled_jacobian());
    return least;
  };
  const double least_allowed = std::min(safe_jacobian, least_jacobian());
  const Vec3 before = quads.positions()[v];
  quads.move(v, before + step);
  if (least_jacobian() < least_allowed) quads.move(v, before);
}

/// Moves the two apart by the least that lets `upper` clear `lower` on the side that `gap` points to, as position-based
/// dynamics resolves a contact (Müller et al. 2007).
void lift_over(CrossedQuads& quads, const Half& upper, const Half& lower, const Vec3& gap) {
  constexpr double least_cosine = 0.8;
  constexpr double share_of_gap = 0.1;
  constexpr double least_clearance = 1e-4;  // These three are of an edge. Single precision must not close the first.
  constexpr double most_clearance = 0.02;
  constexpr double deepest = 0.2;
  const auto triangle = [&](const Half& half) {
    return Triangle{quads.positions()[half[0]], quads.positions()[half[1]], quads.positions()[half[2]]};
  };
  const auto area_vector = [](const Triangle& corners) {
    return (corners[1] - corners[0]).cross(corners[2] - corners[0]);
  };
  const Triangle base = triangle(lower);
  const Triangle top = triangle(upper);
  const Vec3 up = std::copysign(1, area_vector(base).dot(gap)) * area_vector(base).normalized();
  if (std::min(up.dot(gap.normalized()), std::abs(up.dot(area_vector(top).normalized()))) < least_cosine) return;

  const double edge = std::sqrt(std::min(area_vector(base).norm(), area_vector(top).norm()));
  const double clearance = std::clamp(share_of_gap * gap.norm(), least_clearance * edge, most_clearance * edge);
  const std::optional<Overlap> overlap = lowest_overlap(top, base, up);
  if (!overlap || overlap->height >= clearance || overlap->height < -deepest * edge) return;
  const Vec3 impulse =
      (clearance - overlap->height) / (overlap->in_upper.squaredNorm() + overlap->in_lower.squaredNorm()) * up;
  for (int c = 0; c < 3; ++c) {
    move_unless_inverted(quads, upper[c], overlap->in_upper[c] * impulse);
    move_unless_inverted(quads, lower[c], -overlap->in_lower[c] * impulse);
  }
}

void push_apart(CrossedQuads& quads, const QuadCrossing& crossing) {
  const auto [lower, upper] = crossing.quads;
  const std::optional<Vec3> above = on_sheet_of(quads, upper, crossing.point);
  const std::optional<Vec3> below = above ? on_sheet_of(quads, lower, *above) : std::nullopt;
  if (!above || !below) return;
  for (const Half& base : triangles_of(quads.rings().quad(lower))) {
    for (const Half& top : triangles_of(quads.rings().quad(upper))) lift_over(quads, top, base, *above - *below);
  }
}

}  // namespace

void part_sheets(CrossedQuads& quads) {
  constexpr double least_progress = 0.1;
  for (std::vector<QuadCrossing> crossings = quads.crossings(); !crossings.empty(); crossings = quads.crossings()) {
    for (const QuadCrossing& crossing : crossings) push_apart(quads, crossing);
    if (static_cast<double>(quads.crossings().size()) > (1 - least_progress) * static_cast<double>(crossings.size()))
      return;
  }
}

}  // namespace subfield
