#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"

namespace subfield {
namespace {

int count_more_numbers(Scanner& scanner) {
  int count = 0;
  for (; scanner.has_word(); ++count) scanner.parse_number(scanner.word(), "a number");
  return count;
}

template <class Polygon>
void write_off_polygons(OutputFile& file, const SharedArray<Vec3>& positions, const SharedArray<Polygon>& faces) {
  file.write(fmt::format("OFF\n{} {} 0\n", positions.size(), faces.size()));
  write_rows(file, std::ssize(positions), [&](int v, RowBuffer& row) { row << positions[v] << '\n'; });
  write_rows(file, std::ssize(faces), [&](int f, RowBuffer& row) {
    row << static_cast<int>(faces[f].size());
    for (const int v : faces[f]) row << ' ' << v;
    row << '\n';
  });
}

}  // namespace

PolygonSoup parse_off(const std::string& name, std::string bytes) {
  const std::string text = decode_text(std::move(bytes));
  Scanner scanner(name, text);
  if (!scanner.next_line()) scanner.fail("the file is empty");
  // The keyword is optional, and some exporters run it into the vertex count.
  std::string_view word = scanner.word();
  const std::string_view keyword = word.substr(0, word.find_first_of("0123456789"));
  const bool plain = keyword.empty() || same_word(keyword, "off");
  const auto is_keyword = [&](std::string_view known) { return same_word(keyword, known); };
  constexpr std::array variants{"coff", "noff", "cnoff", "ncoff", "stoff", "stcoff", "stnoff", "stcnoff"};
  if (!plain && std::none_of(variants.begin(), variants.end(), is_keyword)) {
    scanner.reject(word, "the keyword OFF");
  }
  word.remove_prefix(keyword.size());
  if (word.empty() && (scanner.has_word() || scanner.next_line())) word = scanner.word();
  if (same_word(word, "binary")) scanner.fail("binary OFF is not read; save it as text, or as PLY");
  const std::int64_t vertices = scanner.parse_integer(word, "the number of vertices", 0, INT64_MAX);
  require_room(scanner.place(), vertices, "vertices", 6, scanner.remaining());
  const int faces = scanner.count("faces", 2);
  if (scanner.has_word()) scanner.integer("the number of edges", 0, INT64_MAX);
  scanner.end_line();

  PolygonSoup soup;
  soup.vertices.resize(vertices);
  for (int v = 0; v < vertices; ++v) {
    scanner.require_line(v, vertices, "vertices");
    for (double& coordinate : soup.vertices[v]) coordinate = scanner.number("a coordinate");
    if (const int more = count_more_numbers(scanner); plain && (more == 1 || more == 2)) {
      scanner.fail(fmt::format("vertex {} has {} numbers, not 3; is the header's count of {} vertices right?", v,
                               3 + more, vertices));
    }
  }
  for (int f = 0; f < faces; ++f) {
    scanner.require_line(f, faces, "faces");
    for (std::int64_t left = scanner.integer("a face's number of corners", 3, INT32_MAX); left > 0; --left) {
      const std::int64_t v = scanner.integer("a vertex number", -INT32_MAX, INT32_MAX);
      if (v < 0 || v >= vertices)
        scanner.fail(fmt::format("face uses vertex {}, but the file has {}, counted from 0", v, vertices));
      soup.corners.push_back(static_cast<int>(v));
    }
    soup.close_polygon();
    if (count_more_numbers(scanner) > 4) scanner.fail("a face has more numbers after its corners than a colour has");
  }
  scanner.require_end(faces, "faces");
  return soup;
}

void write_off(OutputFile& file, const TriangleMesh& mesh) { write_off_polygons(file, mesh.positions(), mesh.faces()); }

void write_off(OutputFile& file, const QuadMesh& mesh) { write_off_polygons(file, mesh.vertices, mesh.faces); }

}  // namespace subfield
