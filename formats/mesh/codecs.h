#pragma once

#include <string>

#include "subfield/formats/attributes/codec.h"

/// A parser takes the file's bytes, and its path, for errors and for the files that it names. Whatever the bytes are,
/// it returns a `ParsedMesh` or throws InputError.
namespace subfield {

ParsedMesh parse_obj(const std::string& name, std::string bytes);
ParsedMesh parse_off(const std::string& name, std::string bytes);
ParsedMesh parse_ply(const std::string& name, std::string bytes);
ParsedMesh parse_stl(const std::string& name, std::string bytes);

/// The other files that parsing would read, found with less work.
std::vector<Path> obj_side_files(const std::string& name, std::string bytes);
std::vector<Path> ply_side_files(const std::string& name, std::string bytes);
/// False if the file, which is not packed, surely names none. It takes no memory, and far less time than reading it.
bool obj_may_name_files(const Path& path);

void write_obj(MeshOutput& output);
void write_off(MeshOutput& output);
/// Binary, with positions in double precision.
void write_ply(MeshOutput& output);
/// Of triangles. It is text, as the binary form has single precision only.
void write_stl(MeshOutput& output);

}  // namespace subfield
