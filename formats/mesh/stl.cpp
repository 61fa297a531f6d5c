#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/parsing.h"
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
    if (2 * soup.vertices.size() >= slots_.size()) grow();
    int& number = slot_of(point);
    if (number < 0) {
      number = static_cast<int>(soup.vertices.size());
      soup.vertices.push_back(point);
    }
    soup.corners.push_back(number);
  }

  PolygonSoup soup;

 private:
  /// That which has the point's number, or else the free one where it belongs.
  int& slot_of(const Vec3& point) {
    std::size_t at = std::hash<std::string_view>()({reinterpret_cast<const char*>(point.data()), sizeof(Vec3)});
    for (;; ++at) {
      int& number = slots_[at & (slots_.size() - 1)];
      if (number < 0 || soup.vertices[number] == point) return number;
    }
  }

  void grow() {
    slots_.assign(std::max<std::size_t>(16, 2 * slots_.size()), -1);
    for (int v = 0; v < std::ssize(soup.vertices); ++v) slot_of(soup.vertices[v]) = v;
  }

  /// A hash table whose size is a power of two. `std::unordered_map` would allocate for each of millions of points.
  Buffer<int> slots_;
};

std::uint32_t promised_facets(std::string_view bytes) {
  std::uint32_t count = 0;
  std::memcpy(&count, bytes.data() + stl_header_size - sizeof(count), sizeof(count));
  return count;
}

/// A binary file may start with "solid" too, so its size decides. Less than a facet may follow the last, or padding.
bool is_whole_binary_stl(std::string_view bytes) {
  if (bytes.size() < stl_header_size) return false;
  const std::size_t end = stl_header_size + promised_facets(bytes) * stl_facet_size;
  if (bytes.size() < end) return false;
  const std::string_view trailing = bytes.substr(end);
  if (trailing.empty()) return true;
  // A transfer as text puts a byte before each line feed, which shifts the numbers.
  const std::string_view data = bytes.substr(stl_header_size);
  std::size_t insertions = 0;
  for (std::size_t at = data.find("\r\n"); at != std::string_view::npos; at = data.find("\r\n", at + 1)) ++insertions;
  if (insertions == trailing.size() && std::ranges::count(data, '\n') == std::ssize(trailing)) return false;
  return trailing.size() < stl_facet_size || is_padding(trailing);
}

/// A facet's two spare bytes may hold five bits of each of red, green and blue. Materialise Magics, which writes COLOR=
/// in the header, starts with red and clears the top bit. VisCAM and SolidView start with blue and set it.
void add_facet_colors(ParsedMesh& mesh, std::string_view header, const std::vector<std::uint16_t>& spare) {
  constexpr unsigned top_bit = 0x8000;
  constexpr unsigned five_bits = 31;
  constexpr unsigned two_spaces = 0x2020;
  if (std::all_of(spare.begin(), spare.end(), [](std::uint16_t bits) { return bits == 0 || bits == two_spaces; }))
    return;
  const bool is_magics = header.find("COLOR=") != std::string_view::npos;
  const auto has_color = [&](std::uint16_t bits) { return ((bits & top_bit) != 0) != is_magics; };
  if (std::none_of(spare.begin(), spare.end(), has_color)) return mesh.unread.add("the spare bytes of facets");
  mesh.attributes.add(Domain::face, "color",
                      make_table(NumberType::float64, spare.size(), 3, [&](std::size_t f, std::size_t c) {
                        const unsigned channel = spare[f] >> 5 * (is_magics ? c : 2 - c) & five_bits;
                        return has_color(spare[f]) ? std::round(255.0 * channel / five_bits) / 255 : missing_value;
                      }));
}

ParsedMesh parse_binary_stl(const std::string& name, std::string_view bytes) {
  Welder welder;
  std::vector<std::uint16_t> spare(promised_facets(bytes));
  std::size_t offset = stl_header_size;
  for (std::uint16_t& bits : spare) {
    Eigen::Matrix<float, 3, 4> normal_and_corners;
    std::memcpy(normal_and_corners.data(), bytes.data() + offset, 12 * sizeof(float));
    std::memcpy(&bits, bytes.data() + offset + 12 * sizeof(float), sizeof(bits));
    if (!normal_and_corners.rightCols<3>().allFinite()) {
      throw InputError(
          fmt::format("{}: offset {}: a facet has a coordinate that is not a finite number", name, offset));
    }
    for (int c = 1; c <= 3; ++c) welder.add_corner(normal_and_corners.col(c).cast<double>());
    welder.soup.close_polygon();
    offset += stl_facet_size;
  }
  ParsedMesh mesh;
  mesh.soup = std::move(welder.soup);
  add_facet_colors(mesh, bytes.substr(0, stl_header_size), spare);
  if (offset < bytes.size()) mesh.notes.push_back(describe_trailing_bytes(bytes.size() - offset));
  return mesh;
}

/// Words may be spread over the lines in any way. The solids of a file that has several are its groups.
class TextStlParser {
 public:
  TextStlParser(const std::string& name, std::string_view text) : scanner_(name, text) {}

  ParsedMesh parse() {
    if (!scanner_.next_line()) scanner_.fail("the file is empty");
    if (const std::string_view word = scanner_.word(); !same_word(word.substr(0, 5), "solid"))
      scanner_.reject(word, "\"solid\", or a binary STL header");
    read_solid();
    while (!next_keyword().empty() && !is_padding(word_)) {
      if (keyword_ != "solid") scanner_.reject(word_, R"("solid")");
      read_solid();
    }
    if (solids_.size() > 1) solids_.add_to(mesh_.attributes, "group", welder_.soup.polygon_count());
    mesh_.soup = std::move(welder_.soup);
    return std::move(mesh_);
  }

 private:
  std::string_view next_word() {
    return scanner_.has_word() || scanner_.next_line() ? scanner_.word() : std::string_view();
  }

  /// In lower case, and as one word: "end loop", "End_Loop" and "endloop" are the same. Empty at the end of the text.
  const std::string& next_keyword() {
    word_ = next_word();
    keyword_.assign(word_);
    if (same_word(word_, "end") || same_word(word_, "outer")) keyword_ += next_word();
    keyword_ = lower_case(std::move(keyword_));
    if (keyword_.size() > 1) std::erase_if(keyword_, [](char c) { return c == '_' || c == '-'; });
    return keyword_;
  }

  void read_solid() {
    solids_.start(welder_.soup.polygon_count(), scanner_.name());
    while (!next_keyword().starts_with("endsolid")) {
      if (keyword_ == "color") {
        mesh_.unread.add("the colours of solids");
        scanner_.skip_line();
      } else if (keyword_ == "facet" || keyword_ == "facetnormal") {
        read_facet();
      } else {
        scanner_.reject(word_, R"("facet" or "endsolid")");
      }
    }
    scanner_.skip_line();
  }

  void read_facet() {
    constexpr int most_words_of_normal = 8;  // It is not used, and is often NaN.
    for (int skipped = 0; next_keyword() != "outerloop"; ++skipped) {
      if (skipped == most_words_of_normal || word_.empty() || keyword_ == "vertex")
        scanner_.reject(word_, R"("outer loop")");
    }
    while (next_keyword() == "vertex") {
      Vec3 point;
      for (double& coordinate : point) coordinate = scanner_.number("a coordinate");
      welder_.add_corner(point);
    }
    if (keyword_ != "endloop") scanner_.reject(word_, R"("vertex" or "endloop")");
    if (std::ssize(welder_.soup.corners) - welder_.soup.first.back() < 3)
      scanner_.fail("a facet has fewer than 3 vertices");
    welder_.soup.close_polygon();
    if (next_keyword() != "endfacet") scanner_.reject(word_, R"("endfacet")");
  }

  Scanner scanner_;
  std::string_view word_;
  std::string keyword_;
  Welder welder_;
  LabelRuns solids_;
  ParsedMesh mesh_;
};

}  // namespace

ParsedMesh parse_stl(const std::string& name, std::string bytes) {
  if (is_whole_binary_stl(bytes)) return parse_binary_stl(name, bytes);
  const std::size_t size = bytes.size();
  const std::size_t facets = size >= stl_header_size ? promised_facets(bytes) : 0;
  const std::string text = decode_text(name, std::move(bytes));
  if (size >= stl_header_size && text.substr(0, 2 * stl_header_size).find('\0') != std::string::npos) {
    const std::string place = fmt::format("{}: offset {}", name, stl_header_size - 4);
    require_room(place, static_cast<std::int64_t>(facets), "facets", stl_facet_size, size - stl_header_size);
    throw InputError(
        fmt::format("{}: the header promises {} facets, but the file's {} bytes do not agree", place, facets, size));
  }
  return TextStlParser(name, text).parse();
}

void write_stl(MeshOutput& output) {
  const PolygonMesh& mesh = output.mesh;
  const FaceLabels groups = take_labels(output.mesh.attributes, "group");
  const auto solid_of = [&](int f) { return groups.number(f) < 0 ? "mesh" : groups.name(groups.number(f)); };
  write_rows(output.file, mesh.face_count(), [&](int f, RowBuffer& row) {
    const auto corner = [&](int c) -> const Vec3& { return mesh.vertices[mesh.corners[3 * f + c]]; };
    if (f == 0 || groups.changes_at(f)) row << "solid " << solid_of(f) << '\n';
    row << "facet normal " << Vec3((corner(1) - corner(0)).cross(corner(2) - corner(0)).normalized())
        << "\nouter loop\n";
    for (int c = 0; c < 3; ++c) row << "vertex " << corner(c) << '\n';
    row << "endloop\nendfacet\n";
    if (f + 1 == mesh.face_count() || groups.changes_at(f + 1)) row << "endsolid " << solid_of(f) << '\n';
  });
}

}  // namespace subfield
