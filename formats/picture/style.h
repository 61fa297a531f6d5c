#pragma once

#include <algorithm>

#include "subfield/formats/picture/canvas.h"
#include "subfield/formats/picture/options.h"

/// The layout, light and colours that all pictures share.
namespace subfield {

inline int picture_height(const PictureOptions& options) { return options.width * 3 / 4; }

/// The scale of marks and margins: 1 at the default size.
inline double mark_scale(const PictureOptions& options) {
  return std::clamp(1.0, options.width / 1200.0, options.width / 800.0);
}

/// Where the surface goes, in pixels. A legend is to its right.
inline Eigen::AlignedBox2d picture_frame(const PictureOptions& options, bool has_legend) {
  const double unit = mark_scale(options);
  return {Eigen::Vector2d::Constant(40 * unit),
          Eigen::Vector2d(options.width - (has_legend ? 170 : 40) * unit, picture_height(options) - 40 * unit)};
}

inline constexpr std::size_t most_in_legend = 6;

inline void draw_legend_entry(Canvas& canvas, const PictureOptions& options, int row, const Colour& colour,
                              std::string_view number) {
  const double unit = mark_scale(options);
  const double y = (50 + 30 * row) * unit;
  canvas.draw_ball({options.width - 130 * unit, y, Canvas::overlay}, 9 * unit, colour);
  canvas.draw_number(options.width - 110 * unit, y, 15 * unit, number);
}

/// For a unit normal toward the eye, in the canvas's axes.
inline double light_on(const Vec3& normal) {
  return 0.42 + 0.42 * std::max(0.0, normal.dot(Vec3(-0.4, -0.55, 0.733))) + 0.22 * std::max(0.0, normal.z());
}

inline Colour plain_colour() { return colour_of(0xe9e4da); }
/// Of a flipped face or an inverted quad.
inline Colour alarm_colour() { return colour_of(0xff0044); }

/// Warm for a positive index, and cool for a negative one.
inline Colour index_colour(int numerator) {
  constexpr std::array<unsigned, 3> positive{0xe5484d, 0xff9f1c, 0xffe14d};
  constexpr std::array<unsigned, 3> negative{0x14b8a6, 0x8e5bd9, 0x23306e};
  return colour_of((numerator > 0 ? positive : negative)[std::clamp(std::abs(numerator), 1, 3) - 1]);
}

}  // namespace subfield
