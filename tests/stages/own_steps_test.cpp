#include "run_stage.h"
#include "subfield/formats/io/program.h"
#include "subfield/formats/results/operators.h"
#include "subfield/geometry/rosy/rosy.h"
#include "subfield/stages/support/foreign_result.h"

namespace subfield {
namespace {

TEST_F(StageTest, StreamlinesGetDenserWithAFinerSpacing) {
  const Record rosy = run("nrosy", {record_of(shapes::blob(2))});
  const double coarse_points = metric_of(run("streamlines", {rosy}, {{"spacing", 0.08}}), "points");
  const Record fine = run("streamlines", {rosy}, {{"spacing", 0.04}});
  EXPECT_NEAR(metric_of(fine, "points") / coarse_points, 2, 0.4);
  EXPECT_EQ(metric_of(fine, "lines"), get_streamlines(fine, get_mesh(fine)).count());
}

TEST_F(StageTest, StreamlinesWarnIfThereAreNone) {
  run("streamlines", {run("formula", {record_of(shapes::sphere(1))}, {{"vector", Words{"0", "0", "0"}}})});
  EXPECT_THAT(context.warnings, testing::ElementsAre(HasSubstr("there is no streamline")));
}

TEST_F(StageTest, ScriptRecomputesWhatItsProgramHasCopied) {
  Record rosy = run("nrosy", {record_of(shapes::blob(1))});
  const double curl = metric_of(rosy, "curl_max");
  rosy.set_metric("curl_max", 0, "Stale");
  const Record copy = run("script", {rosy}, {{"command", Words{"cp", "{input}", "{output}"}}});
  EXPECT_EQ(metric_of(copy, "curl_max"), curl);
  EXPECT_FALSE(copy.metric("energy").has_value());
  EXPECT_THAT(operator_names(copy), testing::ElementsAre("curl"));
}

TEST_F(StageTest, AForeignFieldGetsItsOwnMatchingAndKeepsItsOperators) {
  const TriangleMesh mesh = shapes::blob(1);
  const DirectionalField six = smoothest_rosy(mesh, {.n = 6});
  Record written;
  put_vectors(written, "/field/vectors", six.vectors, {mesh.faces().size(), 6, 3}, "");
  put_operator(written, "curl", SparseMatrix(Eigen::MatrixXd::Ones(2, 2).sparseView()), "");
  context.inputs = {run("nrosy", {record_of(mesh)})};
  const Record adopted = adopt_result(context, written, {.field = true});
  EXPECT_TRUE(same_elements(get_field(adopted, mesh).matching, six.matching));
  EXPECT_THAT(operator_names(adopted), testing::ElementsAre("curl", "own/curl"));
}

TEST(Program, GivesItsLinesAndTheCauseOfItsEnd) {
  Words lines;
  const auto run = [&](const Words& command) {
    return error_of([&] { run_program(command, {}, [&](const std::string& line) { lines.push_back(line); }); });
  };
  EXPECT_THAT(run({"sh", "-c", "echo one; printf two >&2; exit 4"}), HasSubstr("status 4, after it printed: two"));
  EXPECT_THAT(lines, testing::ElementsAre("one", "two"));
  EXPECT_THAT(run({"no-such-program"}), HasSubstr("cannot be started"));
}

}  // namespace
}  // namespace subfield
