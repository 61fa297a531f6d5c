#pragma once

#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// How much there is of each thing that `clean` mends.
struct ClutterCounts {
  /// Open edges that nearly meet others.
  int gap_edges = 0;
  int pinholes = 0;
  int specks = 0;
  int hidden_shells = 0;

  bool operator==(const ClutterCounts&) const = default;
};

struct CleanMesh {
  TriangleMesh mesh;
  /// With the mesh that was given in the place of the file.
  SourceMap source;
  ClutterCounts mended = {};
};

/// Closes the gaps, fills the pinholes, and then drops the specks and the hidden shells.
CleanMesh clean(const TriangleMesh& mesh);

/// About what `clean` would mend, but for the gaps, of which an import tells.
ClutterCounts count_clutter(const TriangleMesh& mesh);

}  // namespace subfield
