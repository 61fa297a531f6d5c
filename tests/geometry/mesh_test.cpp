#include <map>

#include "subfield/geometry/mesh/cut_graph.h"
#include "subfield/geometry/mesh/edge_sides.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

TEST(Topology, NamesWhatIsNotAManifold) {
  const auto refusal = [](const std::vector<Face>& faces, int vertices) {
    return error_of([&] { return Topology(faces, vertices); });
  };
  EXPECT_THAT(refusal({{0, 1, 3}}, 3), HasSubstr("face 0 uses vertex 3"));
  EXPECT_THAT(refusal({{0, 1, 2}, {0, 1, 3}}, 4), HasSubstr("faces 0 and 1 both run from vertex 0 to vertex 1"));
  EXPECT_THAT(refusal({{0, 1, 2}, {0, 3, 4}}, 5), HasSubstr("vertex 0 is non-manifold"));
  EXPECT_THAT(refusal({{0, 1, 2}, {2, 1, 0}}, 3), HasSubstr("duplicate"));
  EXPECT_THAT(refusal({{0, 1, 2}}, 4), HasSubstr("vertex 3 is unused"));
}

TEST(Topology, HasTheTwinsAndFirstHalfedgesThatATableOfAllEdgesGives) {
  shapes::Random random(1);
  const TriangleMesh holed = shapes::joined(shapes::perforated_plate(20), shapes::globe(300, 30));
  const TriangleMesh mesh = shapes::scrambled(holed, 0, random);
  std::map<std::pair<int, int>, int> by_ends;
  for (int h = 0; h < mesh.halfedge_count(); ++h) by_ends[{mesh.tail(h), mesh.head(h)}] = h;
  std::vector<int> twins(mesh.halfedge_count());
  std::vector<int> outgoing(mesh.vertex_count(), -1);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const auto found = by_ends.find({mesh.head(h), mesh.tail(h)});
    twins[h] = found == by_ends.end() ? -1 : found->second;
    if (twins[h] < 0 || outgoing[mesh.tail(h)] < 0) outgoing[mesh.tail(h)] = h;
  }
  EXPECT_TRUE(same_elements(mesh.twins(), twins));
  EXPECT_TRUE(same_elements(mesh.outgoing(), outgoing));
}

TEST(EdgeSides, NoSideThatIsSmoothOrFlatIsRuledOutBeforeItsWalk) {
  constexpr double flat = 0.2 * one_degree;
  shapes::Random random(1);
  for (const TriangleMesh& mesh : {shapes::scrambled(shapes::blob(4), 0.3, random), shapes::cylinder(1, 1, 12),
                                   shapes::quartered(shapes::tetrahedron(), 2)}) {
    const Buffer<double> dihedrals = dihedral_angles(mesh);
    int calm = 0;
    int passed = 0;
    for (int h = 0; h < mesh.halfedge_count(); ++h) {
      if (std::abs(dihedrals[h]) < 10 * one_degree) continue;
      const EdgeSide side = side_of(mesh, dihedrals, h);
      const bool is_calm = side.is_smooth || std::abs(side.first_dihedral) < flat;
      ASSERT_TRUE(!is_calm || may_be_calm(mesh, dihedrals, h, flat)) << h;
      calm += int{is_calm};
      passed += int{may_be_calm(mesh, dihedrals, h, flat)};
    }
    EXPECT_GT(calm, 0);
    EXPECT_LE(passed, 2 * calm);
  }
}

TEST(Components, HaveTheirEulerCharacteristics) {
  const TriangleMesh mesh =
      shapes::joined(shapes::joined(shapes::sphere(1), shapes::torus(6, 4)), shapes::perforated_plate(2));
  EXPECT_EQ(Components(mesh).euler_characteristic, (std::vector{2, 0, -1}));
  EXPECT_EQ(Components(mesh).closed, (std::vector{true, true, false}));
  EXPECT_EQ(boundary_loop_count(mesh), 3);
}

TEST(Metric, AngleDefectsAddUpAsGaussBonnetSays) {
  const TriangleMesh mesh = shapes::blob(2);
  const Buffer<EdgePair> flat = flat_triangles(mesh);
  double total = 0;
  for (int v = 0; v < mesh.vertex_count(); ++v) total += 2 * pi - angle_sum(mesh, flat, v);
  EXPECT_NEAR(total, 4 * pi, 1e-11);
}

TEST(Metric, DistortionIsTheRatioOfSingularValues) {
  const EdgePair from{{1, 0.2}, {-0.4, 0.9}};
  const auto stretch = [](Complex z) { return Complex(3 * z.real(), 0.5 * z.imag()) * std::polar(1.0, 0.7); };
  const Jacobian map = Jacobian::between(from, {stretch(from.first), stretch(from.second)});
  EXPECT_NEAR(map.distortion(), 6, 1e-13);
  EXPECT_NEAR(map.determinant(), 1.5, 1e-13);
}

TEST(Refinement, ArithmeticGivesTheConnectivityThatASearchFinds) {
  shapes::Random random(1);
  const TriangleMesh cage =
      shapes::scrambled(shapes::joined(shapes::perforated_plate(1), shapes::tetrahedron()), 0.1, random);
  const TriangleMesh fine = subdivide(cage, {.levels = 3});
  const Topology searched(fine.faces(), fine.vertex_count());
  EXPECT_TRUE(same_elements(fine.twins(), searched.twins()));
  EXPECT_TRUE(same_elements(fine.outgoing(), searched.outgoing()));
  EXPECT_TRUE(same_elements(cage.faces(), cage_topology(fine).faces()));
  EXPECT_THAT(error_of([&] { return with_levels(shapes::torus(4, 4), 1); }), testing::Not("(no error)"));
}

TEST(CutGraph, OpensEachComponentIntoADisc) {
  for (const TriangleMesh& mesh : {shapes::torus(9, 5), shapes::perforated_plate(3),
                                   shapes::thickened(shapes::perforated_plate(2), 0.1), shapes::sphere(2)}) {
    std::vector<bool> terminals(mesh.vertex_count(), false);
    terminals[3] = terminals[17] = terminals[30] = true;
    const Buffer<int> wedges = wedge_numbers(mesh, CutGraph(mesh, terminals).cut());
    const std::vector<bool> cut = CutGraph(mesh, terminals).cut();
    int edges = 0;
    for (int h = 0; h < mesh.halfedge_count(); ++h) edges += int{mesh.owns_edge(h) || cut[h]};
    EXPECT_EQ(*std::max_element(wedges.begin(), wedges.end()) + 1 - edges + mesh.face_count(), 1);
  }
}

TEST(CutGraph, JoinsTwoTerminalsByTheShortestPath) {
  const TriangleMesh mesh = shapes::globe(12, 8);
  std::vector<bool> terminals(mesh.vertex_count(), false);
  terminals[36] = terminals[39] = true;  // Three edges apart on the equator.
  const std::vector<bool> cut = CutGraph(mesh, terminals).cut();
  EXPECT_EQ(std::count(cut.begin(), cut.end(), true), 6);
}

}  // namespace
}  // namespace subfield
