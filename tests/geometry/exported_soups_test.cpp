// The faults that exporters write: cracks, T-junctions, double-sided sheets, touching solids and one-sided surfaces.

#include <map>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/repair/repair.h"
#include "support/checks.h"
#include "support/shapes.h"
#include "support/soups.h"

namespace subfield {
namespace {

using Loose = std::vector<std::vector<Vec3>>;

Vec3 turned(const Vec3& p) { return Eigen::AngleAxisd(0.7, Vec3(1, 2, 3).normalized()) * p; }
Vec3 in_floats(const Vec3& p) { return p.cast<float>().cast<double>(); }
Vec3 as_it_is(const Vec3& p) { return p; }

/// Each corner has a vertex of its own.
PolygonSoup loose_soup(const Loose& polygons, const shapes::Map& map) {
  PolygonSoup soup;
  for (const std::vector<Vec3>& polygon : polygons) {
    for (const Vec3& point : polygon) {
      soup.corners.push_back(static_cast<int>(soup.vertices.size()));
      soup.vertices.push_back(map(point));
    }
    soup.close_polygon();
  }
  return soup;
}

/// Equal points are one vertex, as in an STL file.
PolygonSoup shared_soup(const Loose& polygons, const shapes::Map& map) {
  PolygonSoup soup = loose_soup(polygons, map);
  std::map<std::array<double, 3>, int> numbers;
  Buffer<Vec3> vertices;
  for (int& corner : soup.corners) {
    const Vec3& p = soup.vertices[corner];
    const auto [entry, is_new] = numbers.try_emplace({p.x(), p.y(), p.z()}, static_cast<int>(vertices.size()));
    if (is_new) vertices.push_back(p);
    corner = entry->second;
  }
  soup.vertices = vertices;
  return soup;
}

Loose polygons_of(const TriangleMesh& mesh) {
  Loose polygons;
  for (int h = 0; h < mesh.halfedge_count(); h += 3)
    polygons.push_back({mesh.corner(h), mesh.corner(h + 1), mesh.corner(h + 2)});
  return polygons;
}

void add_grid(Loose& quads, const Vec3& origin, const Vec3& u, const Vec3& v, int columns, int rows) {
  const auto at = [&](int i, int j) -> Vec3 { return origin + 1.0 * i / columns * u + 1.0 * j / rows * v; };
  for (int i = 0; i < columns; ++i) {
    for (int j = 0; j < rows; ++j) quads.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
  }
}

/// `cells()` is how often to divide a side. `has_face(normal)` tells which sides it has.
void add_cube(
    Loose& quads, const Vec3& origin, const std::function<int()>& cells,
    const std::function<bool(const Vec3&)>& has_face = [](const Vec3&) { return true; }) {
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3 u = Vec3::Unit((axis + 1) % 3);
    const Vec3 v = Vec3::Unit((axis + 2) % 3);
    const std::array counts{cells(), cells(), cells(), cells()};
    if (has_face(-Vec3::Unit(axis))) add_grid(quads, origin, v, u, counts[0], counts[1]);
    if (has_face(Vec3::Unit(axis))) add_grid(quads, origin + Vec3::Unit(axis), u, v, counts[2], counts[3]);
  }
}

Loose with_random_diagonals(const Loose& quads, shapes::Random& random) {
  Loose triangles;
  for (const std::vector<Vec3>& quad : quads) {
    const unsigned k = random() % 2;
    triangles.push_back({quad[k], quad[k + 1], quad[k + 2]});
    triangles.push_back({quad[k], quad[k + 2], quad[(k + 3) % 4]});
  }
  return triangles;
}

Loose reversed(Loose polygons) {
  for (std::vector<Vec3>& polygon : polygons) std::reverse(polygon.begin(), polygon.end());
  return polygons;
}

Loose both(Loose a, const Loose& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

double volume_of(const TriangleMesh& mesh) {
  double volume = 0;
  for (int f = 0; f < mesh.face_count(); ++f) volume += mesh.corner(3 * f).dot(mesh.area_vector(f)) / 6;
  return volume;
}

std::vector<int> euler_numbers(const TriangleMesh& mesh) { return Components(mesh).euler_characteristic; }

shapes::Map with_noise(double size, shapes::Random& random) {
  return [size, &random](const Vec3& p) -> Vec3 {
    std::uniform_real_distribution<double> noise(-size, size);
    return p + Vec3{noise(random), noise(random), noise(random)};
  };
}

TEST(Weld, ClosesCracksOfRoundingAtAnyScale) {
  shapes::Random random(1);
  const Loose sphere = polygons_of(shapes::sphere(2));
  for (const double scale : {1e-6, 1.0, 1e6}) {
    const shapes::Map noisy = with_noise(1e-7, random);
    const PolygonSoup soup = loose_soup(sphere, [&](const Vec3& p) { return in_floats(scale * noisy(p)); });
    EXPECT_EQ(euler_numbers(build_mesh(soup).mesh), std::vector{2});
    EXPECT_GT(boundary_loop_count(build_mesh(soup, {.weld = 0}).mesh), 100);
  }
  const shapes::Map noisy = with_noise(3e-5, random);
  const auto in_four_decimals = [&](const Vec3& p) -> Vec3 { return (1e4 * noisy(p)).array().round() / 1e4; };
  const PolygonSoup printed = loose_soup(sphere, in_four_decimals);
  EXPECT_EQ(euler_numbers(build_mesh(printed).mesh), std::vector{2});
  EXPECT_THAT(error_of([&] { return build_mesh(printed, {.repair = false}); }), HasSubstr("on an open border"));
}

TEST(Weld, NamesTheWidthThatClosesWiderGaps) {
  shapes::Random random(2);
  const PolygonSoup soup = loose_soup(polygons_of(shapes::sphere(2)), with_noise(1e-4, random));
  const BuiltMesh open = repair_soup(soup, {});
  EXPECT_EQ(open.mesh.vertex_count(), 960);
  ASSERT_EQ(open.repairs.near_misses.size(), 480U);
  for (const double weld : {1.01 * open.repairs.near_misses.back(), 100.0}) {
    const BuiltMesh closed = repair_soup(soup, {.weld = weld});
    EXPECT_EQ(euler_numbers(closed.mesh), std::vector{2});
    EXPECT_EQ(closed.mesh.face_count(), 320);
    EXPECT_TRUE(closed.repairs.near_misses.empty());
  }
}

TEST(Weld, LeavesARealSlitOpen) {
  for (const double slit : {1e-2, 1e-3, 1e-4, 1e-5}) {
    Loose quads;
    add_grid(quads, Vec3::Zero(), Vec3::UnitX(), Vec3::UnitY(), 4, 4);
    add_grid(quads, {1 + slit, 0, 0}, Vec3::UnitX(), Vec3::UnitY(), 4, 4);
    for (const shapes::Map& map : {shapes::Map(as_it_is), shapes::Map(in_floats), shapes::Map(turned)})
      EXPECT_EQ(euler_numbers(build_mesh(shared_soup(quads, map)).mesh), (std::vector{1, 1})) << slit;
  }
}

TEST(Weld, NeverJoinsTheSidesOfAThinWall) {
  for (const double thickness : {1e-7, 1e-3}) {
    Loose quads;
    add_grid(quads, Vec3::Zero(), Vec3::UnitY(), Vec3::UnitX(), 4, 4);
    add_grid(quads, {0, 0, thickness}, Vec3::UnitX(), Vec3::UnitY(), 4, 4);
    for (const std::optional<double> weld : {std::optional<double>(), std::optional(0.1), std::optional(100.0)})
      EXPECT_EQ(euler_numbers(build_mesh(shared_soup(quads, in_floats), {.weld = weld}).mesh), (std::vector{1, 1}));
  }
}

TEST(Weld, ClosesTJunctionsFromBothSides) {
  shapes::Random random(3);
  for (int trial = 0; trial < 10; ++trial) {
    Loose quads;
    add_cube(quads, Vec3::Zero(), [&] { return 1 + random() % 7; });
    const BuiltMesh box = repair_soup(shared_soup(quads, [](const Vec3& p) { return in_floats(turned(p)); }), {});
    EXPECT_GT(box.repairs.t_junctions, 0);
    EXPECT_EQ(euler_numbers(box.mesh), std::vector{2});
    EXPECT_EQ(boundary_loop_count(box.mesh), 0);
    EXPECT_NEAR(volume_of(box.mesh), 1, 1e-6);
  }
}

TEST(DoubleFaces, ADoubleSidedSheetBecomesItsFront) {
  shapes::Random random(4);
  Loose front;
  add_grid(front, Vec3::Zero(), Vec3::UnitX(), Vec3::UnitY(), 5, 5);
  const auto wavy = [](const Vec3& p) { return Vec3(p.x(), p.y(), 0.1 * std::sin(5 * p.x()) * std::cos(4 * p.y())); };
  const Loose triangles = both(with_random_diagonals(front, random), with_random_diagonals(reversed(front), random));
  for (const Loose& polygons : {both(front, reversed(front)), triangles}) {
    for (const PolygonSoup& soup : {shared_soup(polygons, wavy), loose_soup(polygons, wavy)}) {
      const BuiltMesh built = build_mesh(soup);
      EXPECT_EQ(euler_numbers(built.mesh), std::vector{1});
      EXPECT_EQ(built.repairs.duplicate_faces, 50);
      EXPECT_LT(built.source.faces.back(), soup.polygon_count() / 2);
    }
  }
}

TEST(DoubleFaces, APillowWithoutThicknessBecomesOneSheet) {
  const std::vector<Vec3> points{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0.3, 0.6, 0}};
  const BuiltMesh built =
      build_mesh(soup_of(points, {{0, 1, 2}, {0, 2, 3}, {1, 0, 4}, {2, 1, 4}, {3, 2, 4}, {0, 3, 4}}));
  EXPECT_EQ(built.source.faces, (std::vector{0, 1}));
  EXPECT_EQ(build_mesh(soup_of(shapes::thickened(shapes::plate(2), 1e-8)), {.repair = false}).mesh.face_count(), 32);
}

TEST(DoubleFaces, ATwistedQuadThatIsGivenTwiceIsNoTetrahedron) {
  const std::vector<Vec3> points{{0, 0, 0}, {1, 0, 0}, {1, 1, 0.2}, {0, 1, 0}};
  EXPECT_EQ(build_mesh(soup_of(points, {{0, 1, 2, 3}, {3, 2, 1, 0}})).source.faces, (std::vector{0, 0}));
  EXPECT_EQ(build_mesh(soup_of(points, {{0, 1, 2}, {0, 2, 3}, {3, 2, 1}, {3, 1, 0}})).mesh.face_count(), 4);
}

TEST(Gluing, CubesThatTouchStayClosedSolids) {
  shapes::Random random(5);
  for (int trial = 0; trial < 20; ++trial) {
    std::vector<Vec3> cubes;
    for (int i = 0; i < 27; ++i) {
      if (random() % 2 == 0) cubes.emplace_back(Eigen::Vector3i(i % 3, i / 3 % 3, i / 9).cast<double>());
    }
    // With walls, each cube is a solid. Without, the solids touch along edges, and some touch themselves.
    const bool with_walls = trial % 2 == 0;
    Loose quads;
    for (const Vec3& cube : cubes) {
      add_cube(
          quads, cube, [] { return 1; },
          [&](const Vec3& normal) { return with_walls || std::count(cubes.begin(), cubes.end(), cube + normal) == 0; });
    }
    const TriangleMesh mesh = build_mesh(shared_soup(with_random_diagonals(quads, random), turned)).mesh;
    EXPECT_EQ(boundary_loop_count(mesh), 0);
    EXPECT_EQ(mesh.face_count(), 2 * std::ssize(quads));
    EXPECT_NEAR(volume_of(mesh), static_cast<double>(cubes.size()), 1e-9);
    if (!with_walls) continue;
    EXPECT_EQ(euler_numbers(mesh), std::vector(cubes.size(), 2));
  }
}

TEST(Gluing, AFinComesOffAndLeavesTheSolidClosed) {
  Loose quads;
  add_grid(quads, Vec3::Zero(), Vec3::UnitZ(), {-1, -1, 0}, 1, 1);
  add_cube(quads, Vec3::Zero(), [] { return 1; });
  EXPECT_EQ(euler_numbers(build_mesh(shared_soup(quads, turned)).mesh), (std::vector{1, 2}));
}

TEST(Orientation, AMoebiusStripIsCutOnceAcross) {
  constexpr int around = 30;
  constexpr int across = 4;
  std::vector<Vec3> points;
  std::vector<std::vector<int>> quads;
  const auto number = [](int i, int j) { return i == around ? across - j : i * (across + 1) + j; };
  for (int i = 0; i < around; ++i) {
    for (int j = 0; j <= across; ++j) {
      const double angle = 2 * pi * i / around;
      const Complex section = 3.0 + (1.0 * j / across - 0.5) * std::polar(1.0, angle / 2);
      points.emplace_back(section.real() * std::cos(angle), section.real() * std::sin(angle), section.imag());
      if (j < across) quads.push_back({number(i, j), number(i + 1, j), number(i + 1, j + 1), number(i, j + 1)});
    }
  }
  shapes::Random random(6);
  std::shuffle(quads.begin(), quads.end(), random);
  const BuiltMesh built = build_mesh(soup_of(points, quads));
  EXPECT_EQ(built.repairs.split_vertices, across + 1);
  EXPECT_EQ(euler_numbers(built.mesh), std::vector{1});
}

TEST(Diagonals, TwoQuadsWithTwoEdgesInCommonNeedNoRepair) {
  const std::vector<Vec3> points{{-1, 0, 0}, {0, 0, 1}, {1, 0, 0}, {0, 1, 0}, {0, -1, 0}};
  const BuiltMesh built = build_mesh(soup_of(points, {{0, 1, 2, 3}, {2, 1, 0, 4}}));
  EXPECT_EQ(built.mesh.face_count(), 4);
  EXPECT_EQ(built.mesh.vertex_count(), 5);
}

}  // namespace
}  // namespace subfield
