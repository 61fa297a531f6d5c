#include <fmt/format.h>

#include "run_stage.h"
#include "subfield/formats/results/results.h"
#include "subfield/report/export_record.h"

namespace subfield {
namespace {

using testing::ElementsAre;

TEST_F(StageTest, ImportCountsAndTellsEachRepair) {
  scratch.write("job.obj", "v 9 9 9\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 2 3 4 5\n");
  const Record record = run("import", {});
  EXPECT_EQ(metric_of(record, "triangulated_polygons"), 1);
  EXPECT_EQ(metric_of(record, "boundary_loops"), 1);
  EXPECT_THAT(numbers_of(record, "/source/vertices"), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(context.notes, ElementsAre(HasSubstr("unused vertices dropped: 1")));
  run("subdivision", {record});
  EXPECT_THAT(context.notes, ElementsAre(HasSubstr("polygons were triangulated")));
  EXPECT_THAT(error_of([&] { return run("import", {}, {{"repair", false}}); }), HasSubstr("face 0 has 4 corners"));
}

TEST_F(StageTest, CageCarriesConstraintsToTheNearestFace) {
  const TriangleMesh dense = shapes::sphere(4);
  const Record cage = run("cage", {record_of(dense)}, {{"faces", 200}});
  EXPECT_EQ(metric_of(cage, "faces"), 200);
  EXPECT_LT(metric_of(cage, "rms"), metric_of(cage, "hausdorff"));
  scratch.write("c.txt", "4000 0 0 1");
  const TriangleMesh mesh = get_mesh(cage);
  const DirectionalField field = get_field(run("nrosy", {cage}, {{"constraints", "c.txt"}}), mesh);
  ASSERT_EQ(field.locks.size(), 1U);
  EXPECT_LT((mesh.barycentre(field.locks[0].face) - dense.barycentre(4000)).norm(), 0.35);
}

TEST_F(StageTest, ConstraintsThatClashAreToldByTheirLines) {
  scratch.write("c.txt", "3 1 0 0\n4 1 0 0\n# the same face again\n3 1 1 0\n");
  const Record mesh = record_of(shapes::plate(3));
  EXPECT_THAT(error_of([&] {
                return run("nrosy", {mesh}, {{"constraints", "c.txt"}});
              }),
              HasSubstr("c.txt: lines 1 and 4"));
}

TEST_F(StageTest, ConstraintsOnOneFaceAreAveraged) {
  // As directions of a cross, these lie 10 degrees to either side of the x axis.
  const Complex turn = std::polar(1.0, pi / 18);
  scratch.write("c.txt", fmt::format("3 {0} {1} 0\n3 {1} {0} 0\n", turn.real(), turn.imag()));
  const TriangleMesh mesh = shapes::plate(3);
  const DirectionalField rosy = get_field(run("nrosy", {record_of(mesh)}, {{"constraints", "c.txt"}}), mesh);
  ASSERT_EQ(rosy.locks.size(), 1U);
  EXPECT_TRUE(rosy.locks[0].direction.isApprox(Vec3::UnitX()));
  EXPECT_THAT(context.notes, testing::Contains(HasSubstr("averaged")));

  scratch.write("c.txt", "3 1 0 0\n3 1 1 0\n");
  const Record operators = run("operators", {record_of(mesh)}, {{"levels", 1}});
  EXPECT_TRUE(
      get_field(run("design", {operators}, {{"constraints", "c.txt"}}), mesh).vector(3, 0).isApprox(Vec3(1, 0.5, 0)));
}

TEST_F(StageTest, AConstraintByPositionStaysOnItsSideOfAThinWall) {
  const TriangleMesh wall = shapes::thickened(shapes::plate(8), 0.002);
  Surface above(shapes::mapped(wall, [](const Vec3& p) { return Vec3(p + Vec3(0, 0, 0.01)); }));
  above.input = wall;
  Record cage;
  put_surface(cage, above);
  scratch.write("c.txt", "0.3 0.55 0.05 1 1 0\n");
  const DirectionalField field = get_field(run("nrosy", {cage}, {{"constraints", "c.txt"}}), wall);
  ASSERT_EQ(field.locks.size(), 1U);
  EXPECT_EQ(wall.normal(field.locks[0].face), Vec3::UnitZ());
  EXPECT_LT((wall.barycentre(field.locks[0].face) - Vec3(0.3, 0.55, 0)).norm(), 0.1);
}

TEST_F(StageTest, TheCageOfASubdividedMeshKeepsTheNumbersOfTheFile) {
  const TriangleMesh file = shapes::sphere(2);
  export_record(record_of(file), scratch / "job.obj");
  const Record cage = run("cage", {run("subdivision", {run("import", {})}, {{"levels", 2}})}, {{"faces", 600}});
  const TriangleMesh mesh = get_mesh(cage);
  const SourceMap source = get_source(cage, mesh);
  ASSERT_EQ(std::ssize(source.face_to_mesh), file.face_count());
  const double edge = file.edge(0).norm();
  for (int f = 0; f < file.face_count(); ++f)
    EXPECT_LT((mesh.barycentre(source.face_to_mesh[f]) - file.barycentre(f)).norm(), edge);
  for (int v = 0; v < mesh.vertex_count(); ++v)
    EXPECT_LT((file.position(source.vertices[v]) - mesh.position(v)).norm(), 1.5 * edge);
}

TEST_F(StageTest, NrosyAdvisesACageForThinTriangles) {
  Record thin = record_of(shapes::globe(100, 4));
  thin.set_text("stage_type", "import");
  EXPECT_EQ(shape_of(run("nrosy", {thin}, {{"n", 6}}), "/field/vectors"), (Shape{600, 6, 3}));
  EXPECT_THAT(context.notes, ElementsAre(HasSubstr("would gain from a cage")));
}

TEST_F(StageTest, AConstantImportedFieldOnAPlaneComesOutAsItWentIn) {
  scratch.write("a.rawfield", "4 2\n2 1 0 -1 3 0 -2 -1 0 1 -3 0\n2 1 0 -1 3 0 -2 -1 0 1 -3 0\n");
  const Record field = run("import_field", {record_of(shapes::plate(1))}, {{"path", "a.rawfield"}});
  const Record map = run("parameterization", {run("subdivision", {run("curl_reduction", {field})})});
  const std::vector<double> given = numbers_of(field, "/field/vectors");
  const std::vector<double> result = numbers_of(map, "/field/vectors");
  ASSERT_EQ(result.size(), 64 * given.size());
  for (std::size_t i = 0; i < result.size(); ++i) ASSERT_NEAR(result[i], given[i % 12], 1e-12);
}

TEST_F(StageTest, CurlReductionTakesALineField) {
  EXPECT_LT(metric_of(run("curl_reduction", {run("nrosy", {record_of(shapes::blob(1))}, {{"n", 2}})}), "curl_max"),
            1e-12);
}

TEST_F(StageTest, SubdivisionStoresExplicitOperatorsOnlyOnRequestAndTheyGiveItsField) {
  const Record rosy = run("nrosy", {record_of(shapes::blob(0))});
  const Record by_default = run("subdivision", {rosy});
  EXPECT_TRUE(by_default.has("/operators/factors/level_3/S") && !by_default.has("/operators/S_gamma"));
  EXPECT_FALSE(run("subdivision", {rosy}, {{"store_operators", false}}).has("/operators"));
  const Record fine = run("subdivision", {rosy}, {{"levels", 2}, {"store_operators", true}});
  const auto vectors = [](const Record& record) {
    const std::vector<double> values = numbers_of(record, "/field/vectors");
    return Eigen::VectorXd(Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values)));
  };
  EXPECT_TRUE(vectors(fine).isApprox(
      get_matrix(fine, "/operators/P_inv") *
          (get_matrix(fine, "/operators/S_gamma") * (get_matrix(fine, "/operators/P") * vectors(rosy))),
      1e-13));
}

TEST_F(StageTest, ParameterizationWarnsOfAMapThatIsNotValid) {
  const Record map = run("parameterization", {run("nrosy", {record_of(shapes::blob(1))}, {{"n", 1}})});
  EXPECT_GT(metric_of(map, "wrong_cones"), 0);
  EXPECT_THAT(context.warnings, ElementsAre(AllOf(HasSubstr("not locally injective"), HasSubstr("topology"))));
}

TEST_F(StageTest, ExportListsItsFilesAndSaysWhatIsLost) {
  const Record map = run("parameterization", {run("nrosy", {record_of(shapes::plate(2))})});
  run("export", {map}, {{"path", "deep/a b.obj"}});
  EXPECT_THAT(context.files,
              ElementsAre(scratch / "deep/a b.obj", scratch / "deep/a_b.mtl", scratch / "deep/a_b_checker.png"));
  run("export", {map}, {{"path", "a.stl"}});
  EXPECT_THAT(context.warnings, ElementsAre(HasSubstr("the UV parameterization")));
  EXPECT_THAT(error_of([&] {
                return run("export", {record_of(shapes::plate(2))}, {{"path", "a.rawfield"}});
              }),
              HasSubstr("there is no field"));
}

TEST_F(StageTest, ReportGivesItsVerdictFirst) {
  for (const int n : {1, 4}) {
    const Record field = run("curl_reduction", {run("nrosy", {record_of(shapes::blob(1))}, {{"n", n}})});
    EXPECT_EQ(metric_of(run("report", {field, run("parameterization", {field})}), "valid"), n == 4);
    const std::string page = read_file(scratch / "report.html");
    ASSERT_THAT(page, HasSubstr("<img"));
    EXPECT_LT(page.find(n == 4 ? "Valid: " : "Not valid: "), page.find("<img"));
  }
}

}  // namespace
}  // namespace subfield
