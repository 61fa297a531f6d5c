#include "subfield/geometry/quantization/ear_clipping.h"

namespace subfield {
namespace {

/// 0 if another corner lies in the ear or on its edge.
double ear_roundness(std::span<const Complex> corners, int tip) {
  const auto corner = [&](int offset) { return corners[(tip + offset) % corners.size()]; };
  const int count = static_cast<int>(corners.size());
  const Complex a = corner(count - 1);
  const Complex b = corner(0);
  const Complex c = corner(1);
  const double own = roundness(a, b, c);
  for (int offset = 2; offset < count - 1 && own > 0; ++offset) {
    const auto is_left_of = [&](Complex from, Complex to) {
      return roundness(from, to, corner(offset)) > -least_roundness;
    };
    if (is_left_of(c, a) && is_left_of(a, b) && is_left_of(b, c)) return 0;
  }
  return own;
}

}  // namespace

double roundness(Complex a, Complex b, Complex c) {
  return cross(b - a, c - a) / (std::norm(b - a) + std::norm(c - b) + std::norm(a - c));
}

std::optional<std::vector<int>> clip_ears(std::vector<Complex> corners) {
  std::vector<int> tips;
  while (corners.size() > 3) {
    int best_tip = -1;
    double best = least_roundness;
    for (int tip = 0; tip < std::ssize(corners); ++tip) {
      const double own = ear_roundness(corners, tip);
      if (own <= best) continue;
      best = own;
      best_tip = tip;
    }
    if (best_tip < 0) return std::nullopt;
    tips.push_back(best_tip);
    corners.erase(corners.begin() + best_tip);
  }
  if (corners.size() < 3 || !(roundness(corners[0], corners[1], corners[2]) > least_roundness)) return std::nullopt;
  return tips;
}

}  // namespace subfield
