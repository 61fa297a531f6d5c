#pragma once

#include <span>
#include <string>

#include "subfield/geometry/types.h"

namespace subfield {

/// Throws InputError, with the place in the text, unless it is one expression in x, y, z, r (the distance from the
/// origin) and pi, in muparser's syntax.
void check_expression(const std::string& text);
/// For one that has passed that: whether it has no variable.
bool is_constant_expression(const std::string& text);

/// The expression at each point.
/// Throws InputError for a value that is not finite, and names the point as `element` with its number.
Eigen::VectorXd evaluate_expression(const std::string& text, std::span<const Vec3> points, const std::string& element);

}  // namespace subfield
