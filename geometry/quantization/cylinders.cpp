#include "subfield/geometry/quantization/cylinders.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {
namespace {

/// The vertices and edges on one side of a ray, unfolded into a plane in which it runs nearly along u.
struct Bank {
  std::vector<Complex> corners;
  std::vector<Cylinder::Link> links = {};
};

std::optional<Cylinder> cylinder_between(const Bank& left, const Bank& right) {
  const Complex girth = left.corners.back() - left.corners.front();
  const auto is_lower = [&](Complex a, Complex b) { return cross(girth, a) < cross(girth, b); };
  const Complex gap = *std::min_element(left.corners.begin(), left.corners.end(), is_lower) -
                      *std::max_element(right.corners.begin(), right.corners.end(), is_lower);
  const double height = cross(girth, gap) / std::abs(girth);
  if (!(height > 0)) return std::nullopt;
  return Cylinder{(left.links.size() <= right.links.size() ? left : right).links, girth, height};
}

/// Follows a ray from the middle of `start` into its face, along that `axis`, until it enters there again.
std::optional<Cylinder> cylinder_from(const ConeMesh& mesh, int start, int axis, double longest) {
  const Complex across = quarter_turned(mesh.vectors[start], -axis);
  if (across.imag() >= 0) return std::nullopt;
  Bank left{{-across / 2.0}};
  Bank right{{across / 2.0}};
  for (int h = start, turns = axis; std::min(left.corners.back().real(), right.corners.back().real()) < longest;) {
    const Complex tip = right.corners.back() + quarter_turned(mesh.vectors[next(h)], -turns);
    const bool is_left = tip.imag() > 0;
    Bank& bank = is_left ? left : right;
    bank.corners.push_back(tip);
    bank.links.push_back(is_left ? Cylinder::Link{prev(h), (turns + 2) % 4} : Cylinder::Link{next(h), turns});
    const int exit = is_left ? next(h) : prev(h);
    h = mesh.twins[exit];
    turns = (turns + mesh.turns[exit]) % 4;
    if (h < 0 || std::ssize(bank.links) > mesh.halfedge_count()) break;
    if (h == start && turns == axis) return cylinder_between(left, right);
  }
  return std::nullopt;
}

}  // namespace

std::vector<Cylinder> cylinders_to_close(const ConeMesh& mesh, double cell) {
  constexpr double least_height = 2;  // In cells.
  constexpr double steepest = 0.4;
  const double longest = 2 * std::sqrt(area_of(mesh.vectors));
  const auto is_worth_closing = [&](const Cylinder& cylinder) {
    const double twist = std::abs(cylinder.girth.imag());
    return cylinder.height > least_height * cell && twist < steepest * std::min(cylinder.girth.real(), cylinder.height);
  };
  std::vector<Cylinder> found;
  const auto is_known = [&](const Cylinder& cylinder) {
    constexpr double rounding = 1e-9;
    return std::ranges::any_of(found, [&](const Cylinder& other) {
      return std::abs(other.girth - cylinder.girth) + std::abs(other.height - cylinder.height) < rounding * longest;
    });
  };
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    for (int axis = 0; axis < 4 && mesh.owns_edge(h); ++axis) {
      const std::optional<Cylinder> cylinder = cylinder_from(mesh, h, axis, longest);
      if (cylinder && is_worth_closing(*cylinder) && !is_known(*cylinder)) found.push_back(*cylinder);
    }
  }
  return found;
}

LevelRims::LevelRims(const std::vector<Cylinder>& cylinders, const EdgeVectors& aim) : rises_(aim.size() / 3) {
  for (const Cylinder& cylinder : cylinders) {
    std::vector<Complex> corners{0};
    for (const auto& [h, axis] : cylinder.rim) corners.push_back(corners.back() + quarter_turned(aim[h], -axis));
    const auto height_of = [&](Complex corner) { return cross(corners.back(), corner) / std::abs(corners.back()); };
    // The lines of the grid are laid where the corners are nearest to them.
    Complex phase = 0;
    for (const Complex corner : corners) phase += std::polar(1.0, 2 * pi * height_of(corner));
    const auto line_of = [&](Complex corner) { return std::round(height_of(corner) - std::arg(phase) / (2 * pi)); };
    for (std::size_t i = 0; i < cylinder.rim.size(); ++i)
      rises_[face_of(cylinder.rim[i].halfedge)].push_back(
          {cylinder.rim[i], line_of(corners[i + 1]) - line_of(corners[i])});
  }
}

double LevelRims::squared_miss(int f, const EdgePair& triangle) const {
  double sum = 0;
  for (const auto& [link, steps] : rises_[f])
    sum += std::pow(quarter_turned(triangle[link.halfedge % 3], -link.axis).imag() - steps, 2);
  return sum;
}

}  // namespace subfield
