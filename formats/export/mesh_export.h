#pragma once

#include "subfield/formats/export/map_dressing.h"
#include "subfield/formats/export/options.h"

namespace subfield {

struct MeshWriter {
  void (*write)(MeshOutput&);
  bool holds_polygons = false;
  /// glTF alone holds an asset.
  bool holds_asset = false;
  UvSets uv_sets = UvSets::none;
  /// Whether a map gets the checker, scaled to suit. Without that, only an unwrapped mesh has its map written.
  bool shows_map = false;
  /// If it stores UVs as floats: the point from which it measures them.
  std::optional<Complex> float_origin = {};
  /// Whether the programs that read it still see one surface, if that has seams.
  bool shares_vertices_on_seams = false;
  bool holds_tangents = false;
  /// Whether it is a solver's: it has no face of over four corners, and its sheets share their nodes along junctions.
  bool is_deck = false;
};

/// What there is to tell of a mesh that was written.
struct MeshReport {
  /// In words, as in `MeshOutput`.
  std::vector<std::string> lost = {};
  std::vector<std::string> rounded = {};
  std::vector<std::string> notes = {};
  /// Whether it has the record's map, and the faces of that which rounding has spoilt.
  bool has_map = false;
  int spoilt_faces = 0;
  bool has_atlas = false;
};

/// Whether an output is to have the polygons of the imported file, if its format holds them.
bool wants_polygons(const Record& record, const ExportOptions& options);

/// Writes the quads of a record that has any, and else its asset or its mesh.
MeshReport export_mesh(const Record& record, const MeshWriter& writer, OutputFile& file, SideOutputs& beside,
                       const ExportOptions& options);

}  // namespace subfield
