#include "subfield/geometry/parameterization/single_precision.h"

#include <gtest/gtest.h>

#include "support/shapes.h"

namespace subfield {
namespace {

template <class Map>
CornerUVs map_of(const TriangleMesh& mesh, const Map& map) {
  std::vector<Complex> uv(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) uv[h] = map(Complex(mesh.corner(h).x(), mesh.corner(h).y()));
  return uv;
}

int flips_in_floats(const CornerUVs& uv, Complex origin) {
  const auto stored = [&](std::size_t h) {
    return Complex(nearest_float((uv[h] - origin).real()), nearest_float((uv[h] - origin).imag()));
  };
  int flips = 0;
  for (std::size_t h = 0; h < uv.size(); h += 3)
    flips += int{cross(stored(h + 1) - stored(h), stored(h + 2) - stored(h)) <= 0};
  return flips;
}

const TriangleMesh& sheet() {
  static const TriangleMesh mesh = shapes::plate(12);
  return mesh;
}

TEST(SinglePrecision, AMapThatSurvivesRoundingStaysAsItIs) {
  const CornerUVs uv = map_of(sheet(), [](Complex p) { return p + Complex(50, 70); });
  EXPECT_EQ(fit_to_single_precision(sheet(), uv, 0).uv.data(), uv.data());
}

TEST(SinglePrecision, StripsOfSliversAreWidenedByAFewStepsAndOpenNoSeam) {
  // The first few rows of faces are a billionth as high as the others.
  const double fold = sheet().barycentre(sheet().face_count() / 2).y() / 2;
  const CornerUVs uv = map_of(sheet(), [&](Complex p) {
    const double height = p.imag() < fold ? 1e-9 * (p.imag() - fold) : p.imag() - fold;
    return std::polar(1.0, 0.4) * Complex(p.real(), height);
  });
  ASSERT_GT(flips_in_floats(uv, 0), 10);
  const auto [fitted, spoilt] = fit_to_single_precision(sheet(), uv, 0);
  EXPECT_EQ(spoilt, 0);
  EXPECT_EQ(flips_in_floats(fitted, 0), 0);
  for (int h = 0; h < sheet().halfedge_count(); ++h) {
    EXPECT_LT(std::abs(fitted[h] - uv[h]), 1e-5);
    EXPECT_EQ(fitted[h], fitted[sheet().outgoing(sheet().tail(h))]);
  }
}

TEST(SinglePrecision, AChartWhereFloatsAreCoarseMovesByWholeNumbers) {
  const Complex origin(0, 1);
  const CornerUVs uv = map_of(sheet(), [](Complex p) { return 1e-7 * p + Complex(3, -2); });
  ASSERT_GT(flips_in_floats(uv, origin), 100);
  const auto [fitted, spoilt] = fit_to_single_precision(sheet(), uv, origin);
  EXPECT_EQ(spoilt + flips_in_floats(fitted, origin), 0);
  for (std::size_t h = 0; h < uv.size(); ++h) EXPECT_LT(std::abs(fitted[h] - uv[h] - Complex(-3, 3)), 1e-15);
}

TEST(SinglePrecision, WhatCannotBeSavedIsCounted) {
  const Complex origin(0, 1);
  const auto [fitted, spoilt] =
      fit_to_single_precision(sheet(), map_of(sheet(), [](Complex p) { return 1e-20 * p; }), origin);
  EXPECT_GT(spoilt, 0);
  EXPECT_EQ(spoilt, flips_in_floats(fitted, origin));
}

}  // namespace
}  // namespace subfield
