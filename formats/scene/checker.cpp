#include "subfield/formats/scene/checker.h"

#include <stb_image_write.h>

#include "subfield/formats/scene/colour.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

double checker_square_size(const CornerUVs& uv) {
  constexpr double squares = 2000;
  const double area = parallel_sum(static_cast<int>(uv.size() / 3), [&](int f) {
    return std::abs(cross(uv[3 * f + 1] - uv[3 * f], uv[3 * f + 2] - uv[3 * f])) / 2;
  });
  return area > 0 ? std::sqrt(area / squares) : 1;
}

// An export shares a texture that is there already only if it has the same bytes, so these must never change.
std::string checker_texture_png() {
  constexpr int pixels_per_square = 32;
  constexpr int side = checker_texture_squares * pixels_per_square;
  std::vector<unsigned char> pixels;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const unsigned hex = palette::checker[(x / pixels_per_square + y / pixels_per_square) % 2];
      for (const unsigned shift : {16U, 8U, 0U}) pixels.push_back(static_cast<unsigned char>(hex >> shift));
    }
  }
  std::string file;
  const auto append = [](void* out, void* data, int size) {
    static_cast<std::string*>(out)->append(static_cast<const char*>(data), size);
  };
  if (stbi_write_png_to_func(append, &file, side, side, 3, pixels.data(), 3 * side) == 0) throw std::bad_alloc();
  return file;
}

}  // namespace subfield
