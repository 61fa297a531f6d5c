#include "subfield/geometry/conforming/unzipping.h"

#include <algorithm>

#include "subfield/geometry/conforming/sheet_quads.h"
#include "subfield/geometry/conforming/side_splitting.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/quad_junctions.h"
#include "subfield/geometry/remeshing/segments.h"

namespace subfield {
namespace {

/// Tells a crease of the quads by the mesh's that is nearest.
class JunctionTest {
 public:
  explicit JunctionTest(const Sheets& sheets) {
    const TriangleMesh glued = sheets.glued();
    std::vector<Segment> segments;
    for (int h = 0; h < glued.halfedge_count(); ++h) {
      if (!glued.is_crease(h) || !glued.owns_edge(h)) continue;
      segments.push_back({glued.corner(h), glued.corner(next(h))});
      is_junction_.push_back(sheets.mesh.twin(h) < 0);
    }
    if (!segments.empty()) tree_ = tree_of_segments(segments);
  }

  /// Per side.
  std::vector<bool> sides_to_cut(const LinedQuads& quads, const QuadRings& rings) const {
    std::vector<bool> is_cut(rings.side_count(), false);
    for (const auto& [a, b] : quads.features.creases) {
      if (tree_ && is_junction_[tree_->find((quads.mesh.vertices[a] + quads.mesh.vertices[b]) / 2).face])
        is_cut[rings.find_side(a, b)] = is_cut[rings.find_side(b, a)] = true;
    }
    return is_cut;
  }

 private:
  std::optional<NearestPoint> tree_;
  std::vector<bool> is_junction_;
};

/// A cut along a single edge would part no vertex. So the edges at one end of it are split.
LinedQuads without_lone_edges(const LinedQuads& quads, const JunctionTest& test) {
  const QuadRings rings = rings_of(quads.mesh);
  const std::vector<bool> is_cut = test.sides_to_cut(quads, rings);
  const auto is_tip = [&](int v) {
    return std::ranges::count_if(rings.sides_from(v), [&](int side) { return is_cut[side] || rings.twin(side) < 0; }) ==
           1;
  };
  std::vector<bool> is_split(rings.side_count(), false);
  for (int side = 0; side < rings.side_count(); ++side) {
    if (!is_cut[side] || !rings.owns_edge(side) || !is_tip(rings.tail(side)) || !is_tip(rings.head(side))) continue;
    for (const int out : rings.sides_from(rings.tail(side))) {
      is_split[out].flip();
      is_split[previous_side(out)].flip();
    }
  }
  return SplitQuads(quads, is_split).quads;
}

}  // namespace

LinedQuads unzipped(LinedQuads quads, const Sheets& sheets) {
  const JunctionTest test(sheets);
  quads = without_lone_edges(quads, test);
  const QuadRings rings = rings_of(quads.mesh);
  const std::vector<bool> is_cut = test.sides_to_cut(quads, rings);
  LinedQuads open{cut_open(quads.mesh, [&](int side) { return is_cut[side] ? -1 : rings.twin(side); })};
  const auto tail_of = [&](int side) { return open.mesh.faces[side / 4][side % 4]; };
  for (const auto& [a, b] : quads.features.creases) {
    if (const int side = rings.find_side(a, b); !is_cut[side])
      open.features.creases.push_back({tail_of(side), tail_of(next_side(side))});
  }
  for (const int v : quads.features.corners)
    std::ranges::transform(rings.sides_from(v), std::back_inserter(open.features.corners), tail_of);
  sort_unique(open.features.corners);
  return open;
}

}  // namespace subfield
