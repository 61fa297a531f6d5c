#pragma once

/// @file
/// Writing meshes, fields, pictures and pages, in the format of a path's extension.

#include "subfield/formats/export/options.h"
#include "subfield/geometry/parameterization/integrate.h"
#include "subfield/geometry/quads/quad_mesh.h"

namespace subfield {

/// The extensions that `export_record` writes, with their dots.
const std::vector<std::string>& export_extensions();

/// Writes a record in the format of the path's extension. Either all its files appear or none does. Throws InputError
/// if the record lacks what the format is for. Of the files beside it, it replaces only those that it wrote itself.
Exported export_record(const Record& record, const std::filesystem::path& path, const ExportOptions& options = {});

/// The same for a mesh, with or without texture coordinates.
Exported write_mesh(const std::filesystem::path& path, const TriangleMesh& mesh, const CornerUVs& uv = {});
/// The same for a quad mesh.
Exported write_mesh(const std::filesystem::path& path, const QuadMesh& quads);

}  // namespace subfield
