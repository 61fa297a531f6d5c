#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/picture/checker.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/parameterization/uv_vertices.h"

namespace subfield {
namespace {

/// Passes over a statement that holds no surface.
void skip_statement(Scanner& scanner, std::string_view keyword) {
  const auto is_letter = [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_'; };
  if (same_word(keyword, "surf")) scanner.fail("free-form surfaces are not read; export the model as polygons");
  if (!std::all_of(keyword.begin(), keyword.end(), is_letter) && !same_word(keyword, "curv2"))
    scanner.reject(keyword, "an OBJ statement such as v or f");
  // A name may end in a backslash, so only lists of numbers are followed onto their next line.
  for (const char* listing : {"vt", "vn", "vp", "l", "p", "curv", "curv2", "parm"}) {
    while (same_word(keyword, listing) && scanner.has_word()) scanner.word();
  }
}

/// The vertex number of a corner such as 7, -1 or 7/3/2.
std::int64_t read_corner(Scanner& scanner) {
  if (const int plain = scanner.quick_index(); plain > 0) return plain;
  const std::string_view word = scanner.word();
  const std::int64_t index =
      scanner.parse_integer(word.substr(0, word.find('/', 1)), "a vertex number", -INT32_MAX, INT32_MAX);
  if (index == 0) scanner.fail("face uses vertex 0, but OBJ counts from 1");
  return index;
}

/// A name that an OBJ or MTL statement can hold as one word.
std::string one_word(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c <= ' ' || c == '#' || c == '\\'; }, '_');
  return name.starts_with('-') ? "_" + name : name;
}

/// Creases as line elements, and corners as points.
void write_features(OutputFile& file, const Features& features) {
  write_rows(file, static_cast<int>(features.creases.size()), [&](int i, RowBuffer& row) {
    row << "l " << features.creases[i][0] + 1 << ' ' << features.creases[i][1] + 1 << '\n';
  });
  write_rows(file, static_cast<int>(features.corners.size()),
             [&](int i, RowBuffer& row) { row << "p " << features.corners[i] + 1 << '\n'; });
}

}  // namespace

PolygonSoup parse_obj(const std::string& name, std::string bytes) {
  const std::string text = decode_text(std::move(bytes));
  Scanner scanner(name, text);
  PolygonSoup soup;
  // Generous guesses: room that is never touched costs nothing, and growing would copy.
  soup.vertices.reserve(text.size() / 64);
  soup.corners.reserve(text.size() / 8);
  soup.first.reserve(text.size() / 24);
  std::int64_t highest = 0;  // A face may come before its vertices.
  std::int64_t highest_line = 0;
  while (scanner.next_line()) {
    const std::string_view keyword = scanner.word();
    if (same_word(keyword, "v")) {
      Vec3& point = soup.vertices.emplace_back();
      for (double& coordinate : point) coordinate = scanner.number("a coordinate");
      while (scanner.has_word()) scanner.parse_number(scanner.word(), "a weight or a colour");
    } else if (same_word(keyword, "f") || same_word(keyword, "fo")) {
      const std::int64_t count = std::ssize(soup.vertices);
      while (scanner.has_word()) {
        const std::int64_t index = read_corner(scanner);
        if (index < -count) scanner.fail(fmt::format("face uses vertex {}, but only {} come before it", index, count));
        if (index > highest) std::tie(highest, highest_line) = std::pair(index, scanner.line());
        soup.corners.push_back(static_cast<int>(index < 0 ? count + index : index - 1));
      }
      if (const auto size = std::ssize(soup.corners) - soup.first.back(); size < 3) {
        scanner.fail(
            fmt::format("a face needs at least 3 vertices, but this one has {}; is the file truncated?", size));
      }
      soup.close_polygon();
    } else {
      skip_statement(scanner, keyword);
    }
  }
  if (highest > std::ssize(soup.vertices)) {
    throw InputError(fmt::format("{}:{}: face uses vertex {}, but the file has {}", name, highest_line, highest,
                                 soup.vertices.size()));
  }
  return soup;
}

void write_obj(OutputFiles& files, const Path& path, const TriangleMesh& mesh, const CornerUVs& uv, bool in_cells) {
  OutputFile& file = files.add(path);
  const std::string stem = one_word(path.stem().string());
  if (!uv.empty()) file.write(fmt::format("mtllib {}.mtl\n", stem));
  write_rows(file, mesh.vertex_count(), [&](int v, RowBuffer& row) { row << "v " << mesh.position(v) << '\n'; });
  if (uv.empty()) {
    write_rows(file, mesh.face_count(), [&](int f, RowBuffer& row) {
      row << "f " << mesh.tail(3 * f) + 1 << ' ' << mesh.tail(3 * f + 1) + 1 << ' ' << mesh.tail(3 * f + 2) + 1 << '\n';
    });
    return write_features(file, features_of(mesh));
  }
  const UVVertices shared(mesh, uv);
  write_rows(file, static_cast<int>(shared.corner.size()), [&](int i, RowBuffer& row) {
    row << "vt " << uv[shared.corner[i]].real() << ' ' << uv[shared.corner[i]].imag() << '\n';
  });
  file.write("usemtl checker\n");
  write_rows(file, mesh.face_count(), [&](int f, RowBuffer& row) {
    row << 'f';
    for (int h = 3 * f; h < 3 * f + 3; ++h) row << ' ' << mesh.tail(h) + 1 << '/' << shared.of_corner[h] + 1;
    row << '\n';
  });
  write_features(file, features_of(mesh));
  // The texture has several squares, and coordinates may be in mesh units. The material scales it to suit.
  const double scale = 1 / (checker_texture_squares * (in_cells ? 1 : checker_square_size(uv)));
  files.add(path.parent_path() / (stem + ".mtl"))
      .write(fmt::format(
          "newmtl checker\nKa 0.2 0.2 0.2\nKd 1 1 1\nKs 0 0 0\nillum 1\nmap_Kd -s {0:.6g} {0:.6g} 1 {1}_checker.png\n",
          scale, stem));
  files.add(path.parent_path() / (stem + "_checker.png")).write(checker_texture_png());
}

void write_obj(OutputFile& file, const QuadMesh& mesh) {
  write_rows(file, std::ssize(mesh.vertices), [&](int v, RowBuffer& row) { row << "v " << mesh.vertices[v] << '\n'; });
  write_rows(file, std::ssize(mesh.faces), [&](int q, RowBuffer& row) {
    row << 'f';
    for (const int v : mesh.faces[q]) row << ' ' << v + 1;
    row << '\n';
  });
}

}  // namespace subfield
