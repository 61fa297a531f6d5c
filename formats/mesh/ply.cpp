#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/row_writer.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/mesh/codecs.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/creases.h"

namespace subfield {
namespace {

struct NumberType {
  const char* name;
  const char* alias;
  std::size_t size;
  double (*load)(const char*);
};

template <class T>
constexpr NumberType number_type(const char* name, const char* alias) {
  return {name, alias, sizeof(T), [](const char* bytes) {
            T value;
            std::memcpy(&value, bytes, sizeof(T));
            return static_cast<double>(value);
          }};
}

constexpr std::array number_types{
    number_type<std::int8_t>("char", "int8"),    number_type<std::uint8_t>("uchar", "uint8"),
    number_type<std::int16_t>("short", "int16"), number_type<std::uint16_t>("ushort", "uint16"),
    number_type<std::int32_t>("int", "int32"),   number_type<std::uint32_t>("uint", "uint32"),
    number_type<std::int64_t>("long", "int64"),  number_type<std::uint64_t>("ulong", "uint64"),
    number_type<float>("float", "float32"),      number_type<double>("double", "float64")};

struct Property {
  /// Null unless it is a list.
  const NumberType* length = nullptr;
  const NumberType* type = nullptr;
  /// 0 to 2 for a vertex's coordinate; otherwise -1.
  int axis = -1;
  bool is_corners = false;
};

struct Element {
  std::string_view name;
  std::int64_t count = 0;
  std::vector<Property> properties;
};

class PlyParser {
 public:
  PlyParser(const std::string& name, std::string_view bytes) : name_(name), bytes_(bytes), scanner_(name, bytes) {}

  PolygonSoup parse() {
    read_header();
    for (const Element& element : elements_) {
      if (!element.properties.empty()) read_element(element);
    }
    if (!binary_) scanner_.require_end(elements_.back().count, items(elements_.back()));
    if (binary_ && bytes_.find_first_not_of("\r\n", offset_) != std::string_view::npos) {
      fail(fmt::format("{} bytes follow the data that the header promises", bytes_.size() - offset_));
    }
    return std::move(soup_);
  }

 private:
  static std::string items(const Element& element) {
    return fmt::format("{} elements", printable(element.name.substr(0, 40)));
  }
  std::string place() const {
    return binary_ && offset_ > 0 ? fmt::format("{}: offset {}", name_, offset_) : scanner_.place();
  }
  [[noreturn]] void fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", place(), cause)); }

  const NumberType* read_type(std::string_view word) const {
    for (const NumberType& type : number_types) {
      if (same_word(word, type.name) || same_word(word, type.alias)) return &type;
    }
    scanner_.reject(word, "a number type such as float or int");
  }

  void read_property() {
    if (elements_.empty()) fail("a property comes before any element");
    Property property;
    std::string_view word = scanner_.word();
    if (same_word(word, "list")) {
      property.length = read_type(scanner_.word());
      word = scanner_.word();
    }
    property.type = read_type(word);
    const std::string_view name = scanner_.word();
    if (same_word(elements_.back().name, "vertex") && property.length == nullptr) {
      property.axis = same_word(name, "x") ? 0 : same_word(name, "y") ? 1 : same_word(name, "z") ? 2 : -1;
    }
    property.is_corners = same_word(elements_.back().name, "face") && property.length != nullptr &&
                          (same_word(name, "vertex_indices") || same_word(name, "vertex_index"));
    elements_.back().properties.push_back(property);
  }

  void read_header() {
    if (!scanner_.next_line() || !same_word(scanner_.word(), "ply")) fail("it does not start with \"ply\"");
    const bool crlf = bytes_.substr(scanner_.position() - bytes_.data()).starts_with("\r\n");
    bool has_format = false;
    for (;;) {
      if (!scanner_.next_line()) fail("the file ends before end_header");
      const std::string_view keyword = scanner_.word();
      if (same_word(keyword, "end_header")) break;
      if (same_word(keyword, "format")) {
        const std::string_view format = scanner_.word();
        big_endian_ = same_word(format, "binary_big_endian");
        binary_ = big_endian_ || same_word(format, "binary_little_endian");
        if (!binary_ && !same_word(format, "ascii"))
          scanner_.reject(format, "ascii, binary_little_endian or binary_big_endian");
        has_format = true;
      } else if (same_word(keyword, "element")) {
        const std::string_view name = scanner_.word();
        elements_.push_back({name, scanner_.integer("the number of elements", 0, INT64_MAX), {}});
      } else if (same_word(keyword, "property")) {
        read_property();
      } else if (!same_word(keyword, "comment") && !same_word(keyword, "obj_info") && !same_word(keyword, "created")) {
        scanner_.reject(keyword, "a PLY header line");
      }
    }
    if (!has_format) fail("the header has no format line");
    check_elements();
    const std::size_t line_end =
        std::min(bytes_.size(), bytes_.find_first_of("\r\n", scanner_.position() - bytes_.data()));
    offset_ = std::min(bytes_.size(), line_end + (crlf || bytes_.substr(line_end).starts_with("\r\n") ? 2 : 1));
  }

  void check_elements() {
    std::array<int, 4> found{};  // x, y, z and corners
    for (const Element& element : elements_) {
      std::size_t least_bytes = 0;
      for (const Property& property : element.properties) {
        if (property.axis >= 0 || property.is_corners) ++found[property.is_corners ? 3 : property.axis];
        least_bytes += !binary_ ? 1 : (property.length != nullptr ? property.length : property.type)->size;
      }
      require_room(place(), element.count, items(element), least_bytes, scanner_.remaining());
      if (same_word(element.name, "vertex")) vertex_count_ += element.count;
      if (same_word(element.name, "tristrips") && element.count > 0)
        fail("triangle strips are not read; save the mesh with faces");
    }
    const auto vertex_elements =
        std::count_if(elements_.begin(), elements_.end(), [](const Element& e) { return same_word(e.name, "vertex"); });
    if (found[0] != 1 || found[1] != 1 || found[2] != 1 || vertex_elements != 1)
      fail("the header needs one vertex element with x, y and z");
    if (found[3] != 1)
      fail("the header needs one face element with a vertex_indices list; a point cloud has no surface");
  }

  double read_number(const NumberType& type) {
    if (!binary_) return scanner_.parse_number(scanner_.word(), "a number");
    if (bytes_.size() - offset_ < type.size) fail("the file ends in the middle of its data; it is truncated");
    std::array<char, 8> raw{};
    std::memcpy(raw.data(), bytes_.data() + offset_, type.size);
    if (big_endian_) std::reverse(raw.begin(), raw.begin() + std::min(type.size, raw.size()));
    offset_ += type.size;
    return type.load(raw.data());
  }

  void read_list(const Property& property) {
    const double length = read_number(*property.length);
    if (!(length >= (property.is_corners ? 3 : 0) && length <= INT32_MAX) || length != std::floor(length)) {
      fail(fmt::format("a {} cannot have {} entries", property.is_corners ? "face" : "list", length));
    }
    for (int i = 0; i < length; ++i) {
      const double v = read_number(*property.type);
      if (!property.is_corners) continue;
      if (!(v >= 0 && v < static_cast<double>(vertex_count_)) || v != std::floor(v)) {
        fail(fmt::format("face uses vertex {}, but the file has {}, counted from 0", v, vertex_count_));
      }
      soup_.corners.push_back(static_cast<int>(v));
    }
    if (property.is_corners) soup_.close_polygon();
  }

  void read_element(const Element& element) {
    const bool is_vertex = same_word(element.name, "vertex");
    const std::string name = items(element);
    for (std::int64_t i = 0; i < element.count; ++i) {
      if (!binary_) scanner_.require_line(i, element.count, name);
      Vec3 point = Vec3::Zero();
      for (const Property& property : element.properties) {
        if (property.length != nullptr) {
          read_list(property);
        } else if (const double value = read_number(*property.type); property.axis >= 0) {
          point[property.axis] = value;
        }
      }
      if (!point.allFinite()) fail(fmt::format("vertex {} has a coordinate that is not a finite number", i));
      if (is_vertex) soup_.vertices.push_back(point);
      if (!binary_) scanner_.end_line();
    }
  }

  const std::string& name_;
  std::string_view bytes_;
  Scanner scanner_;
  bool binary_ = false;
  bool big_endian_ = false;
  std::size_t offset_ = 0;
  std::vector<Element> elements_;
  std::int64_t vertex_count_ = 0;
  PolygonSoup soup_;
};

/// The corners are ascending.
template <class Polygon>
void write_ply_polygons(OutputFile& file, const SharedArray<Vec3>& positions, const SharedArray<Polygon>& faces,
                        const Features& features) {
  const bool has_corners = !features.corners.empty();
  file.write(fmt::format("ply\nformat binary_little_endian 1.0\nelement vertex {}\n", positions.size()));
  file.write("property double x\nproperty double y\nproperty double z\n");
  if (has_corners) file.write("property uchar corner\n");
  file.write(fmt::format("element face {}\nproperty list uchar int vertex_indices\n", faces.size()));
  if (!features.creases.empty())
    file.write(fmt::format("element edge {}\nproperty int vertex1\nproperty int vertex2\n", features.creases.size()));
  file.write("end_header\n");

  write_rows(file, std::ssize(positions), [&](int v, RowBuffer& row) {
    row.binary(positions[v]);
    if (has_corners) row.binary(std::binary_search(features.corners.begin(), features.corners.end(), v));
  });
  write_rows(file, std::ssize(faces),
             [&](int f, RowBuffer& row) { row.binary(std::uint8_t{std::tuple_size_v<Polygon>}).binary(faces[f]); });
  write_rows(file, static_cast<int>(features.creases.size()),
             [&](int i, RowBuffer& row) { row.binary(features.creases[i]); });
}

}  // namespace

PolygonSoup parse_ply(const std::string& name, std::string bytes) {
  return PlyParser(name, decode_text(std::move(bytes))).parse();
}

void write_ply(OutputFile& file, const TriangleMesh& mesh) {
  write_ply_polygons(file, mesh.positions(), mesh.faces(), features_of(mesh));
}

void write_ply(OutputFile& file, const QuadMesh& mesh) { write_ply_polygons(file, mesh.vertices, mesh.faces, {}); }

}  // namespace subfield
