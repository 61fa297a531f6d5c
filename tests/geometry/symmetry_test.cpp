#include "subfield/geometry/jobs/quads.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/symmetry/halving.h"
#include "subfield/geometry/symmetry/orbits.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

/// Symmetric in x = 0 alone. The triangles are not, as the sphere is turned first.
TriangleMesh egg(int levels) {
  const Eigen::AngleAxisd turn(0.7, Vec3(1, 2, 3).normalized());
  return shapes::mapped(shapes::sphere(levels), [&](const Vec3& point) {
    const Vec3 p = turn * point;
    return Vec3(0.7 * p.x(), p.y() + 0.3 * p.z() * p.z() + 0.2 * p.y() * p.z(), 1.5 * p.z() + 0.4 * p.x() * p.x());
  });
}

Mirrors mirrors_of(const TriangleMesh& mesh) {
  return find_mirrors(InputSurface(mesh, false), 1e-3 * mean_edge_length(mesh));
}

TEST(Mirrors, AreFoundInAnyPositionAndAtAnyScale) {
  shapes::Random random(3);
  std::normal_distribution<double> normal;
  for (const double scale : {1e-6, 1.0, 1e6}) {
    const Eigen::Quaterniond turn = Eigen::Quaterniond(normal(random), normal(random), normal(random), 1).normalized();
    const Vec3 shift = scale * Vec3(5, -2, 1);
    const Mirrors mirrors =
        mirrors_of(shapes::mapped(egg(4), [&](const Vec3& point) -> Vec3 { return turn * (scale * point) + shift; }));
    ASSERT_EQ(mirrors.planes.size(), 1);
    EXPECT_TRUE(mirrors.asymmetry.is_of_facets);
    EXPECT_LT(mirrors.planes[0].normal.cross(turn * Vec3::UnitX()).norm(), 2e-3);
    EXPECT_LT(std::abs(mirrors.planes[0].height_of(shift)), 2e-3 * scale);
  }
}

TEST(Mirrors, TellFacetsFromASmallDifferenceAndThatFromNone) {
  const TriangleMesh dented = shapes::mapped(egg(5), [](const Vec3& point) -> Vec3 {
    return point * (1 - 0.05 * std::exp(-20 * (point - Vec3(0.7, 0, 0.4)).squaredNorm()));
  });
  const Mirrors near = mirrors_of(dented);
  EXPECT_EQ(near.planes.size(), 1);
  EXPECT_FALSE(near.asymmetry.is_of_facets);
  EXPECT_TRUE(mirrors_of(shapes::blob(3)).planes.empty());
  EXPECT_EQ(mirrors_of(shapes::plate(4)).planes.size(), 2);
}

TEST(Halving, GivesHalfTheAreaAndKeepsCreases) {
  for (const TriangleMesh& mesh : {shapes::torus(31, 12), shapes::sphere(2), tag_creases(shapes::cylinder(1, 2, 9))}) {
    const TriangleMesh half = half_of(mesh, {Vec3::UnitY(), 0}).mesh;
    EXPECT_NEAR(total_area(half), total_area(mesh) / 2, 1e-9);
    EXPECT_NEAR(crease_length(half), crease_length(mesh) / 2, 1e-9);
    for (int v = 0; v < half.vertex_count(); ++v) EXPECT_EQ(half.on_boundary(v), half.position(v).y() == 0);
  }
}

TEST(Halving, RefusesSidesThatDifferInTheirHoles) {
  const TriangleMesh pierced = shapes::keeping(shapes::sphere(3), [](const Vec3& point) { return point.x() < 0.9; });
  EXPECT_THROW(half_of(pierced, {Vec3::UnitX(), 0}), InputError);
}

TEST(Orbits, PairComponentsWithTheirImages) {
  const auto ball_at = [](double x) {
    return shapes::mapped(shapes::sphere(1), [&](const Vec3& point) -> Vec3 { return point + Vec3(x, 0, 0); });
  };
  const TriangleMesh row = shapes::overlaid(shapes::overlaid(ball_at(-3), ball_at(0)), ball_at(3));
  const Orbits found = orbits_of(pieces_of(row), {{{Vec3::UnitX(), 0}, {Vec3::UnitY(), 0}}}, 8);
  ASSERT_EQ(found.orbits.size(), 2);
  EXPECT_EQ(found.orbits[0].members, (std::vector{0, 2}));
  EXPECT_EQ(found.orbits[0].own_planes.size(), 1);
  EXPECT_EQ(found.orbits[1].own_planes.size(), 2);
}

TEST(SymmetricQuads, HaveTheImageOfEachVertexAndAStrokeOnBothSides) {
  const TriangleMesh mesh = egg(4);
  const Vec3 way = Vec3(0, 1, 1).normalized();
  const QuadResult quads =
      make_quads(mesh, {.quads = 2000, .steering = {.drawn = {{{-0.7, 0, 0.4}, way}}}, .symmetry = Symmetry::x});
  ASSERT_TRUE(quads.certificate().holds() && quads.is_symmetric);
  for (const Vec3& point : quads.vertices) {
    const Vec3 image = quads.mirror_planes[0].image_of(point);
    EXPECT_TRUE(std::ranges::any_of(quads.vertices, [&](const Vec3& other) { return (other - image).norm() < 1e-12; }));
  }
  ASSERT_GE(quads.features.creases.size(), 8);
  for (const auto& [a, b] : quads.features.creases)
    EXPECT_GT(std::abs((quads.vertices[a] - quads.vertices[b]).normalized().dot(way)), 0.8);
}

}  // namespace
}  // namespace subfield
