#include "subfield/formats/picture/image.h"

#include <algorithm>
#include <array>

#include <stb_image_write.h>

namespace subfield {

void Image::set(int x, int y, const Colour& colour) {
  for (int c = 0; c < 3; ++c) {
    bytes[3 * (static_cast<std::size_t>(y) * width + x) + c] =
        static_cast<unsigned char>(std::lround(255 * std::clamp(colour[c], 0.0F, 1.0F)));
  }
}

std::string Image::png() const {
  std::string file;
  const auto append = [](void* out, void* data, int size) {
    static_cast<std::string*>(out)->append(static_cast<const char*>(data), size);
  };
  if (stbi_write_png_to_func(append, &file, width, height, 3, bytes.data(), 3 * width) == 0) throw std::bad_alloc();
  return file;
}

Colour sequential_colour(double share) {
  constexpr std::array<unsigned, 6> stops{0x3b3f8f, 0x2f74b0, 0x2ba3a8, 0x63c385, 0xbfdc62, 0xfdf08a};
  const double place = (share > 0 ? std::min(share, 1.0) : 0.0) * (stops.size() - 1);
  const auto below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  const auto blend = static_cast<float>(place - static_cast<double>(below));
  return (1 - blend) * colour_of(stops[below]) + blend * colour_of(stops[below + 1]);
}

}  // namespace subfield
