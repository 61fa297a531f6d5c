#pragma once

#include <deque>
#include <vector>

#include "subfield/geometry/conforming/seams.h"

namespace subfield {

/// Gives the pages of each seam one count of edges.
///
/// A page gets an edge from a strip of new quads. That leads to another page that lacks one, or to a free boundary; or
/// it gives a full page one more, and then goes on in the other sheets there. Each turn of it takes two irregular
/// vertices.
class SeamStrips {
 public:
  explicit SeamStrips(std::span<const Seam> seams);

  /// Per sheet and per side, whether to split it. Empty once the counts agree. An edge is split once at most, so a page
  /// that has far too few takes several rounds.
  std::vector<std::vector<bool>> next_round(const std::deque<SheetQuads>& sheets, std::span<const Seam> seams);

  /// What a seam's pages are to have.
  struct Quota {
    int edges = 0;
    /// How often a strip has added to that.
    int raises = 0;
  };

 private:
  std::vector<Quota> quotas_;
};

}  // namespace subfield
