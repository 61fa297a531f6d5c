#include "subfield/geometry/integrability/remedies.h"

#include "subfield/geometry/integrability/barrier_schedule.h"
#include "subfield/geometry/rosy/rosy.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

/// A plate with a pair of singularities. A face beside one of them is said to be flipped, and has a lock of each kind;
/// so has a face far away.
class Remedies : public testing::Test {
 protected:
  Remedies() {
    for (const int f : {flipped, far_face}) {
      for (const Lock::Kind kind : {Lock::Kind::vector, Lock::Kind::edge})
        input.locks.push_back({f, input.vector(f, 0), kind});
    }
  }

  MapProblem after_failure(int failures) const {
    MapProblem problem(mesh, input);
    give_way(problem, {.flipped_faces = {flipped}, .wrong_cones = {}}, failures);
    return problem;
  }

  static std::vector<Lock::Kind> kinds_on(const MapProblem& problem, int f) {
    std::vector<Lock::Kind> kinds;
    for (const Lock& lock : problem.field.locks) {
      if (lock.face == f) kinds.push_back(lock.kind);
    }
    return kinds;
  }

  const std::vector<Singularity> dipole{{218, 1}, {220, -1}};
  const TriangleMesh mesh = shapes::plate(20);
  const int flipped = face_of(mesh.outgoing(218));
  const int far_face = 0;
  DirectionalField input = smoothest_rosy(mesh, {.singularities = dipole});
};

TEST_F(Remedies, FirstKeepEverySingularityAndEveryLine) {
  for (const int failures : {1, 2}) {
    const MapProblem problem = after_failure(failures);
    EXPECT_NEAR(problem.weights[flipped], 4, 1e-12);
    EXPECT_EQ(problem.roundness[flipped], 0.25);
    EXPECT_EQ(kinds_on(problem, flipped), (std::vector{Lock::Kind::vector, Lock::Kind::isoline}));
    EXPECT_EQ(problem.field.singularities, dipole);
  }
}

TEST_F(Remedies, ReleaseAnEdgeBeforeTheyMoveASingularity) {
  for (const int failures : {3, 4}) {
    const MapProblem problem = after_failure(failures);
    EXPECT_EQ(kinds_on(problem, flipped), std::vector{Lock::Kind::vector});
    EXPECT_EQ(problem.field.singularities, dipole);
  }
  input.locks.clear();
  EXPECT_THAT(after_failure(3).field.singularities, testing::IsEmpty());
}

TEST_F(Remedies, ReleaseAHardConstraintLast) {
  EXPECT_THAT(after_failure(5).field.singularities, testing::IsEmpty());
  EXPECT_EQ(kinds_on(after_failure(5), flipped), std::vector{Lock::Kind::vector});
  EXPECT_THAT(kinds_on(after_failure(6), flipped), testing::IsEmpty());
}

TEST_F(Remedies, LeaveWhatIsFarFromTheDefects) {
  const MapProblem problem = after_failure(11);
  EXPECT_NEAR(problem.weights[far_face], 1, 1e-12);
  EXPECT_EQ(problem.roundness[far_face], 0);
  EXPECT_EQ(kinds_on(problem, far_face), (std::vector{Lock::Kind::vector, Lock::Kind::edge}));
  EXPECT_TRUE(problem.field.vector(far_face, 0).isApprox(input.vector(far_face, 0)));
}

TEST(BarrierSchedule, ShrinksTheWorstChiAsTheEnergyFellAndClosesOnceNoFaceIsFlipped) {
  EXPECT_TRUE(BarrierSchedule(0.01, 0.5).is_closed());
  BarrierSchedule barrier(-1, 0.5);
  const auto chi = [&] { return regularized_determinant(-0.2, barrier.epsilon()); };
  for (const auto& [energy_ratio, chi_ratio] : {std::pair{0.1, 0.1}, {0.99, 0.5}}) {
    const double before = chi();
    barrier.tighten(-0.2, energy_ratio);
    EXPECT_NEAR(chi() / before, chi_ratio, 1e-12);
    EXPECT_FALSE(barrier.is_closed());
  }
  barrier.tighten(0.2, 0.9);
  EXPECT_TRUE(barrier.is_closed());
}

}  // namespace
}  // namespace subfield
