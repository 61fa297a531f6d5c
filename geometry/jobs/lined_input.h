#pragma once

#include <optional>
#include <vector>

#include "subfield/geometry/jobs/quads.h"
#include "subfield/geometry/repair/sheets.h"

namespace subfield {

/// The input of `make_quads`, with all that the quads have to conform to.
struct LinedInput {
  /// For about so many quads. It cleans the surface if the options say so.
  LinedInput(const Surface& given, const QuadOptions& options, int quads, const Observer& observer);

  /// Cut open along its junctions. If it has any of those or any border, it has all its creases too, and the borders
  /// among them.
  Surface surface;
  bool has_lines = false;
  /// These are absent and empty unless it has junctions. A grid that runs on across one is better than two that are
  /// joined there, so the quads are made on the `glued` surface if they can be.
  std::optional<Sheets> sheets;
  std::optional<Surface> glued;
  std::vector<JunctionLine> junctions;
  /// Per face: the given one that it is a part of; and its group once the slivers are merged, unless no groups border
  /// on each other.
  std::vector<int> given_faces;
  std::vector<int> groups;
  /// Likewise, the one that it was given in.
  std::vector<int> own_groups;
  /// Whether the borders of those are among the creases, and their share of the length of all.
  bool has_group_borders = false;
  double share_of_borders = 0;
  std::vector<MergedGroup> merged_groups;
};

}  // namespace subfield
