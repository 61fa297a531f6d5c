#pragma once

#include <string>

#include "subfield/formats/attributes/codec.h"

/// A parser takes the file's bytes, and its name for errors. Whatever the bytes are, it returns a `ParsedMesh` or
/// throws InputError.
namespace subfield {

ParsedMesh parse_obj(const std::string& name, std::string bytes, SideFiles& side_files);
ParsedMesh parse_off(const std::string& name, std::string bytes);
ParsedMesh parse_ply(const std::string& name, std::string bytes, SideFiles& side_files);
ParsedMesh parse_stl(const std::string& name, std::string bytes);

/// Each finds the other files that parsing would read, with less work.
void find_obj_side_files(const std::string& name, std::string bytes, SideFiles& side_files);
void find_ply_side_files(const std::string& name, std::string bytes, SideFiles& side_files);
/// False if the file, which is not packed, surely names none. It takes no memory, and far less time than reading it.
bool obj_may_name_files(const Path& path);

/// A parser of a format that names no other file, in the form of those that do.
template <auto Parse>
ParsedMesh parse_alone(const std::string& name, std::string bytes, SideFiles& /*side_files*/) {
  return Parse(name, std::move(bytes));
}

void write_obj(MeshOutput& output);
void write_off(MeshOutput& output);
/// With positions in double precision.
void write_ply(MeshOutput& output);
/// Of triangles. It is text, as the binary form has single precision only.
void write_stl(MeshOutput& output);

}  // namespace subfield
