#pragma once

#include <string>

#include "subfield/formats/io/files.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/repair/polygon_soup.h"

/// One file per mesh format. A parser takes the file's bytes, and its name for errors; whatever the bytes are, it
/// returns a soup with finite points and indices in range, or throws InputError.
namespace subfield {

PolygonSoup parse_obj(const std::string& name, std::string bytes);
PolygonSoup parse_off(const std::string& name, std::string bytes);
PolygonSoup parse_ply(const std::string& name, std::string bytes);
PolygonSoup parse_stl(const std::string& name, std::string bytes);

/// With coordinates in `uv`, which may be empty, a material and a checker texture are written beside it. If they
/// are `in_cells`, each of its squares is a cell.
void write_obj(OutputFiles& files, const Path& path, const TriangleMesh& mesh, const CornerUVs& uv,
               bool in_cells = false);
void write_off(OutputFile& file, const TriangleMesh& mesh);
/// Binary, in double precision.
void write_ply(OutputFile& file, const TriangleMesh& mesh);
/// ASCII, as the binary form has single precision only.
void write_stl(OutputFile& file, const TriangleMesh& mesh);

void write_obj(OutputFile& file, const QuadMesh& mesh);
void write_off(OutputFile& file, const QuadMesh& mesh);
void write_ply(OutputFile& file, const QuadMesh& mesh);

}  // namespace subfield
