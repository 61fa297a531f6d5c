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

/// The properties that make up an attribute.
struct PlySpelling {
  std::string attribute;
  std::vector<std::string> properties;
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

  // The rest is from our own comments, which say what other readers would stumble over as properties.

  /// `KIND_name NAME`, for each label in turn.
  std::map<std::string, std::vector<std::string>> labels;
  /// `KIND_runs COUNT:LABEL ...`, for the faces in turn.
  std::map<std::string, std::vector<std::pair<int, int>>> label_runs;
  /// `material_texture LABEL NAME`.
  std::map<int, std::string> material_textures;
  /// `columns NAME PROPERTY ...`.
  std::vector<PlySpelling> spellings;
  /// `repeats_vertices`: where a vertex has several values, it stands once for each.
  bool repeats_vertices = false;
};

/// `scanner` is at the start of `bytes`, and is left at the end of the header. Throws InputError unless the header
/// describes a surface that the rest has room for.
PlyHeader read_ply_header(Scanner& scanner, std::string_view bytes);

const char* ply_name_of(NumberType type);

/// Those of the attributes with a meaning, in each of their usual spellings. Ours comes first.
const std::vector<PlySpelling>& ply_spellings();

/// The face attributes that stand in comments.
inline constexpr std::array ply_label_kinds{"material", "group", "object", "smoothing_group"};

}  // namespace subfield
