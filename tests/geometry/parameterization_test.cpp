#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

SubdividedField main_job(const TriangleMesh& cage, int n = 4) {
  return subdivide(cage, remove_curl(cage, smoothest_rosy(cage, {.n = n})), {.levels = 2});
}

TEST(Integration, IsValidAndExactOnAnyTopology) {
  for (const TriangleMesh& cage :
       {shapes::triangle(), shapes::tetrahedron(), shapes::blob(2), shapes::torus(12, 6), shapes::perforated_plate(2),
        shapes::thickened(shapes::perforated_plate(3), 0.2), shapes::joined(shapes::fan(3), shapes::sphere(0))}) {
    for (const int n : {3, 4, 6}) {
      const auto [mesh, field] = main_job(cage, n);
      const MapQuality quality = measure(mesh, comb(mesh, field), integrate(mesh, field));
      EXPECT_TRUE(quality.valid());
      EXPECT_LT(quality.integration_error, 1e-11);
      EXPECT_LT(quality.seam_error, 1e-10);
    }
  }
}

TEST(Integration, GradientsOfUAndVAreVectorsZeroAndOne) {
  const auto [mesh, field] = main_job(shapes::blob(1));
  const CornerUVs uv = integrate(mesh, field);
  const DirectionalField combed = comb(mesh, field);
  const Eigen::Map<const Eigen::Matrix2Xd> corners(reinterpret_cast<const double*>(uv.data()), 2,
                                                   mesh.halfedge_count());
  for (int k = 0; k < 2; ++k) {
    const Eigen::VectorXd gradients = corner_gradient_operator(mesh) * corners.row(k).transpose();
    for (int f = 0; f < mesh.face_count(); ++f)
      ASSERT_LT((gradients.segment<3>(3 * f) - combed.vector(f, k)).norm(), 1e-11);
  }
}

TEST(Integration, GivesTheCombedFieldThatItFollowed) {
  const TriangleMesh cage = shapes::blob(2);
  const DirectionalField rosy = remove_curl(cage, smoothest_rosy(cage));
  const Seams elsewhere{{},
                        parallel_results(
                            cage.face_count(), [](int f, int) { return f % 4; }, 1)};
  const auto [mesh, field] = subdivide(cage, comb(cage, rosy, elsewhere));
  DirectionalField combed;
  const CornerUVs uv = integrate(mesh, field, {}, &combed);
  EXPECT_FALSE(same_elements(combed.matching, field.matching));
  EXPECT_TRUE(same_elements(combed.vectors, comb(mesh, field).vectors));
  EXPECT_LT(measure(mesh, combed, uv).integration_error, 1e-9);
}

TEST(Integration, SharesCornersExceptOnShortSeams) {
  const auto [mesh, field] = main_job(shapes::blob(3));
  EXPECT_LT(static_cast<double>(uv_vertices(mesh, integrate(mesh, field)).corner.size()), 1.03 * mesh.vertex_count());
  const auto [disc, parallel] = main_job(shapes::plate(3));
  EXPECT_EQ(std::ssize(uv_vertices(disc, integrate(disc, parallel)).corner), disc.vertex_count());
}

TEST(Integration, PoissonAgreesWithTheWalkAndIsNearestForAFieldWithCurl) {
  const TriangleMesh cage = shapes::torus(12, 6);
  const auto [mesh, field] = main_job(cage);
  const CornerUVs walked = integrate(mesh, field);
  const CornerUVs solved = integrate(mesh, field, {.always_poisson = true});
  for (std::size_t h = 0; h < walked.size(); ++h) ASSERT_LT(std::abs(walked[h] - solved[h]), 1e-10);

  const DirectionalField rosy = smoothest_rosy(cage);
  const MapQuality nearest = measure(cage, rosy, integrate(cage, rosy));
  EXPECT_LT(nearest.seam_error, 1e-10);
  EXPECT_LT(nearest.integration_error, measure(cage, rosy, integrate(cage, remove_curl(cage, rosy))).integration_error);
}

TEST(Integration, LaysComponentsApart) {
  const auto [mesh, field] =
      main_job(shapes::joined(shapes::joined(shapes::sphere(1), shapes::sphere(1)), shapes::triangle()));
  const CornerUVs uv = integrate(mesh, field);
  const Components components(mesh);
  std::array<Eigen::AlignedBox2d, 3> boxes;
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    boxes[components.of_face[face_of(h)]].extend(Eigen::Vector2d(uv[h].real(), uv[h].imag()));
  for (int c = 0; c < 3; ++c) EXPECT_FALSE(boxes[c].intersects(boxes[(c + 1) % 3]));
}

TEST(Integration, AScaledMeshGivesTheSameMapScaled) {
  const auto map_at = [](double scale) {
    const auto [mesh, field] =
        main_job(shapes::mapped(shapes::blob(2), [&](const Vec3& p) -> Vec3 { return scale * p; }));
    return integrate(mesh, field);
  };
  const CornerUVs plain = map_at(1);
  for (const double scale : {1e-6, 1e6}) {
    const CornerUVs scaled = map_at(scale);
    for (std::size_t h = 0; h < plain.size(); ++h) ASSERT_LT(std::abs(scaled[h] / scale - plain[h]), 1e-9);
  }
}

TEST(Quality, CountsAFlipAndAVertexThatIsWoundTwice) {
  const TriangleMesh mesh = shapes::keeping(shapes::globe(8, 3), [](const Vec3& p) { return p.z() > 0.5; });
  const DirectionalField field = smoothest_rosy(mesh, {.singularities = std::vector<Singularity>()});
  const auto measured = [&](const std::function<Complex(Complex)>& map) {
    std::vector<Complex> uv(mesh.halfedge_count());
    for (int h = 0; h < mesh.halfedge_count(); ++h) uv[h] = map({mesh.corner(h).x(), mesh.corner(h).y()});
    return measure(mesh, field, uv);
  };
  EXPECT_TRUE(measured([](Complex z) { return z; }).valid());
  EXPECT_EQ(measured([](Complex z) { return std::conj(z); }).flipped_faces, 8);
  const MapQuality twice = measured([](Complex z) { return z * z; });
  EXPECT_EQ(twice.flipped_faces, 0);
  EXPECT_EQ(twice.wrong_cones, 1);
}

}  // namespace
}  // namespace subfield
