#include "subfield/formats/mesh/mesh_file.h"

#include "samples.h"
#include "subfield/formats/export/export.h"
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
          utf16(text, false), replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"), replaced(text, " ", " \t"),
          replaced(text, "\n", " # note\n\n  "), replaced(text, "1.0 ", "+10e-1 \\\n "),
          text.substr(0, text.size() - 1)}) {
      SCOPED_TRACE(bytes);
      expect_square(read_mesh(scratch.write("größe 日本" + extension, bytes)));
    }
  }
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

}  // namespace
}  // namespace subfield
