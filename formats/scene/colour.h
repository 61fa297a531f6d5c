#pragma once

#include <algorithm>
#include <array>

#include <Eigen/Core>

/// The colours that pictures and the viewer share.
namespace subfield {

/// Red, green and blue in sRGB, from 0 to 1. The fourth entry only lets it fill a vector register.
using Colour = Eigen::Array4f;

inline Colour colour_of(unsigned hex) {
  return Eigen::Array4<unsigned>(hex >> 16U, hex >> 8U & 255U, hex & 255U, 0).cast<float>() / 255;
}

namespace palette {

inline constexpr unsigned plain = 0xe9e4da;
inline constexpr std::array<unsigned, 2> checker{0xf6f3ec, 0x5b8fc7};
inline constexpr unsigned seam = 0x9a3412;
inline constexpr unsigned crease = 0x101318;
inline constexpr unsigned boundary = 0x4b5563;
inline constexpr unsigned edge = 0x27303d;
inline constexpr unsigned glyph = 0x1d3557;
inline constexpr unsigned streamline = 0x1d4e89;
inline constexpr unsigned text = 0x30343b;
/// Of a flipped face or an inverted quad.
inline constexpr unsigned alarm = 0xff0044;

/// From dark blue, through green, to yellow, rising evenly in lightness.
inline constexpr std::array<unsigned, 6> scale{0x3b3f8f, 0x2f74b0, 0x2ba3a8, 0x63c385, 0xbfdc62, 0xfdf08a};
/// Of the patches of a quad mesh. They are as many as those of the scale, whose place they take in the viewer.
inline constexpr std::array<unsigned, scale.size()> patches{0xf2b880, 0x9cc9ea, 0xb5dc9a, 0xf4e38e, 0xd3b5e6, 0xf0a5a5};
inline constexpr unsigned beyond_scale = 0xff9d3b;
inline constexpr unsigned undefined = 0xa3a8b0;

/// Singularities whose numerator is this far from 0, or farther, have one colour.
inline constexpr int largest_numerator = 3;

/// Warm for a positive index, and cool for a negative one.
inline unsigned of_index(int numerator) {
  constexpr std::array<unsigned, largest_numerator> positive{0xe5484d, 0xff9f1c, 0xffe14d};
  constexpr std::array<unsigned, largest_numerator> negative{0x14b8a6, 0x8e5bd9, 0x23306e};
  return (numerator > 0 ? positive : negative)[std::clamp(std::abs(numerator), 1, largest_numerator) - 1];
}

}  // namespace palette

}  // namespace subfield
