#pragma once

#include <deque>
#include <vector>

#include "subfield/geometry/conforming/sheet_quads.h"
#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/repair/sheets.h"

namespace subfield {

/// The quads' vertices along one page of a junction.
struct SeamPage {
  int edge_count() const { return static_cast<int>(vertices.size()) - 1; }
  /// The one that is to be the junction's node `i`.
  int vertex_at(int i) const { return vertices[is_reversed ? edge_count() - i : i]; }

  int sheet = 0;
  /// In the direction of the sheet's boundary.
  std::vector<int> vertices;
  bool is_reversed = false;
};

/// A `JunctionLine`, as the quads have it.
struct Seam {
  Curve curve;
  std::vector<SeamPage> pages = {};
};

/// For each vertex of a chain, the share of its length up to there.
std::vector<double> shares_along(std::span<const int> chain, std::span<const Vec3> positions);

/// `lines` are those of the `whole`. Throws SolverError if the quads lack a vertex at the end of one.
std::vector<Seam> seams_of(const std::deque<SheetQuads>& sheets, const TriangleMesh& whole,
                           std::span<const JunctionLine> lines);

}  // namespace subfield
