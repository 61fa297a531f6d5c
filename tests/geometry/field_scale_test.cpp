#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/rosy/rosy.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

TriangleMesh rough_sphere() {
  shapes::Random random(3);
  return shapes::scrambled(shapes::sphere(4), 0.35, random);
}

int sum_of_numerators(const DirectionalField& field) {
  int sum = 0;
  for (const Singularity& singularity : field.singularities) sum += singularity.numerator;
  return sum;
}

TEST(Smoothing, CancelsTheSingularitiesOfNoiseAndKeepsTheirSum) {
  const TriangleMesh mesh = rough_sphere();
  const DirectionalField noisy = smoothest_rosy(mesh, {.align_curvature = true});
  const DirectionalField smooth = smoothest_rosy(mesh, {.align_curvature = true, .smoothing = 0.1});
  EXPECT_GT(noisy.singularities.size(), 50);
  EXPECT_LE(smooth.singularities.size(), 12);
  EXPECT_EQ(sum_of_numerators(smooth), 8);
}

TEST(Smoothing, FindsTheAxisOfARoughTorus) {
  shapes::Random random(5);
  const TriangleMesh mesh = shapes::scrambled(shapes::torus(80, 30), 0.25, random);
  const DirectionalField field = smoothest_rosy(mesh, {.align_curvature = true, .smoothing = 0.08});
  EXPECT_THAT(field.singularities, testing::IsEmpty());
  double mean_alignment = 0;
  for (int f = 0; f < mesh.face_count(); ++f) {
    const Vec3 ring = Vec3::UnitZ().cross(mesh.corner(3 * f));
    const Vec3 along_ring = (ring - ring.dot(mesh.normal(f)) * mesh.normal(f)).normalized();
    const double alignment =
        std::max(std::abs(along_ring.dot(field.vectors[4 * f])), std::abs(along_ring.dot(field.vectors[4 * f + 1])));
    mean_alignment += alignment / mesh.face_count();
  }
  EXPECT_GT(mean_alignment, 0.97);
}

TEST(CellSize, VectorsAreLongerWhereCellsAreSmaller) {
  const TriangleMesh mesh = shapes::sphere(3);
  RosyOptions options;
  for (const Vec3& p : mesh.positions()) options.size.push_back(std::exp(p.z()));
  const DirectionalField field = smoothest_rosy(mesh, options);
  const auto length_times_size = [&](int f) {
    const double z = (mesh.corner(3 * f).z() + mesh.corner(3 * f + 1).z() + mesh.corner(3 * f + 2).z()) / 3;
    return field.vectors[4 * f].norm() * std::exp(z);
  };
  for (int f = 1; f < mesh.face_count(); ++f) ASSERT_NEAR(length_times_size(f), length_times_size(0), 1e-12);
}

TEST(CellSize, MustBePositiveAndOnePerVertex) {
  const TriangleMesh mesh = shapes::tetrahedron();
  const auto refusal = [&](std::vector<double> size) {
    return error_of([&] { smoothest_rosy(mesh, {.size = size}); });
  };
  EXPECT_THAT(refusal({1, 1, 0, 1}), HasSubstr("the size at vertex 2 is 0"));
  EXPECT_THAT(refusal({1, std::nan(""), 1, 1}), HasSubstr("must be positive"));
  EXPECT_THAT(refusal({1, 1, 1}), HasSubstr("3 sizes, but the mesh has 4 vertices"));
  EXPECT_THAT(refusal({1, 1, 1, 1e4}), HasSubstr("limit of their ratio"));
}

TEST(SplitMesh, KeepsEachFacesAreaAndTheLengthOfTheCreases) {
  const TriangleMesh box = tag_creases(shapes::box(1, 2, 3));
  SplitMesh split(box);
  split.split_edges(std::array{0, 1, 2, 7, 20, 20});
  split.split_faces(std::array{0, 5});
  split.split_edges(std::array{3, 4, 30});

  std::vector<double> areas(box.face_count(), 0.0);
  for (int f = 0; f < split.mesh.face_count(); ++f)
    areas[split.parents[f]] += split.mesh.area(f) * split.mesh.normal(f).dot(box.normal(split.parents[f]));
  for (int f = 0; f < box.face_count(); ++f) EXPECT_NEAR(areas[f], box.area(f), 1e-14);
  double length = 0;
  for (const auto& [a, b] : features_of(split.mesh).creases)
    length += (split.mesh.position(a) - split.mesh.position(b)).norm();
  EXPECT_NEAR(length, 24, 1e-14);
  EXPECT_EQ(split.mesh.face_count(), 2 * split.mesh.vertex_count() - 4);
}

}  // namespace
}  // namespace subfield
