#pragma once

#include "subfield/formats/attributes/codec.h"
#include "subfield/formats/export/export.h"

namespace subfield {

struct MeshWriter {
  void (*write)(MeshOutput&);
  bool holds_polygons = false;
  /// Whether it gets a map as its UVs, with the checker texture.
  bool holds_map = false;
};

/// Writes the quads of a record that has any, and else its mesh. Returns the attributes that the format loses, in
/// words.
std::vector<std::string> export_mesh(const Record& record, const MeshWriter& writer, OutputFiles& files,
                                     const Path& path, const ExportOptions& options);

}  // namespace subfield
