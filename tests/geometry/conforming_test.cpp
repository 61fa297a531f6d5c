#include "subfield/geometry/conforming/group_areas.h"
#include "subfield/geometry/conforming/quad_edits.h"
#include "subfield/geometry/conforming/side_splitting.h"
#include "subfield/geometry/conforming/sliver_groups.h"
#include "subfield/geometry/jobs/quads.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/face_pairs.h"
#include "subfield/geometry/quads/plain_quads.h"
#include "subfield/geometry/quads/quad_junctions.h"
#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/repair/junctions.h"
#include "support/checks.h"
#include "support/shapes.h"
#include "support/soups.h"

namespace subfield {
namespace {

/// Pages of these widths around a spine of length 1, at even angles.
TriangleMesh book_of(const std::vector<double>& widths) {
  PolygonSoup soup = soup_of({{0, 0, 0}, {0, 0, 1}}, {});
  for (int page = 0; page < std::ssize(widths); ++page) {
    const Complex edge = std::polar(widths[page], 2 * pi * page / static_cast<double>(widths.size()));
    for (const double z : {1, 0}) soup.vertices.emplace_back(edge.real(), edge.imag(), z);
    add_polygon(soup, {0, 1, 2 + 2 * page, 3 + 2 * page});
  }
  return build_mesh(soup).mesh;
}

/// Per face of the mesh, how many of these places along x lie before it.
std::vector<int> bands_along_x(const TriangleMesh& mesh, std::initializer_list<double> borders) {
  std::vector<int> bands(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f)
    bands[f] = static_cast<int>(std::ranges::count_if(borders, [&](double x) { return x < mesh.barycentre(f).x(); }));
  return bands;
}

TEST(Junctions, ThreePagesAreOneAndTwoAreNone) {
  EXPECT_THAT(Junctions(book_of({1, 1, 1})).edges, testing::ElementsAre(testing::SizeIs(3)));
  EXPECT_TRUE(Junctions(book_of({1, 1})).empty());
}

TEST(Junctions, SolidsThatTouchAlongAnEdgeHaveNone) {
  const TriangleMesh cube = shapes::box(1, 1, 1);
  const TriangleMesh beside = shapes::mapped(cube, [](const Vec3& point) -> Vec3 { return point + Vec3(1, 1, 0); });
  EXPECT_TRUE(Junctions(shapes::overlaid(cube, beside)).empty());
}

TEST(Junctions, TheQuadsOfAnyBookShareTheirNodesAlongItsSpine) {
  shapes::Random random(3);
  std::uniform_real_distribution<double> width(0.2, 1.5);
  for (int pages = 3; pages <= 6; ++pages) {
    std::vector<double> widths(pages);
    std::ranges::generate(widths, [&] { return width(random); });
    const TriangleMesh book = book_of(widths);
    const QuadResult quads = make_quads(book, {.atlas = false, .edge_length = 0.1});
    EXPECT_TRUE(quads.certificate().holds());
    EXPECT_NEAR(quads.quality.edge_length_mean, 0.1, 0.01);
    const auto on_spine =
        std::ranges::count_if(quads.vertices, [](const Vec3& v) { return v.head<2>().norm() < 1e-9; });
    EXPECT_EQ(std::ssize(vertices_on_junctions(quads)), on_spine);
    EXPECT_EQ(measure(quads, book).open_junctions, 0);
    EXPECT_EQ(measure(parted_sheets(quads), book).open_junctions, 1);
  }
}

TEST(SplitQuads, AnyEvenChoiceOfSidesGivesSoundQuadsOfTheSameArea) {
  const LinedQuads square{{Buffer<Vec3>{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, Buffer<Quad>{{0, 1, 2, 3}}}};
  for (const auto& [sides, count] : {std::pair{0b0000, 1},
                                     {0b0101, 2},
                                     {0b1010, 2},
                                     {0b0011, 3},
                                     {0b0110, 3},
                                     {0b1100, 3},
                                     {0b1001, 3},
                                     {0b1111, 4}}) {
    const QuadMesh parts =
        SplitQuads(square, {(sides & 1) != 0, (sides & 2) != 0, (sides & 4) != 0, (sides & 8) != 0}).quads.mesh;
    EXPECT_EQ(std::ssize(parts.faces), count);
    EXPECT_TRUE(measure(parts, shapes::plate(1)).sound());
    EXPECT_NEAR(group_areas(parts, std::vector<int>(count, 0))[0], 1, 1e-14);
  }
}

TEST(QuadEdits, AnInnerEdgeRotatesInItsHexagonAndOneOfTheRimDoesNot) {
  const QuadList pair{{{0, 1, 2, 3}, Vec3::UnitZ()}, {{3, 4, 5, 0}, Vec3::UnitZ()}};
  const QuadList rotated = with_edge_rotated(pair, 3, 0, 1).value_or(pair);
  EXPECT_EQ(rotated[0].corners, (Quad{1, 2, 3, 4}));
  EXPECT_EQ(rotated[1].corners, (Quad{4, 5, 0, 1}));
  EXPECT_TRUE(is_simple(rotated));
  EXPECT_FALSE(with_edge_rotated(pair, 0, 1, 1));
}

TEST(Slivers, ABandIsMergedOnlyUnderQuadsThatAreFarWider) {
  const TriangleMesh plate = shapes::plate(50);
  const std::vector<int> bands = bands_along_x(plate, {0.6, 0.62});
  const auto faces_left = [&](double cell) {
    return std::ranges::count(hosts_of_slivers(plate, bands, cell), 1, [&](int host) { return bands[host]; });
  };
  EXPECT_EQ(faces_left(0.05), 100);
  EXPECT_EQ(faces_left(0.2), 0);
}

TEST(Groups, EachKeepsItsAreaAndAMergedOneIsNamed) {
  const TriangleMesh plate = shapes::plate(50);
  const QuadResult quads = make_quads(plate, {.quads = 64, .groups = bands_along_x(plate, {0.26, 0.6, 0.62})});
  EXPECT_THAT(quads.merged_groups, testing::ElementsAre(testing::Field(&MergedGroup::group, 2)));
  GroupAreas areas = group_areas(quads, quads.groups);
  EXPECT_THAT(areas, testing::SizeIs(3));
  EXPECT_NEAR(areas[0], 0.26, 1e-9);
}

TEST(FacePairs, TheHalvesOfSquaresAllFindEachOther) {
  const TriangleMesh box = shapes::box(1, 1, 1);
  const std::vector<int> diagonals = diagonals_of_pairs(box);
  for (int f = 0; f < box.face_count(); ++f) {
    ASSERT_GE(diagonals[f], 0);
    EXPECT_EQ(diagonals[face_of(box.twin(diagonals[f]))], box.twin(diagonals[f]));
    EXPECT_NEAR(box.normal(f).dot(box.normal(face_of(box.twin(diagonals[f])))), 1, 1e-12);
  }
}

TEST(PairedFaces, AmongCreasesTheyHoldAllAndAreNearlySquare) {
  const TriangleMesh box = tag_creases(shapes::box(3, 2, 1), {});
  QuadrangulationReport report;
  const QuadMesh quads = quads_of_paired_faces(InputSurface(box, false), 2000, report);
  const QuadQuality quality = measure(quads, box);
  EXPECT_TRUE(certify(quality).holds());
  EXPECT_LT(quality.angle_deviation, 4);
  EXPECT_NEAR(static_cast<double>(quads.faces.size()), 2000, 300);
  double held = 0;
  for (const auto& [a, b] : report.features.creases) held += (quads.vertices[a] - quads.vertices[b]).norm();
  EXPECT_NEAR(held, crease_length(box), 1e-9);
}

/// A box whose sides are its groups, and stand for so many times their areas.
QuadResult quads_of_box_that_stands_for(double area_ratio) {
  const TriangleMesh box = shapes::box(3, 2, 1);
  QuadOptions options{.quads = 50, .atlas = false, .count_may_rise = true};
  options.groups = patch_numbers(tag_creases(box, {}));
  options.exact = [&](std::span<const SurfaceNode> nodes) {
    ExactPlaces places{.area_ratios = std::vector<double>(box.face_count(), area_ratio)};
    std::ranges::transform(nodes, std::back_inserter(places.points), &SurfaceNode::position);
    return places;
  };
  return make_quads(box, options);
}

TEST(GroupAreas, TheCountStaysIfTheyAreKeptAndTheCertificateFailsIfNoCountKeepsThem) {
  const QuadResult kept = quads_of_box_that_stands_for(1);
  EXPECT_EQ(kept.certificate().keeps_groups, true);
  EXPECT_LT(kept.faces.size(), 70);
  EXPECT_EQ(quads_of_box_that_stands_for(1.5).certificate().keeps_groups, false);
}

}  // namespace
}  // namespace subfield
