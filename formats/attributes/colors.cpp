#include "subfield/formats/attributes/colors.h"

#include <algorithm>

#include "subfield/formats/image/srgb.h"

namespace subfield {
double full_intensity(const Dataset& colors) {
  if (colors.type == NumberType::uint16) return UINT16_MAX;
  if (!is_real(colors.type)) return UINT8_MAX;
  // Some exporters write whole numbers up to 255 where fractions belong.
  bool exceeds_one = false;
  for (std::size_t i = 0; i < colors.size(); ++i) {
    const double value = colors.number(i);
    if (value > std::floor(value)) return 1;
    exceeds_one = exceeds_one || value > 1;
  }
  return exceeds_one ? UINT8_MAX : 1;
}

bool holds_colors(const std::string& name, const Dataset& table) {
  const bool is_numbered = name.starts_with("color_") && name.find_first_not_of("0123456789", 6) == std::string::npos;
  return (name == "color" || is_numbered) && (width_of(table) == 3 || width_of(table) == 4);
}

void convert_colors(MeshAttributes& attributes, ColorSpace space) {
  constexpr double steps = 1e8;  // Finer than a float, and short in a text.
  if (std::exchange(attributes.color_space, space) == space) return;
  const auto convert = space == ColorSpace::linear ? srgb_to_linear : linear_to_srgb;
  for (auto& [key, table] : attributes.tables) {
    if (!holds_colors(key.second, table)) continue;
    const Dataset given = table;
    const double full = full_intensity(given);
    table = make_table(NumberType::float64, row_count(given), width_of(given), [&](std::size_t row, std::size_t c) {
      const double share = entry(given, row, c) / full;
      return std::round(steps * (c < 3 ? convert(share) : share)) / steps;
    });
  }
}

Dataset colors_as_bytes(const Dataset& colors) {
  if (colors.type == NumberType::uint8) return colors;
  const double scale = UINT8_MAX / full_intensity(colors);
  return make_table(NumberType::uint8, row_count(colors), width_of(colors), [&](std::size_t row, std::size_t c) {
    return std::isnan(entry(colors, row, c)) ? UINT8_MAX : scale * entry(colors, row, c);
  });
}

bool bytes_hold(const Dataset& colors) {
  constexpr double four_digits = 1e-4 * UINT8_MAX;
  if (colors.type == NumberType::uint8) return true;
  const double scale = UINT8_MAX / full_intensity(colors);
  for (std::size_t i = 0; i < colors.size(); ++i) {
    const double value = scale * colors.number(i);
    if (!(std::abs(value - std::clamp<double>(std::round(value), 0, UINT8_MAX)) <= four_digits)) return false;
  }
  return true;
}

bool is_opaque(const Dataset& colors) {
  if (width_of(colors) < 4) return true;
  const double full = full_intensity(colors);
  for (std::size_t row = 0; row < row_count(colors); ++row) {
    if (entry(colors, row, 3) < full) return false;
  }
  return true;
}

}  // namespace subfield
