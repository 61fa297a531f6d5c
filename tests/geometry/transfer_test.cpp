#include <mutex>

#include "subfield/geometry/atlas/quad_halves.h"
#include "subfield/geometry/jobs/quads.h"
#include "subfield/geometry/transfer/anchors.h"
#include "subfield/geometry/transfer/occlusion.h"
#include "subfield/geometry/transfer/rays.h"
#include "subfield/geometry/transfer/shading.h"
#include "subfield/geometry/transfer/texels.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

TriangleMesh lifted_plate(double height) {
  return shapes::mapped(shapes::plate(4), [=](const Vec3& point) -> Vec3 { return point + height * Vec3::UnitZ(); });
}

TEST(RayScene, TakesTheNearestFaceThatIsAcceptedAheadOrBehind) {
  const TriangleMesh mesh = shapes::overlaid(lifted_plate(0), lifted_plate(1));
  const RayScene rays(mesh);
  const auto height_of_hit = [&](double reach, const std::function<bool(int)>& accepts) {
    const std::optional<SurfacePoint> hit = rays.nearest_along({0.3, 0.6, 0.2}, Vec3::UnitZ(), reach, accepts);
    return hit ? position_of(mesh, *hit).z() : -1;
  };
  const auto is_upper = [&](int f) { return f >= mesh.face_count() / 2; };
  EXPECT_EQ(height_of_hit(2, [](int) { return true; }), 0);
  EXPECT_EQ(height_of_hit(2, is_upper), 1);
  EXPECT_EQ(height_of_hit(0.5, is_upper), -1);
}

TEST(Occlusion, IsFullLightOnAConvexBodyAndNoneUnderARoof) {
  const auto light_in_middle = [](const TriangleMesh& mesh) {
    const RayScene rays(mesh);
    return Occlusion(mesh, rays).light_at({10, 0.3F, 0.3F}, 0);
  };
  EXPECT_EQ(light_in_middle(shapes::sphere(2)), 1);
  EXPECT_LT(light_in_middle(shapes::overlaid(lifted_plate(0), lifted_plate(0.01))), 0.05);
}

TEST(Shading, TangentsFollowUAndTheirSignTellsAMirror) {
  const TriangleMesh plate = shapes::plate(2);
  const Buffer<Vec3f> normals = corner_normals(plate, [](int) { return false; });
  for (const float mirror : {1.0F, -1.0F}) {
    Buffer<Complex> uv(plate.halfedge_count());
    for (int h = 0; h < plate.halfedge_count(); ++h) uv[h] = {plate.corner(h).y(), -mirror * plate.corner(h).x()};
    for (const Tangent& tangent : corner_tangents(plate.faces(), plate.positions(), normals, uv))
      EXPECT_TRUE(tangent.isApprox(Tangent(0, 1, 0, mirror)));
  }
}

TEST(Shading, AFrameThatIsNotOrthogonalIsStillInverted) {
  const ShadingFrame frame({0.1F, 0.2F, 0.9F}, {0.8F, 0.1F, 0.1F, -1});
  const Vec3f direction = Vec3f(0.3F, -0.4F, 0.8F).normalized();
  EXPECT_TRUE(frame.to_space(frame.to_map(direction)).normalized().isApprox(direction, 1e-5F));
}

TEST(QuadAnchors, KeepToTheirOwnSideOfAThinWall) {
  const TriangleMesh wall = shapes::thickened(shapes::plate(6), 0.002);
  const QuadResult quads = make_quads(wall, {.quads = 300, .atlas = false});
  const QuadAnchors anchors(quads, wall);
  const TriangleMesh halves = halves_of(quads);
  for (int q = 0; q < std::ssize(quads.faces); ++q)
    EXPECT_GT(wall.normal(anchors.of_quads()[q].face).dot(halves.normal(2 * q)), 0.9);
}

TEST(TexelBands, AGutterShowsWhatLiesAcrossItsSeam) {
  // The two faces of a square lie apart in the texture, and unturned.
  constexpr int size = 64;
  const TriangleMesh square = shapes::plate(1);
  const std::array<Complex, 2> starts{Complex(4, 4), Complex(36, 36)};
  Buffer<Complex> uv(6);
  for (int h = 0; h < 6; ++h)
    uv[h] = (starts[face_of(h)] + 24.0 * Complex(square.corner(h).x(), square.corner(h).y())) / double{size};

  std::mutex one_at_a_time;
  int across = 0;
  const auto check = [&](const TexelBand& band) {
    const std::scoped_lock lock(one_at_a_time);
    for (std::size_t i = 0; i < band.texels.size(); ++i) {
      const int row = size - 1 - band.texels[i] / size;
      const Complex place = (Complex(band.texels[i] % size + 0.5, row + 0.5) - starts[band.own[i].face]) / 24.0;
      if (std::abs(place - Complex(0.5, 0.5)) > 0.4) continue;
      EXPECT_LT((position_of(square, band.shown[i]) - Vec3(place.real(), place.imag(), 0)).norm(), 1e-5);
      across += int{band.shown[i].face != band.own[i].face};
    }
  };
  for_each_texel_band(
      square, uv, size, 2, [](int) { return true; }, check);
  EXPECT_GT(across, 30);
}

}  // namespace
}  // namespace subfield
