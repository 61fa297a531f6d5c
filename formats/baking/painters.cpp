#include "subfield/formats/baking/painters.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "subfield/geometry/atlas/stretch.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace {

/// A texel that is not painted takes the value of the one to its left, and those before a row's first take that one's.
/// Returns whether the row has any.
bool spread_along_row(std::span<Texel> row, std::span<const std::uint8_t> is_painted) {
  const auto first = std::ranges::find(is_painted, 1) - is_painted.begin();
  if (first == std::ssize(row)) return false;
  std::fill_n(row.begin(), first, row[first]);
  for (std::size_t x = first + 1; x < row.size(); ++x) row[x] = is_painted[x] != 0 ? row[x] : row[x - 1];
  return true;
}

void spread_over_rows(Image& image, std::span<const std::uint8_t> has_paint) {
  const auto row = [&](std::ptrdiff_t y) { return image.texels.begin() + y * image.width; };
  const auto first = std::ranges::find(has_paint, 1) - has_paint.begin();
  if (first == image.height) return void(std::ranges::fill(image.texels, Texel{}));
  for (int y = 0; y < image.height; ++y) {
    if (has_paint[y] == 0) std::copy_n(row(y < first ? first : y - 1), image.width, row(y));
  }
}

}  // namespace

Painters::Painters(const Look& look, const BakeTarget& target) : look_(look), target_(target) {
  const Stretch stretch = stretch_of(target.mesh, target.uv);
  texel_length_ = stretch.image_area > 0 ? std::sqrt(stretch.area / stretch.image_area) / target.size : 0;
}

template <class TexelOf>
Painter Painters::reading(const Look::Slot& slot, TexelOf texel_of) const {
  return [ this, &slot, texel_of ](const TexelBand& band, std::span<const SurfacePoint> sources, std::span<Texel> image)
      __attribute__((flatten)) {
    for (std::size_t i = 0; i < sources.size();) {
      const int f = sources[i].face;
      const std::optional<LaidTexture>& laid = slot.textures[look_.materials().of_face[f]];
      const LaidTexture* texture = laid ? &*laid : nullptr;
      const float width = laid ? static_cast<float>(texel_length_) * slot.densities[f] : 0;
      for (; i < sources.size() && sources[i].face == f; ++i) {
        const Shade shade = texture != nullptr ? texture->at(sources[i], width) : Shade::Ones();
        image[band.texels[i]] = texel_of(band.texels[i], band.own[i], sources[i], texture, shade);
      }
    }
  };
}

Painter Painters::of_slot(const Look::Slot& slot, Encoding encoding) const {
  return reading(slot, [&codec = TexelCodec::of(encoding)](int, const auto&, const auto&, auto, const Shade& shade) {
    return codec.encode(shade);
  });
}

Painter Painters::of_colour(const Look::Slot& slot, std::span<const Shade> colours,
                            std::vector<Shade> target_factors) const {
  constexpr float darkest = 1e-6F;
  std::vector<Shade> factors;
  for (const Material& material : look_.materials().materials)
    factors.emplace_back(base_colour_of(material).homogeneous().cast<float>().array().max(darkest));
  for (Shade& factor : target_factors) factor = factor.max(darkest).inverse();
  return reading(
      slot, [this, colours, factors, inverses = std::move(target_factors), &codec = TexelCodec::of(Encoding::srgb)](
                int, const SurfacePoint& own, const SurfacePoint& source, auto, Shade shade) {
        shade *= factors[look_.materials().of_face[source.face]] * inverses[target_.materials.of_face[own.face]];
        return codec.encode(colours.empty() ? shade : shade * source.blend(colours));
      });
}

Painter Painters::of_normals(const Look::Slot& slot, std::span<const Vec3f> normals) const {
  return reading(slot, [this, normals](int, const SurfacePoint& own, const SurfacePoint& source,
                                       const LaidTexture* texture, const Shade& shade) {
    constexpr float half_byte = UINT8_MAX / 2.0F;
    constexpr float least_height = 1e-6F;  // No renderer shows a normal that points into the surface.
    Vec3f normal = source.blend(normals);
    if (texture != nullptr) {
      const Shade mapped = 2 * shade - 1;
      normal = ShadingFrame(normal, source.blend(*texture->tangents))
                   .to_space({texture->strength * mapped.x(), texture->strength * mapped.y(), mapped.z()});
    }
    Vec3f mapped = ShadingFrame(own.blend(target_.normals), own.blend(target_.tangents)).to_map(normal);
    mapped.z() = std::max(least_height, mapped.z());
    const float scale = half_byte / mapped.norm();
    // Rounding must not turn a flat map into noise between two bytes.
    const auto byte = [&](int axis) { return static_cast<std::uint8_t>(mapped[axis] * scale + (half_byte + 0.55F)); };
    return Texel{byte(0), byte(1), byte(2), UINT8_MAX};
  });
}

Painter Painters::of_occlusion(const Look::Slot& slot, const Occlusion& occlusion) const {
  return reading(slot, [&occlusion](int texel, const auto&, const SurfacePoint& source, auto, const Shade& shade) {
    const std::uint8_t light = byte_of_share(std::min(shade[0], occlusion.light_at(source, texel)));
    return Texel{light, light, light, UINT8_MAX};
  });
}

std::vector<Image> paint_images(const BakeTarget& target, std::span<const Painter> painters,
                                const std::function<void(std::span<SurfacePoint>)>& project) {
  constexpr int least_gutter = 4;
  constexpr int widest_gutter = 32;
  constexpr double copies = 2;  // One is its file.
  const int size = target.size;
  require_memory(copies * sizeof(Texel) * size * size * static_cast<double>(painters.size()),
                 fmt::format("baking {} textures of {} texels", painters.size(), size));
  std::vector<Image> images(painters.size(), {size, size, {}});
  for (Image& image : images) image.texels.resize(static_cast<std::size_t>(size) * size);

  // Across a hard edge or a change of material, a filter is to see what the chart has at its edge.
  const auto may_cross = [&](int h) {
    const int twin = target.mesh.twin(h);
    const auto is_smooth = [&](int a, int b) { return target.normals[a].dot(target.normals[b]) > 0.999F; };
    return target.materials.of_face[face_of(h)] == target.materials.of_face[face_of(twin)] &&
           (target.normals.empty() || (is_smooth(h, next(twin)) && is_smooth(next(h), twin)));
  };
  std::vector<std::uint8_t> row_has_paint(size, 0);
  const auto paint_band = [&](const TexelBand& band) {
    std::vector<SurfacePoint> sources = band.shown;
    if (project) project(sources);
    const int top = size - band.end_row;
    std::vector<std::uint8_t> is_painted(static_cast<std::size_t>(band.end_row - band.first_row) * size, 0);
    for (const int texel : band.texels) is_painted[texel - top * size] = 1;
    for (std::size_t i = 0; i < images.size(); ++i) {
      painters[i](band, sources, images[i].texels);
      for (int y = top; y < size - band.first_row; ++y) {
        const bool has_paint = spread_along_row(std::span(images[i].texels).subspan(1L * y * size, size),
                                                std::span(is_painted).subspan(1L * (y - top) * size, size));
        row_has_paint[y] = has_paint ? 1 : 0;
      }
    }
  };
  for_each_texel_band(target.mesh, target.uv, size, std::clamp(target.padding, least_gutter, widest_gutter), may_cross,
                      paint_band);
  for (Image& image : images) spread_over_rows(image, row_has_paint);
  return images;
}

}  // namespace subfield
