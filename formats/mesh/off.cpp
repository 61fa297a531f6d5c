#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/colors.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/parsing.h"
#include "subfield/formats/mesh/writing.h"

namespace subfield {
namespace {

class OffParser {
 public:
  OffParser(const std::string& name, std::string_view text) : name_(name), scanner_(name, text) {}

  ParsedMesh parse() {
    read_header();
    mesh_.soup.vertices.resize(vertex_count_);
    for (int v = 0; v < vertex_count_; ++v) read_vertex(v);
    for (int f = 0; f < face_count_; ++f) read_face(f);
    scanner_.require_end(face_count_, "faces");
    non_finite_.require_unused(mesh_.soup, name_ + ":");

    if (!normals_.empty()) mesh_.attributes.add(Domain::vertex, "normal", normals_.table(vertex_count_));
    if (!uvs_.empty()) mesh_.attributes.add(Domain::vertex, "uv", uvs_.table(vertex_count_));
    add_colors(Domain::vertex, vertex_colors_, vertex_count_);
    add_colors(Domain::face, face_colors_, face_count_);
    if (!color_indices_.empty()) mesh_.attributes.add(Domain::face, "color_index", color_indices_.table(face_count_));
    return std::move(mesh_);
  }

 private:
  void read_header() {
    if (!scanner_.next_line()) scanner_.fail("the file is empty");
    // The keyword is optional, and some exporters run it into the vertex count.
    std::string_view word = scanner_.word();
    keyword_ = lower_case(std::string(word.substr(0, word.find_first_of("0123456789"))));
    constexpr std::array variants{"", "off", "coff", "noff", "cnoff", "ncoff", "stoff", "stcoff", "stnoff", "stcnoff"};
    if (std::find(variants.begin(), variants.end(), keyword_) == variants.end())
      scanner_.reject(word, "the keyword OFF");
    word.remove_prefix(keyword_.size());
    if (word.empty() && (scanner_.has_word() || scanner_.next_line())) word = scanner_.word();
    if (same_word(word, "binary")) scanner_.fail("binary OFF is not read; save it as text, or as PLY");
    const std::int64_t vertices = scanner_.parse_integer(word, "the number of vertices", 0, INT64_MAX);
    require_room(scanner_.place(), vertices, "vertices", 6, scanner_.remaining());
    vertex_count_ = static_cast<int>(vertices);
    face_count_ = scanner_.count("faces", 2);
    if (scanner_.has_word()) scanner_.integer("the number of edges", 0, INT64_MAX);
    scanner_.end_line();
  }

  std::span<const double> more_numbers() {
    more_.clear();
    while (scanner_.has_word()) more_.push_back(scanner_.any_number("a number"));
    return more_;
  }

  /// The keyword tells what follows the position: N a normal, C a colour and ST a UV, in that order.
  void read_vertex(int v) {
    scanner_.require_line(v, vertex_count_, "vertices");
    for (double& coordinate : mesh_.soup.vertices[v]) coordinate = scanner_.any_number("a coordinate");
    non_finite_.check(mesh_.soup.vertices[v], v, scanner_.line());
    std::span<const double> more = more_numbers();
    if (more.empty()) return;
    const auto has = [&](char letter) { return keyword_.find(letter) != std::string::npos; };
    if (keyword_.size() <= 3 && more.size() < 3) {
      scanner_.fail(fmt::format("vertex {} has {} numbers, not 3; is the header's count of {} vertices right?", v,
                                3 + more.size(), vertex_count_));
    }
    if (has('n') && more.size() >= 3) {
      normals_.set(v, more.first(3));
      more = more.subspan(3);
    }
    if (has('s') && more.size() >= 2) {
      uvs_.set(v, more.last(2));
      more = more.first(more.size() - 2);
    }
    if (has('c') && (more.size() == 3 || more.size() == 4)) return vertex_colors_.set(v, more);
    if (!more.empty()) mesh_.unread.add("the further numbers of vertices");
  }

  void read_face(int f) {
    scanner_.require_line(f, face_count_, "faces");
    for (std::int64_t left = scanner_.integer("a face's number of corners", 3, INT32_MAX); left > 0; --left) {
      const std::int64_t v = scanner_.integer("a vertex number", -INT32_MAX, INT32_MAX);
      if (v < 0 || v >= vertex_count_)
        scanner_.fail(fmt::format("face uses vertex {}, but the file has {}, counted from 0", v, vertex_count_));
      mesh_.soup.corners.push_back(static_cast<int>(v));
    }
    mesh_.soup.close_polygon();
    const std::span<const double> more = more_numbers();
    if (more.size() > 4) scanner_.fail("a face has more numbers after its corners than a colour has");
    if (more.size() >= 3) face_colors_.set(f, more);
    if (more.size() == 2) mesh_.unread.add("the further numbers of faces");
    if (more.size() == 1) color_indices_.set(f, more);
  }

  /// Whole numbers up to 255 are bytes.
  void add_colors(Domain domain, const SparseRows& rows, int count) {
    if (rows.empty()) return;
    const Dataset colors = rows.table(count);
    mesh_.attributes.add(domain, "color",
                         full_intensity(colors) > 1 && bytes_hold(colors) ? colors_as_bytes(colors) : colors);
  }

  const std::string& name_;
  Scanner scanner_;
  std::string keyword_;
  int vertex_count_ = 0;
  int face_count_ = 0;
  ParsedMesh mesh_;
  NonFiniteVertices non_finite_;
  std::vector<double> more_;
  SparseRows normals_{0};
  SparseRows uvs_{0};
  SparseRows vertex_colors_{missing_value};
  SparseRows face_colors_{missing_value};
  SparseRows color_indices_{0};
};

/// In OFF a whole number is a byte, so a fraction needs its point. What is missing is at full intensity.
void append_off_color(RowBuffer& text, const Dataset& colors, double full, std::size_t row) {
  for (std::size_t c = 0; c < width_of(colors); ++c) {
    const double given = entry(colors, row, c);
    const double value = std::isnan(given) ? full : given;
    text << ' ' << (full == UINT8_MAX ? value : value / full);
    if (full != UINT8_MAX && (value == 0 || value == full)) text << ".0";
  }
}

}  // namespace

ParsedMesh parse_off(const std::string& name, std::string bytes) {
  return OffParser(name, decode_text(name, std::move(bytes))).parse();
}

void write_off(MeshOutput& output) {
  PolygonMesh& mesh = output.mesh;
  convert_colors(mesh.attributes, ColorSpace::srgb);
  for (const char* name : {"normal", "color", "uv"}) mesh.move_to_vertices(name);
  const std::optional<Dataset> normals = mesh.attributes.take(Domain::vertex, "normal", 3, 3);
  const std::optional<Dataset> colors = mesh.attributes.take(Domain::vertex, "color", 3, 4);
  const std::optional<Dataset> uvs = mesh.attributes.take(Domain::vertex, "uv", 2, 2);
  const std::optional<Dataset> face_colors = mesh.attributes.take(Domain::face, "color", 3, 4);
  const std::optional<Dataset> color_indices =
      face_colors ? std::nullopt : mesh.attributes.take(Domain::face, "color_index");
  const double full = colors ? full_intensity(*colors) : 1;
  const double face_full = face_colors ? full_intensity(*face_colors) : 1;

  output.file.write(fmt::format("{}{}{}OFF\n{} {} 0\n", uvs ? "ST" : "", colors ? "C" : "", normals ? "N" : "",
                                mesh.vertex_count(), mesh.face_count()));
  write_rows(output.file, mesh.vertex_count(), [&](int v, RowBuffer& row) {
    row << mesh.vertices[v];
    if (normals) append_entries(row, *normals, v);
    if (colors) append_off_color(row, *colors, full, v);
    if (uvs) append_entries(row, *uvs, v);
    row << '\n';
  });
  write_rows(output.file, mesh.face_count(), [&](int f, RowBuffer& row) {
    row << mesh.size(f);
    for (int corner = mesh.first(f); corner < mesh.first(f + 1); ++corner) row << ' ' << mesh.corners[corner];
    if (face_colors && !is_missing(*face_colors, f)) append_off_color(row, *face_colors, face_full, f);
    if (color_indices && !is_missing(*color_indices, f)) append_entries(row, *color_indices, f);
    row << '\n';
  });
}

}  // namespace subfield
