#pragma once

/// @file
/// What a picture shows, and from where.

#include <string>

namespace subfield {

/// The options of an export to `.png`.
struct PictureOptions {
  /// "auto", "surface", "checker", "quads", "patches", "texture", "atlas", "streamlines", or the name of an array as
  /// ParaView shows it, such as "field".
  std::string show = "auto";
  /// In pixels. The height is three quarters of it.
  int width = 1200;
  /// Degrees to the right of the automatic view.
  double azimuth = 0;
  /// Degrees above it.
  double elevation = 0;
};

}  // namespace subfield
