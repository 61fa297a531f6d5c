#include "run_stage.h"
#include "subfield/formats/check/invariants.h"

namespace subfield {
namespace {

class QuadStages : public StageTest {
 protected:
  Record grid_of(const Record& mesh, std::int64_t cells, const std::map<std::string, Value>& design = {}) {
    return run("quantization", {run("curl_reduction", {run("nrosy", {mesh}, design)})}, {{"cells", cells}});
  }

  Record map_of(const Record& grid) {
    return run("parameterization", {run("subdivision", {grid}, {{"levels", std::int64_t{1}}})});
  }

  static std::vector<std::string> broken_claims(const Record& record) {
    std::vector<std::string> broken;
    for (const Finding& finding : check_invariants(record).findings) {
      if (finding.verdict != Finding::Verdict::holds) broken.push_back(finding.what);
    }
    return broken;
  }
};

TEST_F(QuadStages, EachCellOfTheMapBecomesAQuad) {
  const Record map = map_of(grid_of(record_of(shapes::blob(2)), 500));
  EXPECT_LT(metric_of(map, "integer_error"), 1e-9);
  const Record quads = run("quadrangulation", {map});
  EXPECT_NEAR(metric_of(quads, "cells"), 500, 25);
  const auto count = static_cast<std::size_t>(metric_of(quads, "cells"));
  EXPECT_EQ(shape_of(quads, "/quads/faces"), (Shape{count, 4}));
  EXPECT_EQ(shape_of(quads, "/quads/vertices"), (Shape{count + 2, 3}));
  EXPECT_EQ(metric_of(quads, "irregular_vertices"), metric_of(quads, "singularities"));
  EXPECT_THAT(broken_claims(quads), testing::IsEmpty());
}

TEST_F(QuadStages, RelaxationMakesTheCornersRighter) {
  const Record map = map_of(grid_of(record_of(shapes::blob(2)), 500));
  const Record as_mapped = run("quadrangulation", {map}, {{"relax", false}});
  EXPECT_LT(metric_of(run("quadrangulation", {map}), "angle_deviation"), metric_of(as_mapped, "angle_deviation"));
}

TEST_F(QuadStages, WithASecondInputTheQuadsLieOnThat) {
  const Record mesh = record_of(shapes::blob(2));
  const Record map = map_of(grid_of(mesh, 3000));
  EXPECT_LT(2 * metric_of(run("quadrangulation", {map, mesh}), "distance_to_input"),
            metric_of(run("quadrangulation", {map}), "distance_to_input"));
}

TEST_F(QuadStages, ASubdividedFieldCanBeQuantizedToo) {
  const Record coarse = run("curl_reduction", {run("nrosy", {record_of(shapes::blob(1))})});
  const Record grid = run("quantization", {run("subdivision", {coarse}, {{"levels", std::int64_t{1}}})},
                          {{"cells", std::int64_t{300}}});
  EXPECT_THAT(broken_claims(run("quadrangulation", {map_of(grid)})), testing::IsEmpty());
}

TEST_F(QuadStages, QuantizationSaysWhenItNeedsMoreCells) {
  grid_of(run("creases", {record_of(shapes::box(1, 1, 1))}), 2, {{"align", "features"}});
  EXPECT_THAT(context.warnings, testing::ElementsAre(HasSubstr("the map has 6 cells, not 2")));
}

TEST_F(QuadStages, AMapThatWasNotQuantizedIsRefused) {
  const Record map = map_of(run("curl_reduction", {run("nrosy", {record_of(shapes::blob(1))})}));
  EXPECT_THAT(error_of([&] { run("quadrangulation", {map}); }), HasSubstr("integer-grid"));
}

TEST_F(QuadStages, CheckFindsForgedQuadsAndAForgedGrid) {
  const Record honest = run("quadrangulation", {map_of(grid_of(record_of(shapes::blob(1)), 200))});
  const QuadMesh quads = get_quads(honest);
  const auto claims_broken_by = [&](const QuadMesh& forgery) {
    Record forged = honest;
    put_quads(forged, forgery);
    return broken_claims(forged);
  };
  EXPECT_THAT(claims_broken_by({quads.vertices, Buffer<Quad>(quads.faces.begin() + 1, quads.faces.end())}),
              testing::Contains("the quads have the input's topology"));
  Buffer<Vec3> crossed(quads.vertices.begin(), quads.vertices.end());
  std::swap(crossed[quads.faces[0][0]], crossed[quads.faces[0][1]]);
  EXPECT_THAT(claims_broken_by({crossed, quads.faces}), testing::Contains("no quad is inverted"));

  const CornerUVs uv = get_uvs(honest, get_mesh(honest));
  Buffer<Complex> shifted(uv.begin(), uv.end());
  for (Complex& point : shifted) point += 1e-6;
  Record forged = honest;
  put_uvs(forged, std::move(shifted));
  EXPECT_THAT(broken_claims(forged), testing::Contains("the map is an integer-grid map"));
}

}  // namespace
}  // namespace subfield
