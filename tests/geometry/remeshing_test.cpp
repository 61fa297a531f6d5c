#include <algorithm>
#include <random>
#include <set>

#include "subfield/geometry/cages/cage.h"
#include "subfield/geometry/cages/corner_balance.h"
#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/remeshing/collapse_passes.h"
#include "subfield/geometry/remeshing/nearest_point.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

/// What no remeshing may change.
auto shape_of_features(const TriangleMesh& mesh) {
  std::set<std::array<double, 3>> corners;
  for (const int v : mesh.corners()) corners.insert({mesh.position(v).x(), mesh.position(v).y(), mesh.position(v).z()});
  std::vector<int> characteristics = Components(mesh).euler_characteristic;
  std::sort(characteristics.begin(), characteristics.end());
  return std::tuple(characteristics, boundary_loop_count(mesh), sharp_lines(mesh).size(), corners);
}

/// By the plane and the three sides, one after the other.
double plain_distance(const TriangleMesh& mesh, int f, const Vec3& query) {
  double least = std::numeric_limits<double>::infinity();
  bool is_above = true;
  for (int h = 3 * f; h < 3 * f + 3; ++h) {
    least = std::min(least, (nearest_on_segment(query, mesh.corner(h), mesh.corner(next(h))) - query).norm());
    is_above = is_above && mesh.edge(h).cross(query - mesh.corner(h)).dot(mesh.normal(f)) > 0;
  }
  return is_above ? std::abs((query - mesh.corner(3 * f)).dot(mesh.normal(f))) : least;
}

TEST(NearestPoint, IsAsNearAsTheNearestOfAllFaces) {
  shapes::Random random(1);
  std::uniform_real_distribution coordinate(-2.0, 2.0);
  const Vec3 far_away(1e6, -3e6, 0);
  const auto moved = [&](const Vec3& p) -> Vec3 { return p + far_away; };
  const TriangleMesh ragged = shapes::mapped(shapes::scrambled(shapes::torus(9, 5), 0.9, random), moved);
  for (const TriangleMesh& mesh :
       {shapes::mapped(shapes::triangle(), moved), ragged, subdivide(ragged, {.levels = 3})}) {
    const NearestPoint search(mesh);
    for (int i = 0; i < 100; ++i) {
      const Vec3 query = far_away + Vec3{coordinate(random), coordinate(random), coordinate(random)};
      double least = std::numeric_limits<double>::infinity();
      for (int f = 0; f < mesh.face_count(); ++f) least = std::min(least, plain_distance(mesh, f, query));
      const int guess = static_cast<int>(random() % mesh.faces().size());
      EXPECT_NEAR((search.find(query, guess).point - query).norm(), least, 1e-8);
    }
  }
}

TEST(EditableMesh, RandomEditsKeepTheTopologyAndTheSharpLines) {
  shapes::Random random(2);
  const TriangleMesh start = shapes::with_random_features(
      shapes::joined(shapes::joined(shapes::perforated_plate(2), shapes::torus(6, 4)), shapes::tetrahedron()), 0.1,
      random);
  EditableMesh mesh(start, sharp_lines(start));
  int collapses = 0;
  for (int edit = 1; edit <= 6000; ++edit) {
    const int h = std::uniform_int_distribution(0, mesh.halfedge_slots() - 1)(random);
    if (!mesh.has_halfedge(h)) continue;
    if (edit % 8 == 0) {
      mesh.split(h, mesh.position(mesh.tail(h)) + mesh.edge(h) / 2);
    } else if (edit % 2 == 0 && mesh.can_flip(h)) {
      mesh.flip(h);
    } else if (mesh.can_collapse(h)) {
      mesh.collapse(h);
      ++collapses;
    }
    if (edit % 25 != 0) continue;
    mesh.compact();
    ASSERT_EQ(shape_of_features(mesh.to_mesh()), shape_of_features(start)) << "after edit " << edit;
  }
  EXPECT_GT(collapses, 300);
}

TEST(Decimation, KeepsEvenlySpreadVerticesInSoundFaces) {
  const TriangleMesh dense = shapes::blob(5);
  EditableMesh mesh(dense, {});
  const std::vector<int> kept = collapse_in_passes(mesh, {.faces = 1000, .most_height = 0.01});
  const TriangleMesh coarse = mesh.to_mesh();
  EXPECT_EQ(coarse.face_count(), 1000);
  for (int v = 0; v < coarse.vertex_count(); ++v) EXPECT_EQ(coarse.position(v), dense.position(kept[v]));
  for (int f = 0; f < coarse.face_count(); ++f) EXPECT_GT(coarse.normal(f).dot(coarse.barycentre(f)), 0);
  // They are evenly spread: no face is a sliver, or has four times the mean area.
  const double mean_area = total_area(coarse) / coarse.face_count();
  for (int h = 0; h < coarse.halfedge_count(); h += 3) {
    EXPECT_GT(triangle_quality(coarse.corner(h), coarse.corner(h + 1), coarse.corner(h + 2)), 0.3);
    EXPECT_LT(coarse.area(face_of(h)), 4 * mean_area);
  }
}

TEST(Cage, KeepsItsToleranceAndItsFeaturesAtEveryLevel) {
  const TriangleMesh part = tag_feature_lines(shapes::revolved({{0, 0}, {1, 0}, {1, 0.2}, {0.4, 0.2}, {0, 1.5}}, 64));
  int faces_before = 0;
  for (const double tolerance : {0.01, 0.0005}) {
    const TriangleMesh cage = fit_cage(part, {.tolerance = tolerance}).mesh;
    EXPECT_EQ(shape_of_features(cage), shape_of_features(part));
    EXPECT_GT(cage.face_count(), std::exchange(faces_before, cage.face_count()));
    for (int levels = 0; levels <= 4; ++levels) {
      const TriangleMesh fine = subdivide(cage, {.levels = levels});
      EXPECT_LT(distance_to_input(fine, part), tolerance) << "level " << levels;
      EXPECT_THAT(folded_faces(fine, cage.positions()), testing::IsEmpty());
    }
  }
}

/// A flat, uneven disk around vertex 0, which is a corner. A crease may end there.
TriangleMesh uneven_disk(int valence, bool has_crease, shapes::Random& random) {
  std::uniform_real_distribution<double> jitter(-0.25, 0.25);
  Buffer<Vec3> positions{Vec3::Zero()};
  Buffer<Face> faces;
  const auto inner = [&](int i) { return 1 + 2 * (i % valence); };
  const auto outer = [&](int i) { return 2 + 2 * (i % valence); };
  for (int i = 0; i < valence; ++i) {
    const Complex near = std::polar(1 + jitter(random), 2 * pi * (i + jitter(random)) / valence);
    const Complex far = std::polar(4.0, 2 * pi * (i + 0.5) / valence);
    positions.emplace_back(near.real(), near.imag(), 0);
    positions.emplace_back(far.real(), far.imag(), 0);
    faces.push_back({0, inner(i), inner(i + 1)});
    faces.push_back({inner(i), outer(i), inner(i + 1)});
    faces.push_back({inner(i + 1), outer(i), outer(i + 1)});
  }
  const TriangleMesh disk(std::move(positions), std::move(faces));
  return has_crease ? with_features(disk, {.creases = {{0, inner(0)}, {inner(0), outer(0)}}})
                    : with_features(disk, {.corners = {0}});
}

TEST(CornerBalance, KeepsAFlatDiskFromFoldingAtItsCorner) {
  const auto folds_at_centre = [](const TriangleMesh& cage) {
    const TriangleMesh fine = subdivide(cage, {.levels = 6});
    bool folds = false;
    fine.for_each_outgoing(0, [&](int h) { folds = folds || fine.area_vector(face_of(h)).z() <= 0; });
    return folds;
  };
  shapes::Random random(5);
  int folded_before = 0;
  for (int trial = 0; trial < 24; ++trial) {
    SCOPED_TRACE(trial);
    const TriangleMesh disk = uneven_disk(5 + trial % 3, trial % 2 == 0, random);
    if (folds_at_centre(disk)) {
      ++folded_before;
      EXPECT_THAT(faces_swept_at_corners(disk), testing::SizeIs(testing::Ge(1)));
    }
    const TriangleMesh balanced = balanced_at_corners(disk);
    EXPECT_FALSE(folds_at_centre(balanced));
    for (int v = 0; v < disk.vertex_count(); ++v) {
      EXPECT_EQ(balanced.position(v).z(), 0);
      EXPECT_TRUE(disk.kind(v) == VertexKind::smooth || balanced.position(v) == disk.position(v));
    }
  }
  EXPECT_GT(folded_before, 0);
}

TEST(Cage, OfAThinSheetWithoutCreasesHasNoSpike) {
  const TriangleMesh sheet = shapes::box(200, 100, 1);
  const FittedCage cage = fit_cage(sheet, {.faces = 2000});
  EXPECT_FALSE(cage.mesh.has_features());
  EXPECT_LT(bounding_box(cage.mesh.positions()).sizes().z(), 2.5);
  EXPECT_LT(cage.hausdorff, 2);
}

TEST(Cage, RefusesAToleranceThatIsNotPositive) {
  EXPECT_THAT(error_of([] { fit_cage(shapes::sphere(1), {.tolerance = 0}); }), HasSubstr("above 0"));
}

TEST(Fidelity, TheDistanceIsTheLargerOfBothWays) {
  const TriangleMesh square = shapes::plate(1);
  const TriangleMesh half = shapes::mapped(square, [](const Vec3& p) { return Vec3(p.x() / 2, p.y(), 0); });
  EXPECT_NEAR(distance_to_input(half, square), 0.5 / std::sqrt(2), 1e-12);
  EXPECT_NEAR(distance_to_input(square, half), 0.5 / std::sqrt(1.25), 1e-12);
}

TEST(Fidelity, TheFoldedFacesOfAFlatSheetAreThoseThatPointDown) {
  const TriangleMesh sheet = with_features(shapes::fan(2), {.corners = {0, 1, 2, 3}});
  const auto to_concave_corner = [](const Vec3& p) {
    const Complex place = std::polar(p.head<2>().norm(), 4 * std::atan2(p.y(), p.x()));
    return Vec3(place.real(), place.imag(), 0);
  };
  const TriangleMesh cage(sheet, shapes::mapped(sheet, to_concave_corner).positions());
  const TriangleMesh fine = subdivide(cage, {.levels = 4});
  std::vector<int> pointing_down;
  for (int f = 0; f < fine.face_count(); ++f) {
    if (fine.area_vector(f).z() <= 0) pointing_down.push_back(f);
  }
  EXPECT_TRUE(same_elements(pointing_down, folded_faces(fine, cage.positions())));
}

TEST(Fidelity, TheMedianDistortionIsByAreaAndHasNoCap) {
  // Faces grow along x, so most of them lie in the smaller half of the area.
  const TriangleMesh sheet =
      shapes::mapped(shapes::plate(100), [](const Vec3& p) { return Vec3(std::pow(p.x(), 3), p.y(), 0); });
  Buffer<Complex> uv;
  for (int h = 0; h < sheet.halfedge_count(); ++h)
    uv.push_back({500 * std::pow(sheet.corner(h).x(), 2), sheet.corner(h).y()});
  EXPECT_NEAR(median_distortion(sheet, uv), 500, 10);
}

}  // namespace
}  // namespace subfield
