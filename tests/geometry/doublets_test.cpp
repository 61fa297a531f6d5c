#include "subfield/geometry/quantization/doublets.h"

#include "subfield/geometry/quantization/quad_rings.h"
#include "support/checks.h"

namespace subfield {
namespace {

/// For quads that have one edge at most between two vertices.
JoinedQuads joined_by_vertices(const Buffer<Quad>& quads, int vertex_count) {
  const QuadRings rings(quads, vertex_count);
  JoinedQuads mesh{quads, {}, vertex_count};
  for (int side = 0; side < rings.side_count(); ++side) mesh.twins.push_back(rings.twin(side));
  return mesh;
}

bool no_vertex(int /*v*/) { return false; }

TEST(Doublets, TwoQuadsAroundAVertexBecomeOneUnlessItIsKept) {
  const JoinedQuads square = joined_by_vertices({{4, 0, 1, 2}, {4, 2, 3, 0}}, 5);
  const DissolvedQuads dissolved = without_doublets(square, no_vertex);
  EXPECT_THAT(dissolved.mesh.quads, testing::ElementsAre(Quad{3, 0, 1, 2}));
  EXPECT_THAT(dissolved.old_sides, testing::ElementsAre(6, 1, 2, 5));
  EXPECT_THAT(dissolved.old_vertices, testing::ElementsAre(0, 1, 2, 3));
  EXPECT_EQ(without_doublets(square, [](int v) { return v == 4; }).mesh.quads, square.quads);
}

TEST(Doublets, AQuadAroundASingletVanishesAndItsNeighboursJoin) {
  // The third quad lies in a slit between the other two, around vertex 6.
  JoinedQuads mesh{{{0, 1, 2, 3}, {2, 1, 4, 5}, {6, 2, 1, 2}}, {-1, 9, -1, -1, 10, -1, -1, -1, 11, 1, 4, 8}, 7};
  EXPECT_THAT(mesh.pinched_quads(), testing::Not(testing::IsEmpty()));
  const JoinedQuads mended = without_doublets(mesh, no_vertex).mesh;
  EXPECT_EQ(mended.vertex_count, 6);
  EXPECT_THAT(mended.twins, testing::ElementsAre(-1, 4, -1, -1, 1, -1, -1, -1));
  EXPECT_THAT(mended.pinched_quads(), testing::IsEmpty());
}

TEST(Doublets, APillowStaysAsNoQuadCouldReplaceIt) {
  const JoinedQuads pillow = joined_by_vertices({{0, 1, 2, 3}, {3, 2, 1, 0}}, 4);
  EXPECT_EQ(without_doublets(pillow, no_vertex).mesh.quads, pillow.quads);
}

}  // namespace
}  // namespace subfield
