#include "subfield/geometry/quantization/fixed_point_map.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

constexpr auto units_per_cell = static_cast<double>(FixedPoint::unit);
/// In cells. A coordinate that is nearer to an integer is meant to be one.
constexpr double snap_distance = 1e-8;
/// In cells. With the fraction, a coordinate then has 58 bits, and an area 118.
constexpr double farthest_coordinate = 1e9;

std::int64_t fixed_coordinate(double value) {
  if (std::abs(value - std::round(value)) < snap_distance) value = std::round(value);
  const std::int64_t fixed = std::llround(units_per_cell * value);
  return std::abs(fixed % FixedPoint::unit) == FixedPoint::unit / 2 ? fixed + 1 : fixed;
}

FixedPoint fixed_point(Complex z) { return {fixed_coordinate(z.real()), fixed_coordinate(z.imag())}; }

void refuse_map_if_any(const std::vector<int>& places, const char* element, const char* fault) {
  if (places.empty()) return;
  throw InputError(
      fmt::format("quads need a valid integer-grid map, as quantization makes it, but this one {} at {} {}", fault,
                  element, places.front()));
}

}  // namespace

FixedPointMap::FixedPointMap(const Topology& mesh, const CornerUVs& uv)
    : twins_(mesh.twins()), corners_(mesh.halfedge_count()), turns_(mesh.halfedge_count()) {
  require_uvs_fit(mesh, uv);
  const auto faces_where = [&](const auto& test) {
    return parallel_filter(face_count(), [&](int f) { return test(3 * f) || test(3 * f + 1) || test(3 * f + 2); });
  };
  const auto is_too_far = [&](int h) { return !(std::norm(uv[h]) < farthest_coordinate * farthest_coordinate); };
  refuse_map_if_any(faces_where(is_too_far), "face", "lies over a billion cells from the origin");

  parallel_for(mesh.halfedge_count(), [&](int h) { turns_[h] = twin(h) < 0 ? 0 : Transition(mesh, uv, h).turns; });
  parallel_for(mesh.vertex_count(), [&](int v) { snap_vertex(mesh, uv, v); });

  const auto has_moved = [&](int h) {
    const Complex snapped(static_cast<double>(corners_[h].u), static_cast<double>(corners_[h].v));
    return std::norm(snapped / units_per_cell - uv[h]) > std::pow(4 * snap_distance, 2);
  };
  const auto is_torn = [&](int h) {
    if (twin(h) < 0) return false;
    const FixedPoint shift = carry_across(h, FixedPoint{});
    return carry_across(h, corners_[next(h)]) != corners_[twin(h)] || shift.u % FixedPoint::unit != 0 ||
           shift.v % FixedPoint::unit != 0;
  };
  const auto is_flipped = [&](int h) { return h % 3 == 0 && exact_area(corner(h), corner(h + 1), corner(h + 2)) <= 0; };
  refuse_map_if_any(faces_where([&](int h) { return has_moved(h) || is_torn(h); }), "face", "has a seam off the grid");
  refuse_map_if_any(faces_where(is_flipped), "face", "has no positive area");
}

FixedPointMap::FixedPointMap(const ConeMesh& mesh, const EdgeVectors& integer_vectors)
    : twins_(mesh.twins), turns_(mesh.turns.size()) {
  std::copy(mesh.turns.begin(), mesh.turns.end(), turns_.begin());
  corners_.resize(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    corners_[h] = h % 3 == 0 ? FixedPoint{} : corners_[h - 1] + fixed_point(integer_vectors[h - 1]);
}

/// Only the first corner is rounded. The others follow from it, through the exact transitions.
void FixedPointMap::snap_vertex(const Topology& mesh, const CornerUVs& uv, int v) {
  FixedPoint place = fixed_point(uv[mesh.outgoing(v)]);
  mesh.for_each_outgoing(v, [&](int h) {
    corners_[h] = place;
    if (twin(prev(h)) < 0) return;
    const Transition seam(mesh, uv, prev(h));
    place = place.turned(seam.turns) + fixed_point(nearest_grid_point(seam.shift));
  });
}

bool FixedPointMap::contains(int f, FixedPoint point) const {
  const auto is_inside_of = [&](int h) { return exact_area(corner(h), corner(next(h)), point) >= 0; };
  return is_inside_of(3 * f) && is_inside_of(3 * f + 1) && is_inside_of(3 * f + 2);
}

bool FixedPointMap::lies_on_integer_line(int h) const {
  const FixedPoint a = corner(h);
  const FixedPoint b = corner(next(h));
  return (a.u == b.u && a.u % FixedPoint::unit == 0) || (a.v == b.v && a.v % FixedPoint::unit == 0);
}

bool FixedPointMap::has_free_boundary() const {
  return !parallel_filter(3 * face_count(), [&](int h) { return twin(h) < 0 && !lies_on_integer_line(h); }).empty();
}

FixedPointMap::Place FixedPointMap::walk(int f, FixedPoint from, FixedPoint to) const {
  // A vertex on the way counts as lying to one side, always the same: the one that makes the way cross the first face.
  Place place{f, to};
  const auto side_of = [&](int h) { return exact_area(from, place.point, corner(h)); };
  const bool ties_are_left = side_of(3 * f) < 0 || side_of(3 * f + 1) < 0 || side_of(3 * f + 2) < 0;
  const auto is_left = [&](int h) { return ties_are_left ? side_of(h) >= 0 : side_of(h) > 0; };

  while (!contains(place.face, place.point)) {
    int exit = 3 * place.face;
    while (is_left(exit) || !is_left(next(exit))) ++exit;
    if (lies_on_integer_line(exit)) place.line = exit;
    place.arrived = twin(exit) >= 0;
    if (!place.arrived) break;
    from = carry_across(exit, from);
    place = carry_across(exit, place);
  }
  return place;
}

}  // namespace subfield
