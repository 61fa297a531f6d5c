#pragma once

#include <deque>
#include <vector>

#include "subfield/geometry/mesh/pieces.h"
#include "subfield/geometry/quads/draped_quads.h"
#include "subfield/geometry/quads/mirrored_quads.h"

namespace subfield {

/// A component of the quads, with the one of the surface that it lies on.
struct SheetQuads {
  SheetQuads(Piece own, double diagonal);

  int quad_count() const { return static_cast<int>(quads.mesh.faces.size()); }

  Piece piece;
  InputSurface surface;
  /// For each face of that, the whole surface's.
  std::vector<int> whole_faces;
  LinedQuads quads;
};

/// Throws SolverError unless each component of the surface has one of the quads.
std::deque<SheetQuads> quads_by_sheet(const LinedQuads& quads, const TriangleMesh& surface);

/// Those of all sheets, in a row.
LinedQuads all_quads_of(const std::deque<SheetQuads>& sheets);

/// With these new numbers for the vertices, which ascend where they first occur. Those with one number become the first
/// of them, and one that no quad has may have -1.
LinedQuads welded(const LinedQuads& quads, std::span<const int> numbers);

/// A sheet's quads, each vertex on the nearest point of its line or its region. One that is far from that, as where
/// the quads have left a line out, stays for good where it is. The surface must outlive it.
class RedrapedQuads {
 public:
  RedrapedQuads(const LinedQuads& quads, const InputSurface& surface);
  RedrapedQuads(const RedrapedQuads&) = delete;
  RedrapedQuads& operator=(const RedrapedQuads&) = delete;
  ~RedrapedQuads() = default;

  DrapedQuads& operator*() { return draped_; }
  DrapedQuads* operator->() { return &draped_; }

  /// From now on the vertex stays there.
  void hold(int v, const Vec3& position);
  /// The same for those at which a line bends, as a longer chord there would cut off more.
  void hold_bends();

  /// The vertices, once the quads are mended and relaxed.
  Buffer<Vec3> settled();

 private:
  TriangleMesh halves_;
  GridQuads grid_;
  DrapedQuads draped_;
};

/// Per side, whether it is on the boundary or on a crease.
std::vector<bool> sharp_sides(const QuadRings& rings, const Features& features);

}  // namespace subfield
