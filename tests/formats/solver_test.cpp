#include <cmath>
#include <random>

#include "subfield/formats/solver/boundaries.h"
#include "subfield/formats/solver/spelling.h"
#include "support/checks.h"

namespace subfield {
namespace {

TEST(Spelling, ARealHasItsPointAndNoDigitTooMany) {
  EXPECT_EQ(real_in(16, 12), "12.");
  EXPECT_EQ(real_in(16, -1e-7), "-1.E-7");
  EXPECT_EQ(real_in(16, 0.1), "0.1");
}

TEST(Spelling, AnyRealFitsALargeFieldWithTenDigits) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(-30, 30);
  for (int i = 0; i < 2000; ++i) {
    const double value = any(random) * std::pow(10, any(random));
    const std::string text = real_in(16, value);
    EXPECT_LE(text.size(), 16U);
    EXPECT_NEAR(std::stod(text) / value, 1, 5e-10) << text;
  }
}

TEST(BoundarySets, TheLongestLoopAndItsLongestSidesComeFirst) {
  const std::vector<Vec3> nodes{{5, 5, 0}, {6, 5, 0}, {5, 6, 0}, {0, 0, 0}, {0, 1, 0}, {4, 1, 0}, {4, 0, 0}, {2, 0, 0}};
  const std::vector<VertexPair> edges{{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 6}, {6, 7}, {7, 3}};
  const std::vector<BoundarySet> loops = boundary_sets(edges, nodes);
  ASSERT_EQ(loops.size(), 2U);
  ASSERT_EQ(loops[0].sides.size(), 4U);
  EXPECT_EQ(loops[0].sides[0].name, "boundary_1_side_1");
  EXPECT_THAT(Deck::nodes_of(loops[0].sides[0]), testing::ElementsAre(3, 6, 7));
  EXPECT_THAT(Deck::nodes_of(loops[1]), testing::ElementsAre(0, 1, 2));
}

}  // namespace
}  // namespace subfield
