#pragma once

#include <functional>
#include <span>
#include <string>

namespace subfield {

/// Gives the rows from `top` on the bytes of their pixels. They are white at first.
using BandPainter = std::function<void(int top, std::span<unsigned char> pixels)>;

/// A PNG file, made in bands of this many rows. Each is painted and packed by itself, on any thread, so the whole
/// picture is never in memory. libpng and stb pack on one thread, which would take longer than the painting.
/// A pixel has 1 `channels` for grey, 3 for red, green and blue, and 4 with alpha.
std::string png_of_bands(int width, int height, int band_height, const BandPainter& paint, int channels = 3);

}  // namespace subfield
