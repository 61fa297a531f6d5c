#pragma once

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/io/scanner.h"

namespace subfield {

struct PlyProperty {
  std::string name;
  NumberType type = NumberType::float64;
  /// The type of its length, if it is a list.
  std::optional<NumberType> length;
};

struct PlyElement {
  bool is(std::string_view kind) const { return same_word(name, kind); }
  /// "vertex elements", for messages.
  std::string items() const;
  /// The number of the property that is this coordinate of a vertex, or else -1.
  int axis_property(int axis) const;
  /// The number of the list of vertices, of a face or of strips, or else -1.
  int corners_property() const;

  std::string name;
  std::int64_t count = 0;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  bool binary = false;
  bool big_endian = false;
  /// Whether a single number has a type such as uint8, and not uchar.
  bool has_sized_types = false;
  std::vector<PlyElement> elements;
  std::int64_t vertex_count = 0;
  /// Where binary data starts.
  std::size_t size = 0;
  /// From MeshLab's comments `TextureFile NAME`.
  std::vector<std::string> texture_files;
  /// From our own comments `KIND_name NAME`, one for each label in turn.
  std::map<std::string, std::vector<std::string>> labels;
};

/// `scanner` is at the start of `bytes`, and is left at the end of the header. Throws InputError unless the header
/// describes a surface that the rest has room for.
PlyHeader read_ply_header(Scanner& scanner, std::string_view bytes);

const char* ply_name_of(NumberType type);

/// The properties that make up an attribute with a meaning, in each of their usual spellings. Ours comes first.
struct PlySpelling {
  const char* attribute;
  std::vector<std::string> properties;
};
const std::vector<PlySpelling>& ply_spellings();

/// The face attributes whose names stand in comments.
inline constexpr std::array ply_label_kinds{"material", "group", "object", "smoothing_group"};

}  // namespace subfield
