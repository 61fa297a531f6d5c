#include "subfield/formats/solver/deck.h"

#include <algorithm>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/solver/boundaries.h"
#include "subfield/formats/solver/sheets.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace {

std::vector<ElementSet> sets_of(const FaceLabels& labels, int count, const std::string& of_no_label) {
  std::map<int, ElementSet> by_number;
  for (int e = 0; e < count; ++e) by_number[labels.number(e)].elements.push_back(e);
  std::vector<ElementSet> sets;
  sets.reserve(by_number.size());
  for (auto& [number, set] : by_number)
    sets.push_back({number < 0 ? of_no_label : labels.name(number), std::move(set.elements)});
  return sets;
}

/// Nobody expects it of a deck, so it is no loss to warn of.
void drop_look(MeshOutput& output) {
  MeshAttributes& attributes = output.mesh.attributes;
  const auto dropped = std::erase_if(attributes.tables, [](const auto& table) {
    return std::ranges::count(std::array{"material", "color", "uv", "normal", "tangent", "smoothing_group"},
                              table.first.second) > 0;
  });
  if (dropped > 0) output.notes.emplace_back("a solver's deck has no colours, materials, normals or UVs");
  attributes.library.clear();
  attributes.textures.clear();
}

}  // namespace

Deck::Deck(MeshOutput& output) : is_in_millimetres(output.mesh.attributes.is_in_millimetres) {
  PolygonMesh& mesh = output.mesh;
  std::vector<int> numbers(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    const int node = output.nodes.empty() ? v : output.nodes[v];
    numbers[v] = node == v ? static_cast<int>(nodes.size()) : numbers[node];
    if (node == v) nodes.push_back(mesh.vertices[v]);
  }
  elements.assign(mesh.face_count(), {-1, -1, -1, -1});
  for (int f = 0; f < mesh.face_count(); ++f) {
    for (int c = 0; c < mesh.size(f); ++c) elements[f][c] = numbers[mesh.corners[mesh.first(f) + c]];
  }
  ElementSheets sheets(elements, nodes);
  boundaries = boundary_sets(sheets.free_edges(), nodes);
  sheets.orient();

  const FaceLabels group_labels = take_labels(mesh.attributes, "group");
  groups = sets_of(group_labels, mesh.face_count(), group_labels.empty() ? "surface" : "ungrouped");
  objects = sets_of(take_labels(mesh.attributes, "object"), mesh.face_count(), "unnamed");
  if (objects.size() == 1) objects.clear();
  drop_look(output);
}

std::vector<int> Deck::nodes_of(const ElementSet& set) const {
  std::vector<int> found;
  for (const int e : set.elements)
    found.insert(found.end(), elements[e].begin(), elements[e].begin() + node_count(elements[e]));
  sort_unique(found);
  return found;
}

std::vector<int> Deck::nodes_of(const BoundarySet& set) {
  std::vector<int> found;
  for (const VertexPair& edge : set.edges) found.insert(found.end(), edge.begin(), edge.end());
  sort_unique(found);
  return found;
}

}  // namespace subfield
