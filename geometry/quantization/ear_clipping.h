#pragma once

#include <optional>
#include <span>
#include <vector>

#include "subfield/geometry/types.h"

namespace subfield {

/// Twice the signed area over the sum of the squared sides: 0.29 for an equilateral triangle.
double roundness(Complex a, Complex b, Complex c);

/// A triangle that is less round counts as flat. Rounding leaves three points of a line far below it.
inline constexpr double least_roundness = 1e-9;

/// Triangulates a counter-clockwise polygon, roundest ear first. Each number is the place of an ear's tip among the
/// corners that are left by then; the last three corners form the last triangle.
/// Nothing if a triangle would be flat or flipped.
std::optional<std::vector<int>> clip_ears(std::vector<Complex> corners);

}  // namespace subfield
