#include "subfield/formats/picture/checker.h"

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

double checker_square_size(const CornerUVs& uv) {
  constexpr double squares = 2000;
  const double area = parallel_sum(static_cast<int>(uv.size() / 3), [&](int f) {
    return std::abs(cross(uv[3 * f + 1] - uv[3 * f], uv[3 * f + 2] - uv[3 * f])) / 2;
  });
  return area > 0 ? std::sqrt(area / squares) : 1;
}

Colour checker_colour(Complex point) {
  return colour_of(std::fmod(std::floor(point.real()) + std::floor(point.imag()), 2) == 0 ? 0xf6f3ec : 0x5b8fc7);
}

std::string checker_texture_png() {
  constexpr int pixels_per_square = 32;
  Image image(checker_texture_squares * pixels_per_square, checker_texture_squares * pixels_per_square);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) image.set(x, y, checker_colour(Complex(x, y) / double{pixels_per_square}));
  }
  return image.png();
}

}  // namespace subfield
