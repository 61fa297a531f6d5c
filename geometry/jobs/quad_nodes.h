#pragma once

#include <algorithm>
#include <vector>

#include "subfield/geometry/jobs/lined_input.h"
#include "subfield/geometry/quads/mirrored_quads.h"

namespace subfield {

/// The last step of conforming quads, once their sheets are welded: it puts their nodes on the exact surface, and
/// where the groups have their areas. All that it is given must outlive it.
class NodePlacer {
 public:
  /// `nodes` are where the vertices lie on the input's surface, over which `nearest` is. It tells the `result`, which
  /// has a group for each quad, what becomes of the groups.
  NodePlacer(LinedQuads& quads, std::vector<SurfaceNode> nodes, QuadResult& result, const LinedInput& input,
             const NearestPoint& nearest, const ExactSurface& exact);

  /// Moves the nodes on, until no group is off. One that is far narrower than a `cell` is merged instead, if that does
  /// not help. Returns whether any was off.
  bool balance(double cell);

  /// Those that could not go onto the exact surface.
  int inexact_nodes() const { return static_cast<int>(std::ranges::count(is_exact_, false)); }

 private:
  ExactPlaces exact_places(std::vector<SurfaceNode> nodes) const;
  /// One stays where its quads would be inverted or cross.
  void move_to(const std::vector<SurfaceNode>& nodes);
  void measure_areas();
  int off_count() const;
  void merge(int sliver, int host);
  void merge_slivers_off_by(double share, double cell);

  LinedQuads& quads_;
  QuadResult& result_;
  const LinedInput& input_;
  const NearestPoint& nearest_;
  const ExactSurface& exact_;
  std::vector<SurfaceNode> nodes_;
  std::vector<bool> is_exact_;
  /// These two are per face of the input's surface.
  std::vector<int> groups_;
  std::vector<double> area_ratios_;
};

}  // namespace subfield
