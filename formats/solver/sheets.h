#pragma once

#include <span>
#include <vector>

#include "subfield/formats/solver/deck.h"
#include "subfield/geometry/mesh/disjoint_sets.h"

namespace subfield {

/// How elements hang together: in *sheets*, which end at free edges and at junctions.
class ElementSheets {
 public:
  /// Both must outlive it.
  ElementSheets(std::vector<Element>& elements, std::span<const Vec3> nodes);

  const std::vector<VertexPair>& free_edges() const { return free_edges_; }

  /// Turns sheets over, so that those which go straight on across a junction face the same way. Of each such run, the
  /// greater part stays as it is.
  void orient();

 private:
  struct Side {
    int element;
    VertexPair ends;
  };
  void face_alike(const Side& one, const Side& other);
  void add_junction(std::span<const Side> pages);

  std::vector<Element>& elements_;
  std::span<const Vec3> nodes_;
  /// Element e as it is has the number 2 e, and turned over 2 e + 1. Those in one set face the same way.
  DisjointSets facings_;
  std::vector<VertexPair> free_edges_;
};

}  // namespace subfield
