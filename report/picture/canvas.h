#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "subfield/formats/scene/colour.h"
#include "subfield/geometry/types.h"

/// What a picture is drawn from. Points are in pixels: x to the right, y down, z toward the eye.
namespace subfield {

/// Which way faces look. The two sides of a thin wall lie at one depth, and only this tells them apart.
enum class Facing : unsigned char { none = 0, toward = 1, away = 2, both = 3 };

inline Facing operator|(Facing a, Facing b) { return Facing(static_cast<unsigned>(a) | static_cast<unsigned>(b)); }
inline bool overlaps(Facing a, Facing b) { return (static_cast<unsigned>(a) & static_cast<unsigned>(b)) != 0; }

inline Facing facing_of(const Vec3& a, const Vec3& b, const Vec3& c) {
  return (b - a).cross(c - a).z() < 0 ? Facing::toward : Facing::away;  // As y is down, counter-clockwise is negative.
}

/// Four numbers that are given at the corners of a face, and interpolated over it.
using Varying = Eigen::Array4f;

struct PaintedSurface {
  std::span<const Vec3> points;
  std::span<const Face> faces;
  /// Is asked only for the faces that show.
  std::function<std::array<Varying, 3>(int)> corners;
  /// Replaces the varyings of a row of samples by their colours. `for_each_sample` makes one.
  std::function<void(std::span<Varying>)> paint;
};

/// From a function that gives one sample's colour.
inline auto for_each_sample(auto colour_at) {
  return [colour_at](std::span<Varying> samples) {
    for (Varying& sample : samples) sample = colour_at(sample);
  };
}

/// A line with round ends, or a ball.
struct Mark {
  enum class Kind {
    /// It shows only on the surface, where that is at most a few pixels in front of it.
    line_on_surface,
    ball,
    /// It is in front of everything.
    overlay_line
  };

  Kind kind = Kind::line_on_surface;
  Vec3 from;
  Vec3 to;
  /// Half the width of a line.
  double radius = 0;
  Colour colour;
  /// Of the faces that it lies on. It does not show on a face that looks the other way.
  Facing facing = Facing::both;
};

/// A white picture with a surface, and with marks that are drawn over that in order. Nothing is drawn until `png`.
class Canvas {
 public:
  Canvas(int width, int height, PaintedSurface surface)
      : width_(width), height_(height), surface_(std::move(surface)) {}

  void add_line(const Vec3& from, const Vec3& to, double width, unsigned colour, Facing facing) {
    marks_.push_back({Mark::Kind::line_on_surface, from, to, width / 2, colour_of(colour), facing});
  }
  void add_ball(const Vec3& centre, double radius, unsigned colour, Facing facing) {
    marks_.push_back({Mark::Kind::ball, centre, centre, radius, colour_of(colour), facing});
  }
  void add_overlay_line(const Eigen::Vector2d& from, const Eigen::Vector2d& to, double width, const Colour& colour) {
    marks_.push_back({Mark::Kind::overlay_line, {from.x(), from.y(), 0}, {to.x(), to.y(), 0}, width / 2, colour});
  }

  /// Draws it tile by tile, with several samples per pixel.
  std::string png() const;

 private:
  int width_;
  int height_;
  PaintedSurface surface_;
  std::vector<Mark> marks_;
};

}  // namespace subfield
