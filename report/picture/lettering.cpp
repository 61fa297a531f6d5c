#include "subfield/report/picture/lettering.h"

#include <cmath>

#include <stb_truetype.h>

#include "subfield/report/parts/assets.h"

namespace subfield {

void add_text(Canvas& canvas, const Eigen::Vector2d& start, double height, std::string_view text) {
  constexpr double digit_share = 0.73;  // Of the font's em.
  stbtt_fontinfo font;
  stbtt_InitFont(&font, reinterpret_cast<const unsigned char*>(picture_font.data()), 0);
  const float scale = stbtt_ScaleForMappingEmToPixels(&font, static_cast<float>(height / digit_share));
  const Colour ink = colour_of(palette::text);
  Eigen::Vector2d pen(start.x(), std::round(start.y() + height / 2));
  for (const char character : text) {
    Eigen::Vector2i size;
    Eigen::Vector2i corner;
    const double column = std::floor(pen.x());
    unsigned char* coverage =
        stbtt_GetCodepointBitmapSubpixel(&font, scale, scale, static_cast<float>(pen.x() - column), 0, character,
                                         &size.x(), &size.y(), &corner.x(), &corner.y());
    for (int i = 0; i < size.prod(); ++i) {
      const Eigen::Vector2i offset = corner + Eigen::Vector2i(i % size.x(), i / size.x());
      const Eigen::Vector2d pixel = Eigen::Vector2d(column + 0.5, pen.y() + 0.5) + offset.cast<double>();
      if (coverage[i] > 0)
        canvas.add_overlay_line(pixel, pixel, 1, ink + (1 - coverage[i] / 255.F) * (colour_of(0xFFFFFF) - ink));
    }
    stbtt_FreeBitmap(coverage, nullptr);
    int advance = 0;
    stbtt_GetCodepointHMetrics(&font, character, &advance, nullptr);
    pen.x() += scale * advance;
  }
}

}  // namespace subfield
