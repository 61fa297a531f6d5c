#include "subfield/geometry/mesh/circles.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/sharp_lines.h"

namespace subfield {
namespace {

Circle circle_through(const Vec3& a, const Vec3& b, const Vec3& c) {
  const Vec3 normal = (b - a).cross(c - a);
  const Vec3 arm =
      ((b - a).squaredNorm() * (c - a) - (c - a).squaredNorm() * (b - a)).cross(normal) / (2 * normal.squaredNorm());
  return {a + arm, normal.normalized(), arm.norm()};
}

std::optional<Circle> circle_of(const TriangleMesh& mesh, const SharpLine& line) {
  constexpr double longest_step = 50 * one_degree;
  constexpr double least_turn = 80 * one_degree;
  const std::vector<int>& edges = line.halfedges;
  const std::size_t count = edges.size();
  if (count < 2) return std::nullopt;
  const Vec3& last = line.is_loop ? mesh.corner(edges[2 * count / 3]) : mesh.corner(next(edges.back()));
  Circle circle = circle_through(mesh.corner(edges[0]), mesh.corner(edges[count / (line.is_loop ? 3 : 2)]), last);
  for (const int h : edges) {
    const Vec3 from = mesh.corner(h) - circle.centre;
    const double step = std::atan2(from.cross(mesh.edge(h)).dot(circle.axis), from.dot(from + mesh.edge(h)));
    if (!(step > 0 && step < longest_step && circle.distance_to(mesh.corner(h)) < circle.radius / 4))
      return std::nullopt;
    circle.turn += step;
  }
  return circle.turn > least_turn ? std::optional(circle) : std::nullopt;
}

}  // namespace

double Circle::distance_to(const Vec3& point) const {
  const double height = (point - centre).dot(axis);
  const double beyond = (point - centre - height * axis).norm() - radius;
  return std::sqrt(height * height + beyond * beyond);
}

std::vector<Circle> circles_of(const TriangleMesh& mesh) {
  std::vector<Circle> circles;
  for (const SharpLine& line : sharp_lines(mesh)) {
    if (const std::optional<Circle> circle = circle_of(mesh, line)) circles.push_back(*circle);
  }
  return circles;
}

}  // namespace subfield
