#pragma once

#include <string>
#include <vector>

#include <Eigen/Core>

namespace subfield {

/// Red, green and blue in sRGB, from 0 to 1.
using Colour = Eigen::Array3f;

inline Colour colour_of(unsigned hex) {
  return Eigen::Array3<unsigned>(hex >> 16U, hex >> 8U & 255U, hex & 255U).cast<float>() / 255;
}

struct Image {
  Image(int columns, int rows) : width(columns), height(rows), bytes(std::size_t{3} * columns * rows) {}

  void set(int x, int y, const Colour& colour);
  std::string png() const;

  int width;
  int height;
  std::vector<unsigned char> bytes;
};

/// From dark blue at 0, through green, to yellow at 1, rising evenly in lightness.
Colour sequential_colour(double share);

}  // namespace subfield
