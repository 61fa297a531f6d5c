#pragma once

#include <algorithm>

#include <Eigen/Geometry>

#include "subfield/formats/scene/picture_options.h"

/// The proportions that all pictures share.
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
          Eigen::Vector2d(options.width - (has_legend ? 190 : 40) * unit, picture_height(options) - 40 * unit)};
}

}  // namespace subfield
