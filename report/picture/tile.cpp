#include "subfield/report/picture/tile.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace subfield {
namespace {

/// The least whole number from 0 to `limit` that is not below `x`, or else `limit`.
int first_sample_from(double x, int limit) {
  return limit - static_cast<int>(limit - std::min<double>(limit, std::max(0.0, x)));
}

/// An edge from its upper end to its lower. Both of its faces get the same crossings, so no sample falls between them.
class ScanEdge {
 public:
  ScanEdge(const Vec3& upper, const Vec3& lower)
      : x_(upper.x()), y_(upper.y()), slope_((lower.x() - upper.x()) / (lower.y() - upper.y())) {}

  double crossing(int row) const { return x_ + slope_ * (row - y_); }

 private:
  double x_;
  double y_;
  double slope_;
};

Colour lit_ball(const Colour& colour, const Vec3& normal) {
  const auto light = static_cast<float>(std::max(0.0, normal.dot(Vec3(-0.35, -0.5, 0.79))));
  return colour * (0.5F + 0.55F * light) + 0.4F * std::pow(light, 24.0F);
}

}  // namespace

void Tile::move_to(int left, int top) {
  left_ = left;
  origin_ = {samples * left + 0.5, samples * top + 0.5, 0};
}

std::array<Vec3, 3> Tile::local_corners(const PaintedSurface& surface, int face) const {
  const auto& [a, b, c] = surface.faces[face];
  return {local(surface.points[a]), local(surface.points[b]), local(surface.points[c])};
}

void Tile::draw_surface(const PaintedSurface& surface, std::span<const int> faces) {
  std::fill(slots_.begin(), slots_.end(), -1);
  std::fill(depths_.begin(), depths_.end(), -std::numeric_limits<float>::infinity());
  facings_.resize(faces.size());
  for (int slot = 0; slot < std::ssize(faces); ++slot) {
    const auto& [a, b, c] = surface.faces[faces[slot]];
    facings_[slot] = facing_of(surface.points[a], surface.points[b], surface.points[c]);
    if (facings_[slot] == Facing::toward) rasterize(local_corners(surface, faces[slot]), slot);
  }
  // Those that look away are mostly hidden by now, but not on an open or a folded surface.
  find_farthest_depths();
  for (int slot = 0; slot < std::ssize(faces); ++slot) {
    if (facings_[slot] == Facing::toward) continue;
    if (const std::array<Vec3, 3> corners = local_corners(surface, faces[slot]); !is_hidden(corners))
      rasterize(corners, slot);
  }
  shade(surface, faces);
}

void Tile::find_farthest_depths() {
  const Eigen::Map<const Eigen::Array<float, columns, rows>> depths(depths_.data());
  for (int y = 0; y < farthest_.cols(); ++y) {
    for (int x = 0; x < farthest_.rows(); ++x) {
      Eigen::Array<float, block, 1> least = depths.block<block, 1>(block * x, block * y);
      for (int row = 1; row < block; ++row) least = least.min(depths.block<block, 1>(block * x, block * y + row));
      farthest_(x, y) = least.minCoeff();
    }
  }
}

bool Tile::is_hidden(const std::array<Vec3, 3>& corners) const {
  const Vec3 low = corners[0].cwiseMin(corners[1]).cwiseMin(corners[2]);
  const Vec3 high = corners[0].cwiseMax(corners[1]).cwiseMax(corners[2]);
  const int end_column = first_sample_from(high.x(), columns);
  const int end_row = first_sample_from(high.y(), rows);
  for (int y = first_sample_from(low.y(), rows) / block; block * y < end_row; ++y) {
    for (int x = first_sample_from(low.x(), columns) / block; block * x < end_column; ++x) {
      if (high.z() > farthest_(x, y)) return false;
    }
  }
  return true;
}

void Tile::draw_run(int first, int length, float first_depth, float depth_step, int slot) {
  // Runs are short and of any length, so a branch for each sample would be mispredicted all the time.
  using Floats = float __attribute__((vector_size(lanes * sizeof(float))));
  using Ints = int __attribute__((vector_size(lanes * sizeof(int))));
  Floats steps{0, 1, 2, 3};
  for (int i = first; i < first + length; i += lanes, steps += lanes) {
    Floats depths;
    Ints slots;
    std::memcpy(&depths, &depths_[i], sizeof depths);
    std::memcpy(&slots, &slots_[i], sizeof slots);
    const Floats own_depths = first_depth + depth_step * steps;
    const Ints is_in_front = (own_depths > depths) & (steps < static_cast<float>(length));
    depths = is_in_front ? own_depths : depths;
    slots = is_in_front ? slot : slots;
    std::memcpy(&depths_[i], &depths, sizeof depths);
    std::memcpy(&slots_[i], &slots, sizeof slots);
  }
}

void Tile::rasterize(const std::array<Vec3, 3>& corners, int slot) {
  auto [top, middle, bottom] = corners;
  if (middle.y() < top.y()) top.swap(middle);
  if (bottom.y() < middle.y()) middle.swap(bottom);
  if (middle.y() < top.y()) top.swap(middle);
  const int first_row = first_sample_from(top.y(), rows);
  const int end_row = first_sample_from(bottom.y(), rows);
  const Vec3 normal = (middle - top).cross(bottom - top);
  if (first_row == end_row || normal.z() == 0) return;

  const Eigen::Vector2d depth_gradient = -normal.head<2>() / normal.z();
  const auto depth_step = static_cast<float>(depth_gradient.x());
  const ScanEdge long_edge(top, bottom);
  const ScanEdge upper_edge(top, middle);
  const ScanEdge lower_edge(middle, bottom);
  for (int row = first_row; row < end_row; ++row) {
    const double one_side = long_edge.crossing(row);
    const double other_side = (row < middle.y() ? upper_edge : lower_edge).crossing(row);
    const int begin = first_sample_from(std::min(one_side, other_side), columns);
    const int length = first_sample_from(std::max(one_side, other_side), columns) - begin;
    const auto first_depth =
        static_cast<float>(top.z() + depth_gradient.x() * (begin - top.x()) + depth_gradient.y() * (row - top.y()));
    draw_run(row * columns + begin, length, first_depth, depth_step, slot);
  }
}

Tile::Plane Tile::plane_of(const PaintedSurface& surface, int face, int column, int row) const {
  const auto [a, b, c] = local_corners(surface, face);
  const std::array<Varying, 3> at_corners = surface.corners(face);
  const Varying to_b = at_corners[1] - at_corners[0];
  const Varying to_c = at_corners[2] - at_corners[0];
  Eigen::Matrix2d edges;
  edges << (b - a).head<2>(), (c - a).head<2>();
  const Eigen::Matrix2d to_weights = edges.inverse();
  const auto change_along = [&](const Eigen::Vector2d& step) -> Varying {
    const Eigen::Vector2f weights = (to_weights * step).cast<float>();
    return weights[0] * to_b + weights[1] * to_c;
  };
  return {at_corners[0] + change_along({column - a.x(), row - a.y()}), change_along({1, 0}), change_along({0, 1}),
          column, row};
}

void Tile::shade(const PaintedSurface& surface, std::span<const int> faces) {
  planes_.assign(faces.size(), {Varying::Zero(), Varying::Zero(), Varying::Zero()});
  for (int row = 0; row < rows; ++row) {
    const int* slots = &slots_[row * columns];
    Colour* colours = &colours_[row * columns];
    for (int column = 0; column < columns;) {
      for (; column < columns && slots[column] < 0; ++column) colours[column].setOnes();
      const int begin = column;
      for (; column < columns && slots[column] >= 0; ++column) {
        Plane& plane = planes_[slots[column]];
        if (plane.column < 0) plane = plane_of(surface, faces[slots[column]], column, row);
        colours[column] = plane.value + static_cast<float>(column - plane.column) * plane.per_column +
                          static_cast<float>(row - plane.row) * plane.per_row;
      }
      surface.paint({colours + begin, colours + column});
    }
  }
}

template <class Visit>
void Tile::for_each_covered(const Mark& mark, const Visit& visit) const {
  constexpr double tiny = 1e-9;
  const Vec3 from = local(mark.from);
  const Vec3 along = local(mark.to) - from;
  const double radius = samples * mark.radius;
  const Eigen::Vector2d to_share = along.head<2>() / std::max(along.head<2>().squaredNorm(), tiny);
  const double rise = std::abs(along.y()) > tiny ? along.y() : tiny;
  const auto x_at_height = [&](double y) { return from.x() + std::clamp((y - from.y()) / rise, 0.0, 1.0) * along.x(); };

  const int end_row = first_sample_from(from.y() + std::max(along.y(), 0.0) + radius, rows);
  for (int row = first_sample_from(from.y() + std::min(along.y(), 0.0) - radius, rows); row < end_row; ++row) {
    const double above = x_at_height(row - radius);
    const double below = x_at_height(row + radius);
    const int end = first_sample_from(std::max(above, below) + radius, columns);
    for (int column = first_sample_from(std::min(above, below) - radius, columns); column < end; ++column) {
      const Eigen::Vector2d sample(column, row);
      const Vec3 nearest = from + std::clamp(to_share.dot(sample - from.head<2>()), 0.0, 1.0) * along;
      const Eigen::Vector2d offset = sample - nearest.head<2>();
      if (offset.squaredNorm() <= radius * radius) visit(row * columns + column, nearest, offset / radius);
    }
  }
}

void Tile::draw_mark(const Mark& mark) {
  const double radius = samples * mark.radius;
  const auto is_on_own_side = [&](int i) { return slots_[i] >= 0 && overlaps(facings_[slots_[i]], mark.facing); };
  switch (mark.kind) {
    case Mark::Kind::overlay_line:
      return for_each_covered(mark, [&](int i, const Vec3&, const Eigen::Vector2d&) { colours_[i] = mark.colour; });
    case Mark::Kind::line_on_surface:
      return for_each_covered(mark, [&](int i, const Vec3& nearest, const Eigen::Vector2d&) {
        const double slack = 2 * samples + 4 * radius;
        if (is_on_own_side(i) && nearest.z() + slack >= depths_[i]) colours_[i] = mark.colour;
      });
    case Mark::Kind::ball:
      return for_each_covered(mark, [&](int i, const Vec3& centre, const Eigen::Vector2d& offset) {
        const Vec3 normal(offset.x(), offset.y(), std::sqrt(std::max(0.0, 1 - offset.squaredNorm())));
        if (slots_[i] < 0 || (is_on_own_side(i) && centre.z() + radius * (1 + normal.z()) >= depths_[i]))
          colours_[i] = lit_ball(mark.colour, normal);
      });
  }
}

void Tile::resolve(std::span<unsigned char> band, int picture_width) const {
  const int band_height = static_cast<int>(band.size()) / (3 * picture_width);
  for (int y = 0; y < band_height; ++y) {
    unsigned char* out = &band[3 * (y * picture_width + left_)];
    for (int x = 0; x < std::min(width, picture_width - left_); ++x) {
      const Colour* first = &colours_[samples * (y * columns + x)];
      Colour sum = Colour::Zero();  // Of squares, which are near enough to linear light.
      for (int row = 0; row < samples; ++row) {
        for (int column = 0; column < samples; ++column) sum += first[row * columns + column].square();
      }
      const Colour levels = (sum / (samples * samples)).sqrt() * 255 + 0.5F;
      const Eigen::Array4i bytes = levels.min(255).cast<int>();
      for (int c = 0; c < 3; ++c) *out++ = static_cast<unsigned char>(bytes[c]);
    }
  }
}

}  // namespace subfield
