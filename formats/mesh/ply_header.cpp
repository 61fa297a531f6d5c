#include "subfield/formats/mesh/ply_header.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

NumberType read_ply_type(const Scanner& scanner, std::string_view word) {
  for (const NumberType type : all_number_types) {
    if (same_word(word, ply_name_of(type)) || same_word(word, name_of(type))) return type;
  }
  if (same_word(word, "long")) return NumberType::int64;
  if (same_word(word, "ulong")) return NumberType::uint64;
  scanner.reject(word, "a number type such as float or int");
}

void read_ply_format(Scanner& scanner, PlyHeader& header) {
  const std::string_view format = scanner.word();
  header.big_endian = same_word(format, "binary_big_endian");
  header.binary = header.big_endian || same_word(format, "binary_little_endian");
  if (!header.binary && !same_word(format, "ascii"))
    scanner.reject(format, "ascii, binary_little_endian or binary_big_endian");
}

void read_ply_property(Scanner& scanner, PlyHeader& header) {
  if (header.elements.empty()) scanner.fail("a property comes before any element");
  PlyProperty property;
  std::string_view word = scanner.word();
  if (same_word(word, "list")) {
    property.length = read_ply_type(scanner, scanner.word());
    word = scanner.word();
  }
  property.type = read_ply_type(scanner, word);
  if (!property.length && !is_real(property.type) && !same_word(word, ply_name_of(property.type)) &&
      same_word(word, name_of(property.type)))
    header.has_sized_types = true;
  property.name = scanner.word();
  header.elements.back().properties.push_back(property);
}

/// Below -1 for a word that is no whole number in range.
int number_in_comment(std::string_view word) {
  const double number = to_number(word).value_or(-2);
  return number >= -1 && number <= INT32_MAX ? static_cast<int>(number) : -2;
}

void read_label_runs(std::string_view words, std::vector<std::pair<int, int>>& runs) {
  while (!words.empty()) {
    const std::vector<std::string_view> numbers = split(take_word(words), ':');
    runs.emplace_back(number_in_comment(numbers.front()), number_in_comment(numbers.back()));
  }
}

void read_ply_comment(Scanner& scanner, PlyHeader& header) {
  std::string_view rest = scanner.name();
  const std::string_view first = take_word(rest);
  if (same_word(first, "texturefile") && !rest.empty()) header.texture_files.emplace_back(rest);
  if (first == "repeats_vertices") header.repeats_vertices = true;
  for (const std::string kind : ply_label_kinds) {
    if (first == kind + "_name") header.labels[kind].push_back(label_text(rest));
    if (first == kind + "_runs") read_label_runs(rest, header.label_runs[kind]);
  }
  if (first == "material_texture") {
    const int material = number_in_comment(take_word(rest));
    if (material >= 0 && !rest.empty()) header.material_textures[material] = rest;
  } else if (first == "columns") {
    PlySpelling spelling{utf8_or_latin1(take_word(rest)), {}};
    while (!rest.empty()) spelling.properties.push_back(lower_case(std::string(take_word(rest))));
    if (spelling.properties.size() > 1) header.spellings.push_back(spelling);
  }
}

void check_ply_elements(const Scanner& scanner, PlyHeader& header) {
  int vertex_elements = 0;
  int face_elements = 0;
  int strip_elements = 0;
  for (const PlyElement& element : header.elements) {
    std::size_t least_bytes = 0;
    for (const PlyProperty& property : element.properties)
      least_bytes += header.binary ? size_of(property.length.value_or(property.type)) : 1;
    require_room(scanner.place(), element.count, element.items(), least_bytes, scanner.remaining());
    if (element.corners_property() >= 0) ++(element.is("face") ? face_elements : strip_elements);
    if (!element.is("vertex")) continue;
    const bool has_position =
        element.axis_property(0) >= 0 && element.axis_property(1) >= 0 && element.axis_property(2) >= 0;
    vertex_elements += has_position ? 1 : 2;
    header.vertex_count = element.count;
  }
  if (vertex_elements != 1) scanner.fail("the header needs one vertex element with x, y and z");
  if (face_elements > 1 || face_elements + strip_elements == 0)
    scanner.fail("the header needs one face element with a vertex_indices list; a point cloud has no surface");
}

/// -1 unless exactly one property passes the test.
template <class Test>
int only_property(const std::vector<PlyProperty>& properties, const Test& test) {
  if (std::count_if(properties.begin(), properties.end(), test) != 1) return -1;
  return static_cast<int>(std::find_if(properties.begin(), properties.end(), test) - properties.begin());
}

}  // namespace

std::string PlyElement::items() const { return fmt::format("{} elements", printable(name.substr(0, 40))); }

int PlyElement::axis_property(int axis) const {
  const std::string_view letter = std::string_view("xyz").substr(axis, 1);
  return only_property(properties,
                       [&](const PlyProperty& p) { return is("vertex") && !p.length && same_word(p.name, letter); });
}

int PlyElement::corners_property() const {
  return only_property(properties, [&](const PlyProperty& p) {
    return (is("face") || is("tristrips")) && p.length &&
           (same_word(p.name, "vertex_indices") || same_word(p.name, "vertex_index"));
  });
}

PlyHeader read_ply_header(Scanner& scanner, std::string_view bytes) {
  if (!scanner.next_line() || !same_word(scanner.word(), "ply")) scanner.fail("it does not start with \"ply\"");
  const bool crlf = bytes.substr(scanner.position() - bytes.data()).starts_with("\r\n");
  PlyHeader header;
  bool has_format = false;
  for (;;) {
    if (!scanner.next_line()) scanner.fail("the file ends before end_header");
    const std::string_view keyword = scanner.word();
    if (same_word(keyword, "end_header")) break;
    if (same_word(keyword, "format")) {
      read_ply_format(scanner, header);
      has_format = true;
    } else if (same_word(keyword, "element")) {
      const std::string name(scanner.word());
      header.elements.push_back({name, scanner.integer("the number of elements", 0, INT64_MAX), {}});
    } else if (same_word(keyword, "property")) {
      read_ply_property(scanner, header);
    } else if (same_word(keyword, "comment")) {
      read_ply_comment(scanner, header);
    } else if (!same_word(keyword, "obj_info") && !same_word(keyword, "created")) {
      scanner.reject(keyword, "a PLY header line");
    }
  }
  if (!has_format) scanner.fail("the header has no format line");
  check_ply_elements(scanner, header);
  const std::size_t line_end = std::min(bytes.size(), bytes.find_first_of("\r\n", scanner.position() - bytes.data()));
  header.size = std::min(bytes.size(), line_end + (crlf || bytes.substr(line_end).starts_with("\r\n") ? 2 : 1));
  return header;
}

const char* ply_name_of(NumberType type) {
  // In the order of `Dataset::Type`.
  constexpr std::array names{"double", "int", "int64", "float", "char", "uchar", "short", "ushort", "uint", "uint64"};
  return names.at(static_cast<std::size_t>(type));
}

const std::vector<PlySpelling>& ply_spellings() {
  static const std::vector<PlySpelling> all{{"normal", {"nx", "ny", "nz"}},
                                            {"normal", {"normal_x", "normal_y", "normal_z"}},
                                            {"color", {"red", "green", "blue", "alpha"}},
                                            {"color", {"red", "green", "blue"}},
                                            {"color", {"r", "g", "b", "a"}},
                                            {"color", {"r", "g", "b"}},
                                            {"color", {"diffuse_red", "diffuse_green", "diffuse_blue"}},
                                            {"uv", {"s", "t"}},
                                            {"uv", {"u", "v"}},
                                            {"uv", {"texture_u", "texture_v"}},
                                            {"uv", {"texture_s", "texture_t"}}};
  return all;
}

}  // namespace subfield
