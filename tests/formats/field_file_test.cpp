#include "subfield/formats/field/field_file.h"

#include "subfield/formats/content.h"
#include "subfield/formats/field/expression.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/report/export_record.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

/// An unused vertex, a repeated face, then a quad and a triangle.
constexpr const char* untidy_obj =
    "v 9 9 9\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nf 3 6 4\nf 3 6 4\nf 2 3 4 5\n";

TEST(FieldFile, VectorsMatchingAndSingularitiesSurviveARoundTrip) {
  const Scratch scratch;
  const TriangleMesh mesh = shapes::keeping(shapes::blob(2), [](const Vec3& p) { return p.z() < 0.8; });
  const SourceMap same = SourceMap::identity(mesh.vertex_count(), mesh.face_count());
  const DirectionalField field = smoothest_rosy(mesh, {.n = 5});
  Record record;
  put_mesh(record, mesh);
  put_field(record, field);
  for (const std::string name : {"a.rawfield", "a.matching", "a.sings", "a.rosy"})
    EXPECT_THAT(export_record(record, scratch / name).loss, HasSubstr("cannot hold"));
  const DirectionalField back = read_field(scratch / "a.rawfield", mesh, same, scratch / "a.matching");
  EXPECT_TRUE(same_elements(field.vectors, back.vectors));
  EXPECT_TRUE(same_elements(field.matching, back.matching));
  EXPECT_EQ(read_singularities(scratch / "a.sings", 5, same), field.singularities);
  EXPECT_TRUE(read_field(scratch / "a.rosy", mesh, same).vector(7, 3).isApprox(field.vector(7, 3)));
}

TEST(FieldFile, NumbersAreThoseOfTheUsersFileWhateverWasRepaired) {
  const Scratch scratch;
  const auto [mesh, source, repairs] = import_mesh(scratch.write("a.obj", untidy_obj));
  const DirectionalField field = read_field(scratch.write("a.rawfield", "1 3\n1 0 0\n5 5 0\n0 2 0\n"), mesh, source);
  EXPECT_EQ(std::vector(field.vectors.begin(), field.vectors.end()),
            (std::vector<Vec3>{{1, 0, 0}, {0, 2, 0}, {0, 2, 0}}));
  const std::vector<Constraint> constraints = read_constraints(scratch.write("c.txt", "2 1 1 0 0.5\n"), mesh, source);
  ASSERT_EQ(constraints.size(), 2U);
  EXPECT_EQ(constraints[1].face, 2);
  EXPECT_EQ(constraints[1].weight, 0.5);
  EXPECT_EQ(read_singularities(scratch.write("s.txt", "5 -1"), 4, source), (std::vector<Singularity>{{4, -1}}));
}

TEST(FieldFile, ReadsDirectionalsLongerMatching) {
  const Scratch scratch;
  const std::filesystem::path matching = scratch.write(
      "a.matching", "2 5 2\n0 -1 0 1 -1\n0 -1 1 3 -1\n1 0 0 3 1\n-1 1 2 3 -1\n1 -1 0 2 -1\n0 1 2\n2 3 4\n");
  const std::filesystem::path vectors = scratch.write("a.rawfield", "2 2\n1 0 0 -1 0 0\n-1 0 0 1 0 0\n");
  EXPECT_EQ(read_field(vectors, shapes::plate(1), SourceMap::identity(4, 2), matching).matching[2], 1);
}

TEST(FieldFile, ErrorsNameTheFileTheLineAndTheCause) {
  const Scratch scratch;
  const BuiltMesh built = import_mesh(scratch.write("a.obj", untidy_obj));
  const auto field = [&](const std::string& bytes) {
    return error_of([&] { return read_field(scratch.write("a.rawfield", bytes), built.mesh, built.source); });
  };
  const auto constraints = [&](const std::string& bytes) {
    return error_of([&] { return read_constraints(scratch.write("c.txt", bytes), built.mesh, built.source); });
  };
  EXPECT_THAT(field("1 2\n1 0 0\n1 0 0\n"), HasSubstr("a.rawfield: the field has 2 faces, but the mesh has 3"));
  EXPECT_THAT(field("1 3\n1 0 0\n1 0 0\n"), HasSubstr("a.rawfield:3: the file ends after 2 of its 3 faces"));
  EXPECT_THAT(field("65 3\n"), HasSubstr("N is 65, but must be from 1 to 64"));
  EXPECT_THAT(constraints("# faces\n7 1 0 0\n"), HasSubstr("c.txt:2: there is no face 7"));
  EXPECT_THAT(constraints("0 0 0 1\n"), HasSubstr("c.txt:1: the vector is along the normal"));
}

TEST(Expression, KnowsPiAndRAndShowsWhereItFails) {
  const std::vector<Vec3> points{{3, 4, 0}, {0, 0, 0}};
  EXPECT_EQ(evaluate_expression("r + cos(pi)", points, "face"), Eigen::Vector2d(4, -1));
  EXPECT_THAT(error_of([&] { return evaluate_expression("1 / r", points, "face"); }),
              HasSubstr("not finite (inf) at face 1"));
  EXPECT_THAT(error_of([] { check_expression("x + w"); }), HasSubstr("position 4"));
  EXPECT_THAT(error_of([] { check_expression("0,5 * x"); }), HasSubstr("decimal comma"));
  EXPECT_THAT(error_of([] { check_expression("x = 1"); }), HasSubstr("compare with"));
}

}  // namespace
}  // namespace subfield
