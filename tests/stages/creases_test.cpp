#include "subfield/geometry/mesh/creases.h"

#include "run_stage.h"
#include "subfield/formats/check/invariants.h"

namespace subfield {
namespace {

using CreasesStage = StageTest;

TEST_F(CreasesStage, StoresWhatTheAnglesGiveAndNothingIfThereIsNone) {
  const Record box = run("creases", {record_of(shapes::box(1, 2, 3))});
  EXPECT_EQ(shape_of(box, "/mesh/creases"), (Shape{12, 2}));
  EXPECT_EQ(shape_of(box, "/mesh/corners"), Shape{8});
  EXPECT_DOUBLE_EQ(metric_of(box, "crease_length"), 24);
  const Record none = run("creases", {box}, {{"angle", 180.0}});
  EXPECT_FALSE(none.has("/mesh/creases") || none.has("/mesh/corners"));
}

TEST_F(CreasesStage, AddsTheCornersOfAFileToThoseItFindsAndNamesABadRow) {
  const Record sheet = record_of(shapes::plate(4));
  scratch.write("good.txt", "# a crease and a corner\n6 7\n7 8\n18\n");
  const Features features = get_features(run("creases", {sheet}, {{"path", "good.txt"}}));
  EXPECT_EQ(features.creases.size(), 2);
  EXPECT_THAT(features.corners, testing::ElementsAre(0, 4, 6, 8, 18, 20, 24));  // With those of the plate.
  const auto refusal_of = [&](const std::string& rows) {
    scratch.write("bad.txt", rows);
    return error_of([&] { run("creases", {sheet}, {{"path", "bad.txt"}}); });
  };
  EXPECT_THAT(refusal_of("6 7\n6 8\n"), HasSubstr("bad.txt:2: no edge joins vertices 6 and 8"));
  EXPECT_THAT(refusal_of("25\n"), HasSubstr("bad.txt:1: there is no vertex 25"));
  EXPECT_THAT(refusal_of("1 2 3\n"), HasSubstr("bad.txt:1"));
}

TEST_F(CreasesStage, ItsCreasesPassThroughEveryLaterStage) {
  Record record = run("creases", {record_of(shapes::box(1, 2, 3))});
  record = run("cage", {record}, {{"faces", std::int64_t{200}}});
  const std::size_t creases = shape_of(record, "/mesh/creases")[0];
  record = run("curl_reduction", {run("nrosy", {record}, {{"align", "features"}})});
  EXPECT_EQ(shape_of(run("operators", {record}, {{"levels", std::int64_t{1}}}), "/mesh/creases")[0], creases);
  record = run("parameterization", {run("subdivision", {record}, {{"levels", std::int64_t{2}}})});
  EXPECT_THAT(context.warnings, testing::IsEmpty());
  EXPECT_EQ(shape_of(record, "/mesh/creases")[0], 4 * creases);
  EXPECT_EQ(shape_of(record, "/mesh/corners"), Shape{8});
  EXPECT_LT(metric_of(record, "distance_to_input"), 1e-14);
  EXPECT_NEAR(metric_of(record, "distortion_median"), 1, 1e-6);
}

TEST_F(CreasesStage, CheckRecomputesTheFiguresOfUsability) {
  const Record field = run("curl_reduction", {run("nrosy", {record_of(shapes::blob(1))})});
  const Record honest = run("parameterization", {run("subdivision", {field})});
  for (const std::string name : {"distortion_median", "folded_faces", "distance_to_input"}) {
    Record forged = honest;
    forged.set_metric(name, metric_of(honest, name) + 0.01, "");
    std::vector<std::string> broken;
    for (const Finding& finding : check_invariants(forged).findings) {
      if (finding.verdict != Finding::Verdict::holds) broken.push_back(finding.what);
    }
    EXPECT_THAT(broken, testing::ElementsAre(name + " is as stored"));
  }
}

}  // namespace
}  // namespace subfield
