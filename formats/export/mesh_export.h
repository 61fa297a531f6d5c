#pragma once

#include "subfield/formats/attributes/codec.h"
#include "subfield/formats/export/export.h"

namespace subfield {

/// Of a map's UVs. MeshLab reads those of a PLY file only in single precision, so that gets it unless it flips a face.
enum class Precision { full, single, single_if_safe };

struct MeshWriter {
  void (*write)(MeshOutput&);
  bool holds_polygons = false;
  bool holds_uvs = false;
  /// Whether a map gets the checker texture. Without that, only an unwrapped mesh has its map written.
  bool shows_map = false;
  Precision uv_precision = Precision::full;
};

/// Whether the record has a map that the writer gets as its UVs.
bool writes_map(const Record& record, const MeshWriter& writer);

/// Writes the quads of a record that has any, and else its mesh. Returns the attributes that the format loses, in
/// words.
std::vector<std::string> export_mesh(const Record& record, const MeshWriter& writer, OutputFile& file,
                                     SideOutputs& beside, const ExportOptions& options);

/// Whether this is the checker's material as the first release wrote it, without a signature.
bool is_unsigned_checker_library(const Path& path);

}  // namespace subfield
