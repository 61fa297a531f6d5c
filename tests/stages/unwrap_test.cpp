#include "run_stage.h"
#include "subfield/formats/check/invariants.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/nearest_point.h"

namespace subfield {
namespace {

class UnwrapStages : public StageTest {
 protected:
  Record decimated(const TriangleMesh& mesh, std::int64_t faces) {
    return run("decimation", {record_of(mesh)}, {{"faces", faces}});
  }

  Record map_on_original(const Record& field, const Record& coarse) {
    Record map = run("parameterization", {run("prolongation", {field, coarse})});
    for (const Finding& finding : check_invariants(map).findings)
      EXPECT_EQ(finding.verdict, Finding::Verdict::holds) << finding.what;
    return map;
  }
};

TEST_F(UnwrapStages, ADecimationLeadsBackFromItsFile) {
  const TriangleMesh mesh = shapes::blob(3);
  write_record(scratch / "coarse.h5", decimated(mesh, 300));
  const Record coarse = read_record(scratch / "coarse.h5");
  EXPECT_EQ(metric_of(coarse, "faces"), 300);
  EXPECT_EQ(shape_of(coarse, "/decimation/collapses"), (Shape{490, 4}));
  const Record map = map_on_original(run("field_choice", {coarse}), coarse);
  EXPECT_TRUE(same_elements(get_mesh(map).faces(), mesh.faces()));
  EXPECT_TRUE(same_elements(get_mesh(map).positions(), mesh.positions()));
  EXPECT_EQ(metric_of(map, "distance_to_input"), 0);
  EXPECT_TRUE(get_surface(map).is_unwrapped);
  EXPECT_FALSE(get_surface(map).is_decimated());
}

TEST_F(UnwrapStages, EachFaceOfTheFileHasACoarseFaceNearIt) {
  const TriangleMesh mesh = shapes::blob(4);
  const Record record = decimated(mesh, 500);
  const TriangleMesh coarse = get_mesh(record);
  const SourceMap source = get_source(record, coarse);
  ASSERT_EQ(std::ssize(source.face_to_mesh), mesh.face_count());
  const NearestPoint on_coarse(coarse);
  for (int f = 0; f < mesh.face_count(); ++f) {
    const double distance = std::sqrt(on_coarse.hit_on(source.face_to_mesh[f], mesh.barycentre(f)).squared_distance);
    EXPECT_NEAR(distance, std::sqrt(on_coarse.find(mesh.barycentre(f)).squared_distance),
                0.1 * mean_edge_length(coarse));
  }
}

TEST_F(UnwrapStages, NoStageSplitsTheFacesOfADecimation) {
  const TriangleMesh rod = tag_creases(shapes::cylinder(1, 2, 24));
  const std::map<std::string, Value> for_quads{{"align", Words{"quads"}}};
  EXPECT_GT(get_mesh(run("nrosy", {record_of(rod)}, for_quads)).face_count(), rod.face_count());
  EXPECT_EQ(get_mesh(run("nrosy", {decimated(rod, 1000)}, for_quads)).face_count(), rod.face_count());
}

TEST_F(UnwrapStages, TheUsualStagesGiveAnIntegerGridMapOnTheOriginal) {
  const Record coarse = decimated(shapes::blob(4), 600);
  const Record integrable = run("curl_reduction", {run("nrosy", {coarse})});
  const Record map = map_on_original(run("quantization", {integrable}, {{"cells", std::int64_t{400}}}), coarse);
  EXPECT_EQ(metric_of(map, "faces"), 5120);
  EXPECT_NEAR(metric_of(map, "cells"), 400, 20);
  EXPECT_LT(metric_of(map, "integer_error"), 1e-9);
}

TEST_F(UnwrapStages, AConstraintHoldsOnTheFaceOfTheFile) {
  const TriangleMesh mesh = shapes::blob(4);
  const Record coarse = decimated(mesh, 600);
  scratch.write("steer.txt", "4321 1 2 3\n");
  const std::map<std::string, Value> steered{{"constraints", "steer.txt"}};
  const DirectionalField field =
      get_field(run("prolongation", {run("field_choice", {coarse}, steered), coarse}, steered), mesh);
  ASSERT_EQ(field.locks.size(), 1);
  EXPECT_EQ(field.locks[0].face, 4321);
  EXPECT_LT(lock_error(field), lock_tolerance);

  run("prolongation", {run("field_choice", {coarse}, steered), coarse});
  EXPECT_THAT(context.notes, testing::ElementsAre(HasSubstr("give this stage their file too")));
}

TEST_F(UnwrapStages, ProlongationRefusesAFieldOnAnotherMesh) {
  const Record coarse = decimated(shapes::blob(3), 300);
  const Record field = run("field_choice", {decimated(shapes::blob(3), 400)});
  EXPECT_THAT(error_of([&] {
                run("prolongation", {field, coarse});
              }),
              HasSubstr("400 faces, which is not the decimation's"));
}

}  // namespace
}  // namespace subfield
