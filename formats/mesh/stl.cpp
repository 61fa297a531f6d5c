#include <unordered_map>

#include <fmt/format.h>

#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

constexpr std::size_t stl_header_size = 84;
constexpr std::size_t stl_facet_size = 50;

/// STL repeats a vertex in each of its facets. Equal points become one vertex, in the order of their first use.
class Welder {
 public:
  void add_corner(Vec3 point) {
    point.array() += 0.0;  // Makes -0 into 0.
    const auto [entry, added] = numbers_.try_emplace(point, static_cast<int>(soup.vertices.size()));
    if (added) soup.vertices.push_back(point);
    soup.corners.push_back(entry->second);
  }

  PolygonSoup soup;

 private:
  struct Hash {
    std::size_t operator()(const Vec3& p) const {
      return std::hash<std::string_view>()({reinterpret_cast<const char*>(p.data()), sizeof(Vec3)});
    }
  };
  std::unordered_map<Vec3, int, Hash> numbers_;
};

std::uint32_t promised_facets(std::string_view bytes) {
  std::uint32_t count = 0;
  std::memcpy(&count, bytes.data() + stl_header_size - sizeof(count), sizeof(count));
  return count;
}

PolygonSoup parse_binary_stl(const std::string& name, std::string_view bytes) {
  Welder welder;
  for (std::size_t offset = stl_header_size; offset < bytes.size(); offset += stl_facet_size) {
    Eigen::Matrix<float, 3, 4> normal_and_corners;
    std::memcpy(normal_and_corners.data(), bytes.data() + offset, 12 * sizeof(float));
    if (!normal_and_corners.rightCols<3>().allFinite()) {
      throw InputError(
          fmt::format("{}: offset {}: a facet has a coordinate that is not a finite number", name, offset));
    }
    for (int c = 1; c <= 3; ++c) welder.add_corner(normal_and_corners.col(c).cast<double>());
    welder.soup.close_polygon();
  }
  return std::move(welder.soup);
}

/// Words may be spread over the lines in any way.
PolygonSoup parse_text_stl(Scanner& scanner) {
  const auto next_word = [&] {
    return scanner.has_word() || scanner.next_line() ? scanner.word() : std::string_view();
  };
  const auto expect = [&](std::string_view keyword) {
    if (const std::string_view word = next_word(); !same_word(word, keyword))
      scanner.reject(word, fmt::format("\"{}\"", keyword));
  };
  Welder welder;
  for (bool in_solid = true; scanner.has_word() || scanner.next_line() || in_solid;) {
    std::string_view word = scanner.word();
    if (same_word(word, in_solid ? "endsolid" : "solid")) {
      in_solid = !in_solid;
      scanner.skip_line();
      continue;
    }
    if (!in_solid || !same_word(word, "facet"))
      scanner.reject(word, in_solid ? R"("facet" or "endsolid")" : R"("solid")");
    word = next_word();
    for (int skipped = 0; skipped < 8 && !same_word(word, "outer"); ++skipped)
      word = next_word();  // The normal, often NaN.
    expect("loop");
    for (word = next_word(); same_word(word, "vertex"); word = next_word()) {
      Vec3 point;
      for (double& coordinate : point) coordinate = scanner.number("a coordinate");
      welder.add_corner(point);
    }
    if (!same_word(word, "endloop")) scanner.reject(word, R"("vertex" or "endloop")");
    if (std::ssize(welder.soup.corners) - welder.soup.first.back() < 3)
      scanner.fail("a facet has fewer than 3 vertices");
    welder.soup.close_polygon();
    expect("endfacet");
  }
  return std::move(welder.soup);
}

}  // namespace

PolygonSoup parse_stl(const std::string& name, std::string bytes) {
  // A binary file may start with "solid" too, so its size decides.
  const std::size_t size = bytes.size();
  const std::size_t facets = size >= stl_header_size ? promised_facets(bytes) : 0;
  if (size == stl_header_size + facets * stl_facet_size) return parse_binary_stl(name, bytes);
  const std::string text = decode_text(std::move(bytes));
  if (size >= stl_header_size && text.substr(0, 2 * stl_header_size).find('\0') != std::string::npos) {
    const std::string place = fmt::format("{}: offset {}", name, stl_header_size - 4);
    require_room(place, static_cast<std::int64_t>(facets), "facets", stl_facet_size, size - stl_header_size);
    throw InputError(
        fmt::format("{}: the header promises {} facets, but the file's {} bytes do not agree", place, facets, size));
  }
  Scanner scanner(name, text);
  if (!scanner.next_line()) scanner.fail("the file is empty");
  if (const std::string_view word = scanner.word(); !same_word(word.substr(0, 5), "solid"))
    scanner.reject(word, "\"solid\", or a binary STL header");
  scanner.skip_line();
  return parse_text_stl(scanner);
}

void write_stl(OutputFile& file, const TriangleMesh& mesh) {
  file.write("solid mesh\n");
  write_rows(file, mesh.face_count(), [&](int f, RowBuffer& row) {
    row << "facet normal " << mesh.normal(f) << "\nouter loop\n";
    for (int h = 3 * f; h < 3 * f + 3; ++h) row << "vertex " << mesh.corner(h) << '\n';
    row << "endloop\nendfacet\n";
  });
  file.write("endsolid mesh\n");
}

}  // namespace subfield
