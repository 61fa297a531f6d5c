#include "subfield/geometry/streamlines/streamlines.h"

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/rosy/rosy.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

template <class Visit>
void for_each_segment(const Streamlines& lines, const Visit& visit) {
  ASSERT_GT(lines.count(), 0);
  for (int line = 0; line < lines.count(); ++line) {
    for (int p = lines.first[line]; p + 1 < lines.first[line + 1]; ++p)
      visit(p, Vec3(lines.points[p + 1] - lines.points[p]));
  }
}

double length_of(const Streamlines& lines) {
  double length = 0;
  for_each_segment(lines, [&](int, const Vec3& segment) { length += segment.norm(); });
  return length;
}

TEST(Streamlines, OfAConstantFieldAreOneSpacingApartAndEndOnTheBoundary) {
  const TriangleMesh plate = shapes::plate(7);
  const Streamlines lines = trace_streamlines(
      plate, shapes::sampled_field(plate, [](const Vec3&) { return Vec3::UnitX(); }), {.spacing = 0.1 / std::sqrt(2)});
  std::vector<double> heights;
  for (int line = 0; line < lines.count(); ++line) {
    const Vec3 start = lines.points[lines.first[line]];
    EXPECT_NEAR(start.x(), 0, 1e-12);
    EXPECT_LT((lines.points[lines.first[line + 1] - 1] - start - Vec3::UnitX()).norm(), 1e-12);
    heights.push_back(start.y());
  }
  std::ranges::sort(heights);
  ASSERT_EQ(heights.size(), 10U);
  for (int i = 1; i < 10; ++i) EXPECT_NEAR(heights[i] - heights[i - 1], 0.1, 1e-12);
}

TEST(Streamlines, OfARotationClose) {
  const TriangleMesh torus = shapes::torus(60, 24);
  const Streamlines lines = trace_streamlines(
      torus, shapes::sampled_field(torus, [](const Vec3& p) { return Vec3(-p.y(), p.x(), 0); }), {.spacing = 0.04});
  ASSERT_GT(lines.count(), 10);
  // A line of the sampled field drifts a little in one round, so its ends are side by side.
  for (int line = 0; line < lines.count(); ++line) {
    const Vec3 start = lines.points[lines.first[line]];
    const Vec3 end = lines.points[lines.first[line + 1] - 1];
    EXPECT_NEAR(std::arg(Complex(end.x(), end.y()) / Complex(start.x(), start.y())), 0, 0.01);
  }
}

TEST(Streamlines, FollowTheirVectorsAndFillTheSurfaceForAnyN) {
  constexpr double spacing = 0.025;
  const TriangleMesh mesh = shapes::blob(3);
  const double distance = spacing * bounding_box(mesh.positions()).diagonal().norm();
  for (int n = 1; n <= 6; ++n) {
    const DirectionalField field = smoothest_rosy(mesh, {.n = n});
    const Streamlines lines = trace_streamlines(mesh, field, {.spacing = spacing});
    for_each_segment(lines, [&](int p, const Vec3& segment) {
      // Along an edge into which both of its faces lead, a line is a little off their vectors.
      ASSERT_GT(segment.normalized().dot(field.vector(lines.faces[p], lines.sheets[p]).normalized()), 0.85);
      for (const Singularity& singularity : field.singularities)
        ASSERT_GT((lines.points[p] - mesh.position(singularity.vertex)).norm(), 0.3 * distance);
    });
    const int families = n % 2 == 0 ? n / 2 : n;
    EXPECT_NEAR(length_of(lines) * distance / total_area(mesh) / families, 1, 0.2) << "N = " << n;
  }
}

TEST(Streamlines, EndOnAFieldOfNoise) {
  shapes::Random random(2);
  const TriangleMesh mesh = shapes::joined(shapes::blob(2), shapes::fan(3));
  for (const int n : {1, 2, 5}) {
    const Streamlines lines = trace_streamlines(mesh, shapes::random_field(mesh, n, random));
    for_each_segment(lines, [&](int, const Vec3& segment) { ASSERT_TRUE(std::isnormal(segment.norm())); });
  }
}

TEST(Streamlines, OfAZeroFieldAreNone) {
  const TriangleMesh mesh = shapes::sphere(1);
  EXPECT_EQ(trace_streamlines(mesh, shapes::sampled_field(mesh, [](const Vec3&) { return Vec3::Zero(); })).count(), 0);
}

TEST(Streamlines, RefuseASpacingOutOfRange) {
  const TriangleMesh mesh = shapes::sphere(1);
  for (const double spacing : {0.0, 2.0, std::nan("")})
    EXPECT_THAT(error_of([&] { trace_streamlines(mesh, smoothest_rosy(mesh), {.spacing = spacing}); }),
                HasSubstr("the spacing is"));
}

}  // namespace
}  // namespace subfield
