#include "run_stage.h"

namespace subfield {
namespace {

TEST_F(StageTest, FormulaProjectsToTheFaces) {
  const Record record = run("formula", {record_of(shapes::plate(1))}, {{"vector", Words{"3 * x", "2", "7"}}});
  EXPECT_THAT(numbers_of(record, "/field/vectors"),
              testing::Pointwise(testing::DoubleEq(), {2.0, 2.0, 0.0, 1.0, 2.0, 0.0}));
  EXPECT_THAT(error_of([&] {
                return run("formula", {record}, {{"vector", Words{"x", "y"}}});
              }),
              HasSubstr("three expressions"));
}

TEST_F(StageTest, OperatorsAreRestrictedFromTheStoredFineOnes) {
  const Record record =
      run("operators", {record_of(shapes::perforated_plate(1))}, {{"levels", 2}, {"store_fine", true}});
  for (const std::string space : {"V", "E", "gamma"}) {
    const Eigen::MatrixXd s = get_matrix(record, "/operators/subdivision/S_" + space);
    const Eigen::MatrixXd restricted = get_matrix(record, "/operators/restricted/M_" + space);
    EXPECT_TRUE(restricted.isApprox(s.transpose() * get_matrix(record, "/operators/fine/M_" + space) * s, 1e-13));
  }
}

TEST_F(StageTest, HodgeSplitsARosyWithStoredOrOwnBranchedOperators) {
  const Record mesh = record_of(shapes::blob(1));
  const Record rosy = run("nrosy", {mesh});
  const Record stored = run("hodge", {rosy, run("operators", {rosy}, {{"levels", 1}})});
  EXPECT_EQ(shape_of(stored, "/hodge/harmonic"), (Shape{80, 4, 3}));
  EXPECT_LT(metric_of(stored, "orthogonality_error"), 1e-12);
  EXPECT_EQ(numbers_of(stored, "/hodge/exact"),
            numbers_of(run("hodge", {rosy, run("operators", {mesh}, {{"levels", 1}})}), "/hodge/exact"));
  EXPECT_THAT(error_of([&] {
                return run("hodge", {rosy, run("operators", {record_of(shapes::sphere(1))})});
              }),
              HasSubstr("different meshes"));
}

TEST_F(StageTest, SpectrumOfASquareHasItsNeumannAndDirichletValues) {
  const Record record =
      run("spectrum", {run("operators", {record_of(shapes::plate(20))}, {{"levels", 0}})}, {{"count", 3}});
  EXPECT_THAT(numbers_of(record, "/spectrum/exact/values"),
              testing::Pointwise(testing::DoubleNear(0.1), {pi * pi, pi * pi, 2 * pi * pi}));
  EXPECT_THAT(numbers_of(record, "/spectrum/coexact/values"),
              testing::Pointwise(testing::DoubleNear(0.3), {2 * pi * pi, 5 * pi * pi, 5 * pi * pi}));
}

TEST_F(StageTest, ConvergenceStoresErrorsThatFall) {
  const Record record = run(
      "convergence", {run("formula", {record_of(shapes::plate(4))}, {{"vector", Words{"x * y", "sin(3 * x)", "0"}}})});
  const std::vector<double> errors = numbers_of(record, "/convergence/projection/shm/l2");
  ASSERT_EQ(errors.size(), 3U);
  EXPECT_LT(errors[2], errors[0] / 4);
}

TEST_F(StageTest, DesignFeedsHodgeAndAdvection) {
  scratch.write("c.txt", "0 1 1 0\n30 0 1 1 5\n");
  const Record operators = run("operators", {record_of(shapes::torus(8, 5))}, {{"levels", 2}});
  const Record field = run("design", {operators}, {{"constraints", "c.txt"}});
  EXPECT_LT(metric_of(field, "constraint_error"), 1e-10);
  EXPECT_EQ(metric_of(run("hodge", {field, operators}), "harmonic_dimension"), 2);
  EXPECT_EQ(shape_of(run("advection", {field, operators}, {{"initial", "x"}, {"steps", 4}}), "/advection/values"),
            (Shape{5, 640}));
}

TEST_F(StageTest, AdvectionWarnsOfAFlowThatItsBasisCannotResolve) {
  const Record mesh = record_of(shapes::blob(1));
  const Record operators = run("operators", {mesh}, {{"levels", 1}});
  const Record field = run("formula", {mesh}, {{"vector", Words{"sin(5 * y)", "sin(5 * z)", "sin(5 * x)"}}});
  EXPECT_LT(metric_of(run("advection", {field, operators}, {{"initial", "x"}, {"time", 0.1}}), "overshoot"), 0.1);
  EXPECT_LT(metric_of(run("advection", {field, operators}, {{"initial", "3"}}), "overshoot"), 0.1);
  EXPECT_THAT(context.warnings, testing::IsEmpty());
  run("advection", {field, operators}, {{"initial", "x"}, {"time", 30.0}});
  EXPECT_THAT(context.warnings, testing::ElementsAre(HasSubstr("cannot resolve this flow")));
}

TEST_F(StageTest, EmdTakesAFileOrAnExpression) {
  const TriangleMesh mesh = shapes::sphere(1);
  std::string values;
  for (const Vec3& p : mesh.positions()) values += std::to_string(2 + p.x()) + "\n";
  scratch.write("density.txt", values);
  const Record operators = run("operators", {record_of(mesh)}, {{"levels", 2}});
  const auto distance = [&](const std::string& source) {
    return metric_of(run("emd", {operators}, {{"source", source}, {"target", "2 - x"}}), "distance");
  };
  EXPECT_NEAR(distance("density.txt"), distance("2 + x"), 1e-5);
  EXPECT_THAT(error_of([&] { return distance("missing.txt"); }),
              HasSubstr("not the name of a file, nor an expression"));
}

}  // namespace
}  // namespace subfield
