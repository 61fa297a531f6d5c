#include "samples.h"
#include "subfield/formats/attributes/materials.h"
#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/formats/content.h"
#include "subfield/formats/io/files.h"
#include "subfield/formats/mesh/mesh_file.h"
#include "subfield/report/export_record.h"
#include "support/checks.h"

namespace subfield {
namespace {

using testing::ElementsAre;

class Attributes : public testing::Test {
 protected:
  Record dressed() const {
    scratch.write("dressed.mtl", dressed_mtl);
    scratch.write("old wood.png", png);
    return import_record(scratch.write("dressed.obj", dressed_obj)).record;
  }

  Record read(const std::string& name, const std::string& text) const {
    return import_record(scratch.write(name, text)).record;
  }

  /// Through a file of this name, in a folder of its own.
  Record through(const Record& record, const std::string& name, const ExportOptions& options = {}) {
    create_directories(scratch / name);
    loss = export_record(record, scratch / name / name, options).loss;
    return import_record(scratch / name / name).record;
  }

  /// At each corner, wherever the attribute lives.
  static std::vector<double> at_corners(const Record& record, const std::string& name) {
    PolygonMesh mesh(get_mesh(record), get_attributes(record));
    const CornerTable values = mesh.take_for_corners(name, 1, 4).value();
    std::vector<double> numbers;
    for (int corner = 0; corner < mesh.corner_count(); ++corner) {
      for (std::size_t c = 0; c < width_of(values.table); ++c)
        numbers.push_back(entry(values.table, mesh.row_at(values, corner), c));
    }
    return numbers;
  }

  const std::string png = "\x89PNG\r\n\x1A\n and so on";
  Scratch scratch;
  std::string loss;
};

TEST_F(Attributes, AnObjFileGivesAllThatItHolds) {
  const Record record = dressed();
  EXPECT_THAT(at_corners(record, "uv"),
              ElementsAre(0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1, 0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1));
  EXPECT_THAT(record.series("/attributes/face/material"), ElementsAre(0, 0, 1, 1));
  EXPECT_EQ(record.series("/attributes/vertex/color")[9], 0.5);
  const MeshAttributes attributes = get_attributes(record);
  EXPECT_THAT(attributes.labels.at("material"), ElementsAre("Material #1", "plain"));
  EXPECT_THAT(attributes.labels.at("group"), ElementsAre("left part", "right"));
  EXPECT_EQ(attributes.library, dressed_mtl);
  EXPECT_TRUE(same_elements(attributes.textures.at("old wood.png"), png));
}

TEST_F(Attributes, AreFoundInAFolderThatWasGzipped) {
  scratch.write("dressed.mtl.gz", gzipped(dressed_mtl));
  scratch.write("old wood.png.gz", gzipped(png));
  EXPECT_TRUE(same_elements(get_attributes(read("a.obj.gz", gzipped(dressed_obj))).textures.at("old wood.png"), png));
}

TEST_F(Attributes, SurviveEachFormatThatHoldsThem) {
  const Record record = dressed();
  for (const std::string name : {"a.h5", "a.obj", "a.ply", "a.glb", "a.gltf"}) {
    SCOPED_TRACE(name);
    const Record back = through(record, name);
    EXPECT_EQ(get_mesh(back).vertex_count(), 6);
    for (const char* attribute : {"normal", "material", "group", "object"})
      EXPECT_THAT(at_corners(back, attribute),
                  testing::Pointwise(testing::DoubleNear(name[2] == 'g' ? 1e-7 : 0), at_corners(record, attribute)));
    // PLY cannot scale a texture, so the UVs of the faces that have one are scaled.
    std::vector<double> uv = at_corners(record, "uv");
    for (int i = 0; i < 12 && name == "a.ply"; ++i) uv[i] *= 2;
    EXPECT_EQ(at_corners(back, "uv"), uv);
    // The fourth vertex is half grey: in bytes in PLY, and in linear light in glTF.
    EXPECT_NEAR(at_corners(back, "color")[15], name == "a.ply" ? 128 : name[2] == 'g' ? 0.21404114 : 0.5, 1e-7);
    EXPECT_EQ(get_attributes(back).labels.at("material"), get_attributes(record).labels.at("material"));
    EXPECT_TRUE(same_elements(get_attributes(back).textures.at("old wood.png"), png));
    EXPECT_EQ(loss.empty(), name == "a.h5" || name == "a.obj") << loss;
  }
  EXPECT_THAT(get_attributes(through(record, "a.glb")).library,
              HasSubstr("map_Kd -s 2 2 1 -o 0 0 0 -clamp on old wood.png"));
}

TEST_F(Attributes, WhatAFormatCannotHoldIsNamed) {
  const Record record = dressed();
  EXPECT_EQ(at_corners(through(record, "a.off"), "color"), at_corners(record, "color"));
  for (const char* part : {"the UVs", "the normals", "the materials", "the groups", "the textures"})
    EXPECT_THAT(loss, HasSubstr(part));
  EXPECT_THAT(get_attributes(through(record, "a.stl")).labels.at("group"), ElementsAre("left part", "right"));
  EXPECT_THAT(loss, HasSubstr("the colours"));
  EXPECT_THAT(import_record(scratch.write("l.obj", "mtllib gone.mtl\nl 1 2\n" + square_texts().at(".obj"))).notes,
              ElementsAre(HasSubstr("\"gone.mtl\" is missing"), "not kept: the lines (l)"));
}

TEST_F(Attributes, APlyKeepsItsOwnNamesAndTypes) {
  const Record back = through(through(read("strip.ply", strip_ply), "a.h5"), "a.ply");
  EXPECT_THAT(read_file(scratch / "a.ply/a.ply"),
              HasSubstr("property uchar red\nproperty uchar green\nproperty uchar blue\nproperty int64 id\nproperty "
                        "list uchar short pair\n"));
  EXPECT_EQ(back.datasets.at("/attributes/vertex/id").as<std::int64_t>()[0], 9007199254740993);
  EXPECT_THAT(back.series("/attributes/vertex/pair"), ElementsAre(1, 2, 3, 4, 5, 6, 7, 8));
  EXPECT_EQ(loss, "");
}

TEST_F(Attributes, APlysOwnListOfUvsStaysWithItsTextures) {
  for (const char* name : {"a.png", "b.png"}) scratch.write(name, png + name);
  const Record record = read(
      "wedges.ply",
      "ply\nformat ascii 1.0\ncomment TextureFile a.png\ncomment TextureFile b.png\nelement vertex 4\n"
      "property float x\nproperty float y\nproperty float z\nelement face 2\nproperty list uchar int vertex_indices\n"
      "property list uchar double texcoord\nproperty int texnumber\nend_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n"
      "3 0 1 2 6 0 0 1 0 0 1 1\n3 1 3 2 6 0.5 0 1 1 0 0.5 0\n");
  const Record back = through(record, "out.ply");
  EXPECT_THAT(read_file(scratch / "out.ply/out.ply"),
              testing::AllOf(HasSubstr("comment TextureFile a.png\ncomment TextureFile b.png\nelement vertex 4\n"),
                             HasSubstr("property list uchar float texcoord\nproperty int texnumber\nend_header")));
  EXPECT_EQ(at_corners(back, "uv"), at_corners(record, "uv"));
  EXPECT_THAT(back.series("/attributes/face/material"), ElementsAre(1, 0));
  EXPECT_EQ(loss, "");
}

TEST_F(Attributes, ZBrushsColoursAreReadFromItsComments) {
  const std::string square = square_texts().at(".obj");
  const Record record =
      read("z.obj", square + "#MRGB ffc83c1eff000001\r\n#MRGB ff00000280000003\n# End of MRGB block\n");
  EXPECT_THAT(record.series("/attributes/vertex/color"), ElementsAre(200, 60, 30, 0, 0, 1, 0, 0, 2, 0, 0, 3));
  EXPECT_THAT(record.series("/attributes/vertex/mask"), ElementsAre(255, 255, 255, 128));
  EXPECT_THAT(import_record(scratch.write("z.obj", square + "#MRGB ffc83c1e\n")).notes,
              ElementsAre(HasSubstr("#MRGB")));
}

TEST(Materials, ATexturesOptionsMayStandOnEitherSideOfItsName) {
  const auto rewritten = [](const std::string& value) {
    return format_mtl(parse_mtl("newmtl m\nbump " + value)).substr(14);
  };
  EXPECT_EQ(rewritten("old wood.png -bm 0.5 -s 2 -3"), "-bm 0.5 -s 2 -3 old wood.png\n");
  EXPECT_EQ(rewritten("-clamp on \"a b.png\" -bm -1"), "-clamp on -bm -1 a b.png\n");
  for (const std::string name : {"oak - old.png", "oak -s old.png", "oak -dark 2"})
    EXPECT_EQ(parse_mtl("newmtl m\nbump " + name)[0].statements[0].value, name);
}

TEST_F(Attributes, PolygonsAreWrittenAsTheyWere) {
  // A concave polygon, a quad that starts elsewhere, and one with a hole, which it reaches along a side walked twice.
  const std::string faces = "f 3 4 5 1 2\nf 6 7 2 1\nf 8 9 10 8 11 12 13 11\n";
  const Record record = read("p.obj",
                             "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 1 1 0\nv 0 2 0\nv 0 -1 0\nv 2 -1 0\n"
                             "v 0 0 5\nv 9 0 5\nv 0 9 5\nv 1 1 5\nv 1 3 5\nv 3 1 5\n" +
                                 faces);
  through(through(record, "a.h5"), "a.obj");
  EXPECT_THAT(read_file(scratch / "a.obj/a.obj"), testing::EndsWith(faces));
  EXPECT_FALSE(through(record, "b.obj", {.polygons = false}).has("/polygons"));
  EXPECT_EQ(at_corners(through(dressed(), "c.ply"), "normal"), at_corners(dressed(), "normal"));
}

TEST_F(Attributes, FollowTheMeshThroughRepair) {
  // Each UV is its vertex's x and y. There is an unused vertex, a flipped face, a repeated one and a T-junction.
  const Record record =
      read("r.obj",
           "v 9 9 9\nv 0 0 0\nv 4 0 0\nv 0 4 0\nv 1 0 0\nv 2 -3 0\nvt 9 9\nvt 0 0\nvt 4 0\nvt 0 4\nvt 1 0\n"
           "vt 2 -3\nvn 0 0 1\nvn 0 0 -1\ng a\nf 2/2/1 3/3/1 4/4/1\nf 2/2/1 3/3/1 4/4/1\ng b\n"
           "f 2/2/1 6/6/1 5/5/1\nf 5/5/2 3/3/2 6/6/2\n");
  const TriangleMesh mesh = get_mesh(record);
  ASSERT_EQ(mesh.face_count(), 4);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    EXPECT_EQ(Vec3(at_corners(record, "uv")[2 * h], at_corners(record, "uv")[2 * h + 1], 0), mesh.corner(h));
    EXPECT_EQ(at_corners(record, "normal")[3 * h + 2], 1);
    EXPECT_EQ(at_corners(record, "group")[h], mesh.barycentre(face_of(h)).y() < 0);
  }
}

TEST_F(Attributes, MergedVerticesKeepBothValues) {
  const Record record = read(
      "m.off",
      "COFF\n6 2 0\n0 0 0 9 0 0\n1 0 0 9 0 0\n0 1 0 9 0 0\n1 0 0 0 7 0\n1 1 0 0 7 0\n0 1 0 0 7 0\n3 0 1 2\n3 3 4 5\n");
  EXPECT_EQ(get_mesh(record).vertex_count(), 4);
  EXPECT_THAT(record.series("/attributes/corner/color"),
              ElementsAre(9, 0, 0, 9, 0, 0, 9, 0, 0, 0, 7, 0, 0, 7, 0, 0, 7, 0));
}

TEST_F(Attributes, NoFileOfTheUsersIsReplacedOrCopiedFromOutside) {
  const Record record = dressed();
  scratch.write("out/old wood.png", "another picture");
  export_record(record, scratch / "out/a.obj");
  EXPECT_EQ(read_file(scratch / "out/old wood.png"), "another picture");
  EXPECT_THAT(read_file(scratch / "out/a.mtl"), HasSubstr("old wood_1.png"));
  EXPECT_EQ(read_file(scratch / "out/old wood_1.png"), png);

  scratch.write("in/b.mtl", "# the user's own\nnewmtl m\nmap_Kd ../old wood.png\n");
  const Imported imported =
      import_record(scratch.write("in/a.obj", "mtllib b.mtl\nusemtl m\n" + square_texts().at(".obj")));
  EXPECT_FALSE(imported.record.has("/materials/textures"));
  EXPECT_THAT(imported.notes, ElementsAre(HasSubstr("lies outside")));
  export_record(imported.record, scratch / "in/b.obj", {.input = scratch / "in/a.obj"});
  EXPECT_THAT(read_file(scratch / "in/b.mtl"), HasSubstr("the user's own"));
}

}  // namespace
}  // namespace subfield
