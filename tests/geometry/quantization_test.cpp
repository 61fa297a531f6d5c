#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/quantization/flat_decimation.h"
#include "subfield/geometry/quantization/grid_fit.h"
#include "subfield/geometry/quantization/quantize.h"
#include "subfield/geometry/quantization/squaring.h"
#include "subfield/geometry/quantization/strip_search.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/fields.h"
#include "support/finite_differences.h"
#include "support/shapes.h"

namespace subfield {
namespace {

DirectionalField integrable_cross_field(const TriangleMesh& mesh, const RosyOptions& options = {}) {
  return remove_curl(mesh, smoothest_rosy(mesh, options));
}

double off_integer(double value) { return std::abs(value - std::round(value)); }
double off_grid(Complex point) { return std::max(off_integer(point.real()), off_integer(point.imag())); }

/// The definition, apart from `integer_error`: how far a seam's translation or a singularity is from the grid.
double largest_miss(const TriangleMesh& mesh, const DirectionalField& field, const CornerUVs& uv) {
  double miss = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int twin = mesh.twin(h);
    if (twin < 0) continue;
    const Complex turn = (uv[twin] - uv[next(twin)]) / (uv[next(h)] - uv[h]);
    const Complex quarter_turns(std::round(turn.real()), std::round(turn.imag()));
    miss = std::max(miss, off_grid(uv[next(twin)] - quarter_turns * uv[h]));
  }
  for (const Singularity& singularity : field.singularities)
    miss = std::max(miss, off_grid(uv[mesh.outgoing(singularity.vertex)]));
  return miss;
}

double largest_miss_of_sharp_edges(const TriangleMesh& mesh, const CornerUVs& uv) {
  double miss = 0;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (!mesh.is_sharp(h)) continue;
    const Complex along = uv[next(h)] - uv[h];
    miss = std::max(miss, std::min(std::abs(along.real()) + off_integer(uv[h].real()),
                                   std::abs(along.imag()) + off_integer(uv[h].imag())));
  }
  return miss;
}

/// Returns the number of cells.
double expect_grid_at_every_level(const TriangleMesh& mesh, const RosyOptions& design, int cells) {
  QuantizationReport report;
  const QuantizedField grid = quantize(mesh, integrable_cross_field(mesh, design), {.cells = cells}, &report);
  for (int levels = 0; levels <= 2; ++levels) {
    const auto [fine, field] = subdivide(grid.mesh, grid.field, {.levels = levels});
    const CornerUVs uv = integrate(fine, field, {.integer_grid = true});
    EXPECT_TRUE(has_no_curl(fine, field));
    EXPECT_TRUE(measure(fine, comb(fine, field), uv).valid()) << "level " << levels;
    EXPECT_LT(largest_miss(fine, field, uv), 1e-9) << "level " << levels;
    EXPECT_LT(integer_error(fine, field.singularities, grid.grid_lines, uv), 1e-9);
    if (!design.align_boundary && !design.align_features) continue;
    EXPECT_LT(largest_miss_of_sharp_edges(fine, uv), 1e-9) << "level " << levels;
    EXPECT_NEAR(map_area(uv), report.cells, 1e-6);
  }
  return std::round(report.cells);
}

TEST(Quantization, ClosedSurfacesOfAnyGenusAreOnTheGridAtEveryLevel) {
  const TriangleMesh slab = subdivide(shapes::thickened(shapes::perforated_plate(2), 0.2), {.levels = 1});
  for (const TriangleMesh& mesh : {shapes::blob(2), shapes::torus(24, 12), slab})
    EXPECT_NEAR(expect_grid_at_every_level(mesh, {}, 2000), 2000, 100);
}

TEST(Quantization, AlignedBoundariesLieOnIntegerLinesAndFreeOnesNeedNot) {
  const TriangleMesh cap = shapes::keeping(shapes::blob(3), [](const Vec3& p) { return p.z() > -0.3; });
  EXPECT_NEAR(expect_grid_at_every_level(cap, {}, 1000), 1000, 50);
  EXPECT_NEAR(expect_grid_at_every_level(shapes::perforated_plate(2), {.align_boundary = true}, 1000), 1000, 100);
}

TEST(Quantization, CreasesLieOnIntegerLinesAndABoxGetsItsOwnGrid) {
  EXPECT_NEAR(expect_grid_at_every_level(tag_creases(shapes::box(1, 2, 3)), {.align_features = true}, 88), 88, 1e-9);
}

TEST(Quantization, EachComponentGetsCellsHoweverSmallItIs) {
  const TriangleMesh speck =
      shapes::mapped(shapes::sphere(1), [](const Vec3& p) -> Vec3 { return 1e-3 * p + Vec3(3, 0, 0); });
  EXPECT_NEAR(expect_grid_at_every_level(shapes::joined(shapes::blob(2), speck), {}, 500), 500, 50);
}

TEST(Quantization, TooFewCellsBecomeTheFewThatWork) {
  const double cells = expect_grid_at_every_level(shapes::sphere(2), {}, 1);
  EXPECT_GE(cells, 6) << "a sphere with eight cones needs a cube's cells";
  EXPECT_LE(cells, 24);
}

TEST(Quantization, ScrambledMeshesAreOnTheGridAtAnyCount) {
  shapes::Random random(14);
  for (const int cells : {7, 40, 300, 5000, 1'000'000}) {
    const TriangleMesh mesh = shapes::scrambled(cells % 3 == 1 ? shapes::torus(16, 9) : shapes::blob(2), 0.3, random);
    EXPECT_GT(expect_grid_at_every_level(mesh, {}, cells), 0.8 * cells);
  }
}

TEST(Quantization, RefusesWhatHasNoIntegerGridMap) {
  const TriangleMesh mesh = shapes::blob(1);
  const auto refusal = [&](const DirectionalField& field, int cells) {
    return error_of([&] { quantize(mesh, field, {.cells = cells}); });
  };
  EXPECT_THAT(refusal(integrable_cross_field(mesh, {.n = 6}), 100), HasSubstr("N = 4, not 6"));
  EXPECT_THAT(refusal(smoothest_rosy(mesh), 100), HasSubstr("curl-free"));
  EXPECT_THAT(refusal(integrable_cross_field(mesh), 0), HasSubstr("from 1 to"));
}

TEST(IntegerError, IsTheDistanceOfAShiftedMapFromTheGrid) {
  const TriangleMesh mesh = shapes::blob(1);
  const QuantizedField grid = quantize(mesh, integrable_cross_field(mesh), {.cells = 200});
  const CornerUVs uv = integrate(grid.mesh, grid.field, {.integer_grid = true});
  Buffer<Complex> shifted(uv.begin(), uv.end());
  for (Complex& point : shifted) point += 0.01;
  const double error = integer_error(grid.mesh, grid.field.singularities, {}, std::move(shifted));
  EXPECT_GE(error, 0.0099);
  EXPECT_LE(error, 0.0201) << "a half turn doubles the shift in its seam's translation";
}

class ConesOfABlob : public testing::Test {
 protected:
  TriangleMesh mesh = shapes::blob(2);
  DirectionalField field = integrable_cross_field(mesh);
  GridFit fit{mesh, field, std::vector(mesh.face_count(), 1.0), 400};
  FlatDecimation decimation{mesh, field.matching, fit.map(), fit.features()};
};

TEST_F(ConesOfABlob, DecimationKeepsTheAreaAndProlongationUndoesIt) {
  const ConeMesh& cones = decimation.cones();
  EXPECT_EQ(cones.face_count(), 2 * std::ssize(field.singularities) - 4);
  EXPECT_NEAR(area_of(cones.vectors), 400, 1e-9);
  const Buffer<EdgePair> map = decimation.prolong(cones.vectors);
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    EXPECT_LT(std::abs(map[face_of(h)][h % 3] - fit.map()[face_of(h)][h % 3]), 1e-9);
}

TEST_F(ConesOfABlob, TheStripSearchGivesClosedPositiveIntegerFaces) {
  const ConeMesh& cones = decimation.cones();
  StripSearch search(cones, cones.vectors);
  ASSERT_TRUE(search.run());
  const EdgeVectors& vectors = search.vectors();
  for (int h = 0; h < cones.halfedge_count(); ++h) {
    EXPECT_EQ(off_grid(vectors[h]), 0);
    EXPECT_EQ(vectors[h] + vectors[next(h)] + vectors[prev(h)], Complex(0));
    EXPECT_EQ(std::norm(vectors[h]), std::norm(vectors[cones.twins[h]]));
    EXPECT_GE(triangle_of(vectors, face_of(h)).determinant(), 1);
  }
}

Jacobian jacobian_at(const Eigen::VectorXd& x) { return {{x[0], x[1]}, {x[2], x[3]}}; }

TEST(SquaringEnergy, HasItsGradientAndMindsARhombusMoreThanARectangle) {
  const auto value = [](const Eigen::VectorXd& x) { return SquaringEnergy::value(jacobian_at(x)); };
  const Eigen::Vector4d x(1.2, 0.3, -0.2, 0.25);
  EXPECT_LT(relative_error(SquaringEnergy::model(jacobian_at(x)).gradient, numeric_gradient(value, x, 1e-3)), 1e-9);
  EXPECT_EQ(value(Eigen::Vector4d(1, 0, 0, 0)), 0);
  EXPECT_GT(value(Eigen::Vector4d(1, 0, 0, 0.1)), 3 * value(Eigen::Vector4d(1, 0, 0.1, 0)));
  EXPECT_TRUE(std::isinf(value(Eigen::Vector4d(1, 0, 2, 0))));
}

}  // namespace
}  // namespace subfield
