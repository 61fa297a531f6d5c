#pragma once

#include <array>
#include <string>
#include <vector>

#include "subfield/formats/attributes/codec.h"

/// The mesh of a finite-element solver: shell elements on shared nodes, and named sets of both.
namespace subfield {

/// A triangle has -1 for its fourth node.
using Element = std::array<int, 4>;

inline int node_count(const Element& element) { return element[3] < 0 ? 3 : 4; }

struct ElementSet {
  std::string name;
  /// Ascending.
  std::vector<int> elements = {};
};

/// Free edges that hang together, or those from one of their corners to the next.
struct BoundarySet {
  std::string name;
  std::vector<VertexPair> edges = {};
  /// Of a loop that has several.
  std::vector<BoundarySet> sides = {};
};

struct Deck {
  /// Takes the groups and the objects from the mesh, which has only triangles and quads, and lets go of its look.
  explicit Deck(MeshOutput& output);

  /// Ascending.
  std::vector<int> nodes_of(const ElementSet& set) const;
  static std::vector<int> nodes_of(const BoundarySet& set);

  std::vector<Vec3> nodes;
  /// Sheets that continue each other across a junction face the same way.
  std::vector<Element> elements;
  /// Each element is in one.
  std::vector<ElementSet> groups;
  /// Empty unless there are several.
  std::vector<ElementSet> objects;
  std::vector<BoundarySet> boundaries;
  bool is_in_millimetres = false;
};

}  // namespace subfield
