#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/formats/mesh/parsing.h"
#include "subfield/formats/mesh/ply_columns.h"
#include "subfield/geometry/error.h"

namespace subfield {
namespace {

class PlyParser {
 public:
  PlyParser(const std::string& name, std::string_view bytes)
      : name_(name),
        bytes_(bytes),
        scanner_(name, bytes),
        header_(read_ply_header(scanner_, bytes)),
        offset_(header_.size) {}

  ParsedMesh parse(SideFiles& side_files) {
    std::vector<PlyColumn> of_faces;
    std::int64_t face_count = 0;
    for (const PlyElement& element : header_.elements) {
      if (element.properties.empty() || element.count == 0) continue;
      std::vector<PlyColumn> columns = read_element(element);
      if (element.is("vertex")) {
        add_ply_columns(mesh_, header_, Domain::vertex, std::move(columns));
      } else if (element.corners_property() < 0) {
        mesh_.unread.add(fmt::format("the element \"{}\"", printable(element.name.substr(0, 40))));
      } else if (element.is("face")) {
        std::tie(of_faces, face_count) = std::pair(std::move(columns), element.count);
      } else if (element.properties.size() > 1) {
        mesh_.unread.add("the properties of strips");
      }
    }
    read_end();
    non_finite_.require_unused(soup_, name_ + (header_.binary ? ": offset " : ":"));
    if (face_count == soup_.polygon_count()) {
      add_ply_columns(mesh_, header_, Domain::face, std::move(of_faces));
    } else if (of_faces.size() > 1) {
      mesh_.unread.add("the properties of faces, which the strips lack");
    }
    add_ply_comments(mesh_, header_, side_files);
    return std::move(mesh_);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    if (!header_.binary) scanner_.fail(cause);
    throw InputError(fmt::format("{}: offset {}: {}", name_, offset_, cause));
  }

  /// In the machine's byte order.
  std::array<char, 8> read_raw(NumberType type) {
    const std::size_t size = size_of(type);
    if (bytes_.size() - offset_ < size) fail("the file ends in the middle of its data; it is truncated");
    std::array<char, 8> raw{};
    for (std::size_t i = 0; i < std::min(size, raw.size()); ++i)
      raw[i] = bytes_[offset_ + (header_.big_endian ? size - 1 - i : i)];
    offset_ += size;
    return raw;
  }

  double read_number(NumberType type) {
    return header_.binary ? load_number(type, read_raw(type).data()) : scanner_.any_number("a number");
  }

  void read_value(const PlyProperty& property, PlyColumn& column) {
    if (header_.binary) return column.append_raw(read_raw(property.type).data());
    if (is_real(column.type) || size_of(column.type) < sizeof(double)) return column.append(read_number(property.type));
    // A 64-bit integer may have more digits than a double.
    const std::string_view word = scanner_.word();
    const auto append_whole = [&](auto value) {
      const auto [stop, status] = std::from_chars(word.data(), word.data() + word.size(), value);
      const bool is_whole = status == std::errc() && stop == word.data() + word.size();
      is_whole ? column.append_raw(reinterpret_cast<const char*>(&value))
               : column.append(scanner_.parse_number(word, "a number"));
    };
    column.type == NumberType::int64 ? append_whole(std::int64_t{}) : append_whole(std::uint64_t{});
  }

  int read_length(const PlyProperty& list, const char* kind, int least) {
    const double length = read_number(*list.length);
    if (!(length >= least && length <= INT32_MAX) || length != std::floor(length))
      fail(fmt::format("a {} cannot have {} entries", kind, length));
    return static_cast<int>(length);
  }

  int checked_vertex(double v) const {
    if (!(v >= 0 && v < static_cast<double>(header_.vertex_count)) || v != std::floor(v))
      fail(fmt::format("face uses vertex {}, but the file has {}, counted from 0", v, header_.vertex_count));
    return static_cast<int>(v);
  }

  void read_face(const PlyProperty& list) {
    for (int left = read_length(list, "face", 3); left > 0; --left)
      soup_.corners.push_back(checked_vertex(read_number(list.type)));
    soup_.close_polygon();
  }

  /// -1 starts the next strip; in an unsigned type, that is its largest number.
  void read_strips(const PlyProperty& list) {
    std::array<char, 8> all_ones{};
    all_ones.fill('\xFF');
    const double restart = load_number(list.type, all_ones.data());
    std::vector<int> strip;
    for (int left = read_length(list, "strip", 0); left > 0; --left) {
      const double v = read_number(list.type);
      if (v == -1 || (v == restart && v >= static_cast<double>(header_.vertex_count))) {
        add_strip(soup_, std::exchange(strip, {}));
      } else {
        strip.push_back(checked_vertex(v));
      }
    }
    add_strip(soup_, strip);
  }

  /// Adds positions and polygons to the soup, and returns a column for each property, which is empty for those.
  std::vector<PlyColumn> read_element(const PlyElement& element) {
    std::vector<PlyColumn> columns(element.properties.begin(), element.properties.end());
    const std::array axes{element.axis_property(0), element.axis_property(1), element.axis_property(2)};
    const int corners = element.corners_property();
    const bool is_face = element.is("face");
    const std::string items = element.items();
    for (std::int64_t i = 0; i < element.count; ++i) {
      if (!header_.binary) scanner_.require_line(i, element.count, items);
      const std::int64_t where = header_.binary ? static_cast<std::int64_t>(offset_) : scanner_.line();
      Vec3 point = Vec3::Zero();
      for (int p = 0; p < std::ssize(columns); ++p) {
        const PlyProperty& property = element.properties[p];
        if (const auto* axis = std::find(axes.begin(), axes.end(), p); axis != axes.end()) {
          point[axis - axes.begin()] = read_number(property.type);
        } else if (p == corners) {
          is_face ? read_face(property) : read_strips(property);
        } else {
          read_property(property, columns[p]);
        }
      }
      if (!header_.binary) scanner_.end_line();
      if (axes[0] < 0) continue;
      non_finite_.check(point, soup_.vertices.size(), where);
      soup_.vertices.push_back(point);
    }
    return columns;
  }

  void read_property(const PlyProperty& property, PlyColumn& column) {
    if (!property.length) return read_value(property, column);
    column.lengths.push_back(read_length(property, "list", 0));
    for (int left = column.lengths.back(); left > 0; --left) read_value(property, column);
  }

  /// Whether the bytes at the offset would do for one more of the last element, whose count is then likely wrong.
  bool has_another_element() const {
    PlyParser trial(name_, bytes_);
    trial.offset_ = offset_;
    PlyElement last = header_.elements.back();
    last.count = 1;
    try {
      trial.read_element(last);
    } catch (const InputError&) {
      return false;
    }
    return !last.properties.empty();
  }

  void read_end() {
    constexpr std::size_t a_few = 64;
    if (!header_.binary) return scanner_.require_end(header_.elements.back().count, header_.elements.back().items());
    const std::string_view rest = bytes_.substr(offset_);
    if (rest.empty()) return;
    if (!is_padding(rest) && (rest.size() > a_few || has_another_element()))
      fail(fmt::format("{} bytes follow the data that the header promises", rest.size()));
    mesh_.notes.push_back(describe_trailing_bytes(rest.size()));
  }

  const std::string& name_;
  std::string_view bytes_;
  Scanner scanner_;
  PlyHeader header_;
  std::size_t offset_;
  ParsedMesh mesh_;
  PolygonSoup& soup_ = mesh_.soup;
  NonFiniteVertices non_finite_;
};

}  // namespace

ParsedMesh parse_ply(const std::string& name, std::string bytes, SideFiles& side_files) {
  return PlyParser(name, decode_text(name, std::move(bytes))).parse(side_files);
}

void find_ply_side_files(const std::string& name, std::string bytes, SideFiles& side_files) {
  const std::string text = decode_text(name, std::move(bytes));
  Scanner scanner(name, text);
  const PlyHeader header = read_ply_header(scanner, text);
  for (const std::string& file : header.texture_files) side_files.find(file, SideFiles::Kind::texture);
  for (const auto& [material, file] : header.material_textures) side_files.find(file, SideFiles::Kind::texture);
}

}  // namespace subfield
