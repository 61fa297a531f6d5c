#pragma once

#include <string>

namespace subfield {

struct PictureOptions {
  /// "auto", "surface", "checker", "quads", or the name of an array as ParaView shows it, such as "field".
  std::string show = "auto";
  /// In pixels. The height is three quarters of it.
  int width = 1200;
  /// Degrees from the automatic view.
  double azimuth = 0;
  double elevation = 0;
};

}  // namespace subfield
