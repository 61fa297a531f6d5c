#include "subfield/formats/image/texture_maps.h"

#include <algorithm>

#include "subfield/geometry/types.h"

namespace subfield {
namespace {

/// With the texels `combine(a, b)`, at the larger of two images' sizes. One that is absent is white.
template <class Combine>
Image combined(const Image* first, const Image* second, const Combine& combine) {
  const Image white{1, 1, {{UINT8_MAX, UINT8_MAX, UINT8_MAX, UINT8_MAX}}};
  const Image& a = first != nullptr ? *first : white;
  const Image& b = second != nullptr ? *second : white;
  const int width = std::max(a.width, b.width);
  const int height = std::max(a.height, b.height);
  return make_image(width, height,
                    [&](int x, int y) { return combine(a.at(x, y, width, height), b.at(x, y, width, height)); });
}

const Image* if_there(const std::optional<Image>& image) { return image ? &*image : nullptr; }

}  // namespace

Image with_opacity(const std::optional<Image>& colours, const Image& opacity) {
  // Exporters name the colours' own file as the opacity map, even where it has no alpha.
  const bool is_alpha = !opacity.is_opaque() || (colours && colours->texels == opacity.texels);
  return combined(if_there(colours), &opacity, [&](const Texel& colour, const Texel& share) {
    return Texel{colour[0], colour[1], colour[2], share[is_alpha ? 3 : 1]};
  });
}

Image packed_metallic_roughness(const std::optional<Image>& metallic, const std::optional<Image>& roughness) {
  return combined(if_there(metallic), if_there(roughness), [](const Texel& metal, const Texel& rough) {
    return Texel{UINT8_MAX, rough[1], metal[2], UINT8_MAX};
  });
}

Image normals_of_heights(const Image& heights) {
  const double texels_per_step = 0.01 * heights.width / UINT8_MAX;
  const auto height = [&](int x, int y) {
    return texels_per_step *
           heights.at(modulo(x, heights.width), modulo(y, heights.height), heights.width, heights.height)[1];
  };
  return make_image(heights.width, heights.height, [&](int x, int y) {
    const Vec3 normal = Vec3(height(x - 1, y) - height(x + 1, y), height(x, y + 1) - height(x, y - 1), 2).normalized();
    const Vec3 shares = (normal + Vec3::Ones()) / 2;
    return Texel{byte_of_share(shares[0]), byte_of_share(shares[1]), byte_of_share(shares[2]), UINT8_MAX};
  });
}

}  // namespace subfield
