#include "subfield/formats/attributes/codec.h"

#include <fmt/format.h>

#include "subfield/geometry/repair/triangle_soup.h"

namespace subfield {

void add_strip(PolygonSoup& soup, std::span<const int> strip) {
  for (std::size_t i = 0; i + 2 < strip.size(); ++i) {
    const Face face{strip[i], strip[i + 1 + i % 2], strip[i + 2 - i % 2]};
    if (repeats_a_point(face)) continue;
    soup.corners.insert(soup.corners.end(), face.begin(), face.end());
    soup.close_polygon();
  }
}

std::string describe_trailing_bytes(std::size_t count) {
  return fmt::format("ignored {} trailing {} after the end of the binary data", count, count == 1 ? "byte" : "bytes");
}

}  // namespace subfield
