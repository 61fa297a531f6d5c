#pragma once

#include <vector>

#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/mesh/source_map.h"
#include "subfield/geometry/repair/junctions.h"

namespace subfield {

/// The rim of one sheet along a junction.
struct JunctionPage {
  /// From a corner to a corner.
  SharpLine rim;
  /// Whether it runs against the junction's first page.
  bool is_reversed = false;
};

/// A junction from one place at which something changes to the next: its pages, or a corner on any of them.
using JunctionLine = std::vector<JunctionPage>;

/// A mesh that is cut open along its junctions, so that each page is a boundary.
struct Sheets {
  Sheets(const TriangleMesh& whole, const Junctions& junctions);

  /// `mesh` gets a corner on each page, where one has any or the junction branches or ends.
  std::vector<JunctionLine> find_lines();

  /// The faces of `mesh` as the whole has them joined. The junctions within it are creases, beside those of `mesh`.
  TriangleMesh glued() const;

  /// With the creases and corners of the whole.
  TriangleMesh mesh;
  /// With the whole in the place of the file.
  SourceMap source;

 private:
  /// The whole, with the edges of its junctions split.
  TriangleMesh fine_;
  /// Per halfedge, which of the junctions' edges it is half of; or -1.
  std::vector<int> edges_;
  /// Per vertex, its node; -1 in the middle of an edge.
  std::vector<int> nodes_;
};

}  // namespace subfield
