#pragma once

#include "subfield/formats/attributes/codec.h"
#include "subfield/formats/mesh/ply_header.h"

/// From the properties of a PLY file to attributes.
namespace subfield {

/// All values of one property.
struct PlyColumn {
  explicit PlyColumn(const PlyProperty& property)
      : name(property.name), type(property.type), is_list(property.length) {}

  /// A number in the column's type and the machine's byte order.
  void append_raw(const char* number) {
    const auto* begin = reinterpret_cast<const std::byte*>(number);
    bytes.insert(bytes.end(), begin, begin + size_of(type));
  }
  /// Of a text file. A number that the declared type cannot hold makes it a column of doubles.
  void append(double value);

  std::string name;
  NumberType type;
  bool is_list;
  Buffer<std::byte> bytes;
  /// Of each list.
  std::vector<int> lengths;
};

/// Adds the columns of the vertices, or of the faces. Those that belong together, such as red, green and blue, become
/// one attribute. A face's list with values for each of its corners becomes an attribute of the corners.
void add_ply_columns(ParsedMesh& mesh, const PlyHeader& header, Domain domain, std::vector<PlyColumn> columns);

/// Adds the labels and the textures that the header's comments give.
void add_ply_comments(ParsedMesh& mesh, const PlyHeader& header, SideFiles& side_files);

}  // namespace subfield
