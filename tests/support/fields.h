#pragma once

#include <cmath>

#include <gtest/gtest.h>

#include "subfield/geometry/fields/curl.h"

namespace subfield {

/// `relative_curl` is also 0 for a field that is zero or NaN, which no test means to accept.
inline testing::AssertionResult has_no_curl(const TriangleMesh& mesh, const DirectionalField& field) {
  constexpr double rounding = 1e-12;
  double squares = 0;
  for (const Vec3& vector : field.vectors) squares += vector.squaredNorm();
  if (!std::isnormal(squares)) return testing::AssertionFailure() << "the field's squared norm is " << squares;
  const double curl = relative_curl(mesh, field);
  return testing::AssertionResult(curl < rounding) << "the relative curl is " << curl;
}

}  // namespace subfield
