#include "subfield/formats/mesh/mesh_file.h"

#include <sstream>

#include "samples.h"
#include "subfield/formats/content.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/report/export_record.h"
#include "support/checks.h"
#include "support/shapes.h"

namespace subfield {
namespace {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string utf16(const std::string& text, bool big_endian) {
  std::string wide;
  for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

void expect_square(const TriangleMesh& mesh) {
  EXPECT_EQ(std::vector(mesh.faces().begin(), mesh.faces().end()), (std::vector<Face>{{0, 1, 2}, {1, 3, 2}}));
  EXPECT_EQ(std::vector(mesh.positions().begin(), mesh.positions().end()),
            (std::vector<Vec3>{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}}));
}

TEST(MeshFile, EveryTextFormatIsReadHoweverItWasSaved) {
  const Scratch scratch;
  for (const auto& [extension, text] : square_texts()) {
    std::string capitals = text;
    std::transform(text.begin(), text.end(), capitals.begin(), ::toupper);
    for (const std::string& bytes :
         {text, capitals, "\xEF\xBB\xBF" + text, "\xFF\xFE" + utf16(text, false), "\xFE\xFF" + utf16(text, true),
          replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"), replaced(text, " ", " \t"),
          replaced(text, "\n", " # note\n\n  "), replaced(text, "1.0 ", "+10e-1 \\\n "),
          text.substr(0, text.size() - 1)}) {
      SCOPED_TRACE(bytes);
      expect_square(read_mesh(scratch.write("größe 日本" + extension, bytes)));
    }
  }
}

TEST(MeshFile, Utf16NeedsItsByteOrderMarkAndWholeCharacters) {
  const Scratch scratch;
  const std::string text = square_texts().at(".obj");
  for (const bool big_endian : {false, true})
    EXPECT_THAT(error_of([&] { read_mesh(scratch.write("a.obj", utf16(text, big_endian))); }), HasSubstr("UTF-16"));
  EXPECT_THAT(error_of([&] { read_mesh(scratch.write("a.obj", "\xFF\xFE" + utf16(text, false) + "v")); }),
              testing::ContainsRegex("a.obj: offset [0-9]+: it is not valid UTF-16"));
}

TEST(MeshFile, BinaryFormatsAreReadInBothByteOrders) {
  const Scratch scratch;
  expect_square(read_mesh(scratch.write("little.ply", square_binary_ply(false))));
  expect_square(read_mesh(scratch.write("big.PLY", square_binary_ply(true))));
  expect_square(read_mesh(scratch.write("binary.stl", square_binary_stl())));
}

TEST(MeshFile, ErrorsNameTheFileThePlaceAndTheCause) {
  const Scratch scratch;
  const auto refusal = [&](const std::string& name, const std::string& bytes) {
    return error_of([&] { return read_mesh(scratch.write(name, bytes)); });
  };
  for (const auto& [extension, text] : square_texts()) {
    EXPECT_THAT(refusal("a" + extension, replaced(text, "1.0 ", "1,0 ")),
                testing::ContainsRegex("a" + extension + ":[0-9]+: .*decimal comma"));
    EXPECT_THAT(refusal("a" + extension, replaced(text, "1.0 ", "nan ")), HasSubstr("not a finite number"));
    EXPECT_THAT(refusal("a" + extension, text.substr(0, text.size() - 5)),
                testing::ContainsRegex("a" + extension + ":[0-9]+: "));
  }
  EXPECT_THAT(refusal("a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 913\n"),
              HasSubstr("a.obj:3: face uses vertex 913, but the file has 2"));
  EXPECT_THAT(refusal("a.off", "OFF\n3 4000000000 0\n0 0 0\n1 0 0\n0 1 0\n"),
              HasSubstr("promises 4000000000 faces, which would need 96 GB"));
  EXPECT_THAT(refusal("a.ply", square_binary_ply(true).substr(0, square_binary_ply(true).size() - 2)),
              HasSubstr("a.ply: offset"));
  EXPECT_THAT(refusal("a.stl", square_binary_stl().substr(0, 150)), HasSubstr("promises 2 facets"));
  EXPECT_THAT(error_of([&] { return read_mesh(scratch / ""); }), HasSubstr("it is a folder"));
}

/// Some megabytes, which are read in pieces on all threads. `space` parts the numbers of every `period`th line.
std::string large_obj(const TriangleMesh& mesh, const std::string& space, int period) {
  std::ostringstream text;
  text.precision(17);
  int line = 0;
  const auto add_line = [&](char keyword, auto a, auto b, auto c) {
    text << keyword << ' ' << a << (++line % period == 0 ? space : " ") << b << ' ' << c << '\n';
  };
  for (const Vec3& p : mesh.positions()) add_line('v', p.x(), p.y(), p.z());
  for (const auto& [a, b, c] : mesh.faces()) add_line('f', a + 1, b + 1, c + 1);
  return text.str();
}

TEST(MeshFile, ALargeObjIsReadAsALineByLineReaderWould) {
  const Scratch scratch;
  const TriangleMesh mesh = shapes::blob(5);
  const std::string plain = large_obj(mesh, " ", 1);
  for (const std::string& text :
       {plain, replaced(plain, "\n", "\r\n"), replaced(plain, "\n", "\r"), large_obj(mesh, "\t", 997),
        large_obj(mesh, " \\\n", 1), "# a comment\n" + plain.substr(0, plain.size() - 1)}) {
    const TriangleMesh read = read_mesh(scratch.write("large.obj", text));
    EXPECT_TRUE(same_elements(read.faces(), mesh.faces()));
    EXPECT_TRUE(same_elements(read.positions(), mesh.positions()));
  }

  const std::string line = std::to_string(mesh.vertex_count() + mesh.face_count() + 1);
  for (const std::string fault : {"f 1 2 999999\n", "f 1 2\n", "v 1 2 x\n"}) {
    const Path file = scratch.write("large.obj", plain + fault + "f 1 2 3\n");
    EXPECT_THAT(error_of([&] { return read_mesh(file); }), HasSubstr("large.obj:" + line + ": "));
  }
}

TEST(MeshFile, ReadsWhatExportersReallyWrite) {
  const Scratch scratch;
  const std::string stl = square_texts().at(".stl");
  for (const std::string& text :
       {replaced(stl, "end", "end "), replaced(stl, "end", "End_"), replaced(stl, "outer loop", "outerloop")})
    expect_square(read_mesh(scratch.write("a.stl", text)));
  expect_square(read_mesh(scratch.write("strip.ply", strip_ply)));
  for (const auto& [name, bytes] : {std::pair{"a.stl", square_binary_stl()}, {"a.ply", square_binary_ply(false)}}) {
    for (const char* tail : {"\r\n", "EOF"})
      EXPECT_THAT(import_record(scratch.write(name, bytes + tail)).notes,
                  testing::Contains(HasSubstr("trailing bytes")));
  }
  EXPECT_THAT(
      error_of([&] { return read_mesh(scratch.write("a.stl", square_binary_stl() + square_binary_stl().substr(84))); }),
      HasSubstr("do not agree"));
  for (const std::string unused : {"v nan inf 0\n", "v -1.#IND00 1.#QNAN0 1.#INF\n"})
    expect_square(read_mesh(scratch.write("a.obj", square_texts().at(".obj") + unused)));
  EXPECT_THAT(error_of([&] { return read_mesh(scratch.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 1.#QNAN\nf 1 2 3\n")); }),
              HasSubstr("a.obj:3: a face uses this vertex"));
}

TEST(MeshFile, AnyFormatMayBeGzipped) {
  const Scratch scratch;
  for (const auto& [extension, text] : square_texts())
    expect_square(
        read_mesh(scratch.write("a" + extension + ".GZ", gzipped(text.substr(0, 9)) + gzipped(text.substr(9)))));
  write_mesh(scratch / "a.h5", read_mesh(scratch / "a.obj.GZ"));
  expect_square(read_mesh(scratch.write("a.h5.gz", gzipped(read_file(scratch / "a.h5")))));

  const std::string blanks(1'000'000, ' ');
  const std::string packed = gzipped(blanks);
  EXPECT_EQ(read_input(scratch.write("a.gz", packed)), blanks);
  EXPECT_THAT(error_of([&] { return read_input(scratch / "a.gz", 999'999); }),
              HasSubstr("a.gz: it unpacks to more than the limit"));
}

TEST(MeshFile, AGzipFileIsRefusedWhereverItIsCutShort) {
  const Scratch scratch;
  for (const std::size_t size : {100, 1 << 18, (1 << 18) + 1}) {
    const std::string packed = gzipped(std::string(size, ' '));
    EXPECT_EQ(read_input(scratch.write("a.gz", packed)).size(), size);
    for (std::size_t end = 2; end < packed.size(); ++end) {
      EXPECT_THAT(error_of([&] { return read_input(scratch.write("a.gz", packed.substr(0, end))); }),
                  HasSubstr("truncated"))
          << end << " of " << size;
    }
  }
}

TEST(MeshFile, AGzipFileMayBePaddedButHasNoDamagedMember) {
  const Scratch scratch;
  const std::string first = gzipped("first");
  EXPECT_EQ(read_input(scratch.write("a.gz", first + std::string(512, '\0') + "\r\n")), "first");
  EXPECT_THAT(error_of([&] { return read_input(scratch.write("a.gz", first + gzipped("second").substr(1))); }),
              HasSubstr("damaged"));
}

TEST(MeshFile, GltfNodesPlaceTheirMeshesAndMirrorsKeepTheFrontInFront) {
  const Scratch scratch;
  const Record record = import_record(scratch.write("a.gltf", square_gltf)).record;
  const TriangleMesh mesh = get_mesh(record);
  EXPECT_TRUE(same_elements(mesh.positions(), std::vector<Vec3>{{0, 0, 2}, {-1, 0, 2}, {0, 1, 2}, {-1, 1, 2}}));
  const std::vector<double> uv = record.series("/attributes/corner/uv");
  for (int h = 0; h < 6; ++h) {
    EXPECT_EQ(mesh.normal(face_of(h)), Vec3::UnitZ());
    EXPECT_EQ(Vec3(-uv.at(2 * h), uv.at(2 * h + 1), 2), mesh.corner(h));
  }
}

TEST(MeshFile, GltfAtRestFollowsItsMorphWeightsItsJointsAndItsInstances) {
  const Scratch scratch;
  const TriangleMesh mesh = import_mesh(scratch.write("a.gltf", rigged_gltf), {.weld = 0}).mesh;
  ASSERT_EQ(mesh.face_count(), 4);
  EXPECT_LT((mesh.corner(1) - Vec3(6, 8, 0.5)).norm(), 1e-12);
  // The instances are moved by (0, 1, 0), (0, 0, 1) and (0, 0, 0), and then scaled by their node.
  EXPECT_EQ(mesh.corner(4), Vec3(2, 2, 0));
  EXPECT_EQ(mesh.corner(7), Vec3(2, 0, 2));
  EXPECT_EQ(mesh.corner(10), Vec3(2, 0, 0));
}

TEST(MeshFile, ARequiredExtensionIsRefusedOnlyWhereItMayChangeTheGeometry) {
  const Scratch scratch;
  const auto outcome = [&](const std::string& extension, const std::string& holder) {
    const std::string text = replaced(square_gltf, holder, R"("extensions":{")" + extension + R"(":{}},)" + holder);
    return error_of([&] {
      return read_mesh(
          scratch.write("a.gltf", replaced(text, R"("scene":0)", R"("extensionsRequired":[")" + extension + R"("])")));
    });
  };
  EXPECT_EQ(outcome("ACME_glitter", R"("pbrMetallicRoughness")"), "(no error)");
  EXPECT_EQ(outcome("KHR_materials_variants", R"("mode")"), "(no error)");
  EXPECT_THAT(outcome("ACME_glitter", R"("mode")"), HasSubstr("requires the extension ACME_glitter"));
  EXPECT_THAT(outcome("ACME_glitter", R"("mesh")"), HasSubstr("requires the extension ACME_glitter"));
}

TEST(MeshFile, AFaultyGltfIsRefusedWithThePlace) {
  const Scratch scratch;
  const auto refusal = [&](const std::string& from, const std::string& to) {
    return error_of([&] { return read_mesh(scratch.write("in/a.gltf", replaced(square_gltf, from, to))); });
  };
  EXPECT_THAT(refusal(R"("scene":0)", R"("extensionsRequired":["ACME_mesh_packing"])"),
              HasSubstr("a.gltf: it requires the extension ACME_mesh_packing"));
  EXPECT_THAT(refusal(R"("indices":2)", R"("indices":"2")"),
              HasSubstr("/meshes/0/primitives/0/indices must be a whole number"));
  EXPECT_THAT(refusal(R"("count":4)", R"("count":5)"), HasSubstr("past the end of its buffer view"));
  EXPECT_THAT(refusal(R"("mesh":0)", R"("children":[0])"), HasSubstr("node 0 is reached twice"));
  EXPECT_THAT(refusal(R"("scene":0)", R"("extras":)" + std::string(100'000, '[')), HasSubstr("nested"));

  const std::filesystem::path outside = scratch.write("outside.bin", std::string(39, '\0'));
  create_symlink(outside, scratch / "in/link.bin");
  for (const std::string& uri :
       {std::string("../outside.bin"), std::string("%2E%2E/outside.bin"), std::string("link.bin"), outside.string()})
    EXPECT_THAT(refusal(R"("uri":)", R"("uri":")" + uri + R"(","name":)"), HasSubstr("lies outside the file's folder"));
  EXPECT_THAT(refusal(R"("uri":)", R"("uri":"http://localhost/a.bin","name":)"), HasSubstr("never fetched"));
}

TEST(MeshFile, EveryNumberSurvivesARoundTrip) {
  const Scratch scratch;
  const TriangleMesh mesh =
      shapes::mapped(shapes::blob(1), [](const Vec3& p) { return Vec3(p.x() * 1e-7, p.y() / 3e6, p.z() * 1e-7); });
  for (const std::string name : {"a.obj", "a.off", "a.ply", "a.stl", "a.h5"}) {
    write_mesh(scratch / name, mesh);
    const TriangleMesh back = read_mesh(scratch / name);
    ASSERT_EQ(back.vertex_count(), mesh.vertex_count());
    for (int h = 0; h < mesh.halfedge_count(); ++h) ASSERT_EQ(back.corner(h), mesh.corner(h)) << name;
  }
}

TEST(SideFiles, AnObjsLibraryIsFoundInAnyCaseEncodingAndPlace) {
  const Scratch scratch;
  const std::filesystem::path library = scratch.write("a.mtl", "newmtl red\n");
  const std::string triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
  const auto named_by = [&](const std::string& text) { return side_files_of(scratch.write("a.obj", text)); };
  EXPECT_THAT(named_by("# Made by someone\n" + triangle), testing::IsEmpty());
  EXPECT_THAT(named_by(triangle + "mTLlib a.mTL\nMtllib a.mtl\n"), testing::Contains(library));
  std::string wide = "\xFF\xFE";
  for (const char c : "mtllib a.mtl\n" + triangle) wide += {c, '\0'};
  EXPECT_THAT(named_by(wide), testing::ElementsAre(library));

  // The keyword is the only "mt", and lies across the end of a piece that is read.
  const std::filesystem::path other = scratch.write("colours", "newmtl red\n");
  EXPECT_THAT(named_by(std::string((1 << 17) - 1, '\n') + "mtllib colours\n" + triangle), testing::ElementsAre(other));
}

}  // namespace
}  // namespace subfield
