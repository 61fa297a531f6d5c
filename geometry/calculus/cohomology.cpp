#include "subfield/geometry/calculus/cohomology.h"

#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/tree_cotree.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

/// The two halfedges between which a strip of faces runs through the cotree. They are twins if it is closed.
using Strip = std::pair<int, int>;

std::vector<Strip> independent_strips(const Topology& mesh, const Components& components, const TreeCotree& trees,
                                      OnBoundary boundary) {
  std::vector<Strip> strips;
  DisjointSets joined(mesh.vertex_count());
  // With a free boundary, a strip leads from the first loop of each component to each of its others.
  std::vector<int> entrances(components.count(), -1);
  for (int h = 0; boundary == OnBoundary::free && h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) >= 0 || joined.unite(mesh.tail(h), mesh.head(h))) continue;
    int& entrance = entrances[components.of_face[face_of(h)]];
    if (entrance >= 0) strips.emplace_back(h, entrance);
    if (entrance < 0) entrance = h;
  }
  // These take the place of the closed ones between the loops, which are then gradients.
  for (const int h : trees.generators()) {
    if (boundary == OnBoundary::zero || !joined.unite(trees.root_of(mesh.tail(h)), trees.root_of(mesh.head(h))))
      strips.emplace_back(h, mesh.twin(h));
  }
  return strips;
}

}  // namespace

SparseMatrix cohomology_generators(const Topology& mesh, OnBoundary boundary) {
  const Components components(mesh);
  const TreeCotree trees(mesh, components);
  const std::vector<Strip> strips = independent_strips(mesh, components, trees, boundary);
  return sparse_rows(std::ssize(strips), packed_size(mesh), [&](int i, RowBuilder& row) {
    const auto add = [&](int h, double value) {
      if (h % 3 < 2) row.add(2 * face_of(h) + h % 3, value);
    };
    for (const auto& [end, sign] : {std::pair{strips[i].first, 1.0}, {strips[i].second, -1.0}}) {
      add(end, sign);
      for (int h = trees.toward_root(face_of(end)); h >= 0; h = trees.toward_root(face_of(mesh.twin(h)))) {
        add(h, -sign);
        add(mesh.twin(h), sign);
      }
    }
  });
}

SparseMatrix component_indicators(const Topology& mesh) {
  const Components components(mesh);
  return transpose(sparse_rows(mesh.vertex_count(), components.count(),
                               [&](int v, RowBuilder& row) { row.add(components.of_vertex[v], 1); }));
}

std::vector<int> component_vertices(const Topology& mesh) {
  const Components components(mesh);
  std::vector<int> lowest(components.count());
  for (int v = mesh.vertex_count() - 1; v >= 0; --v) lowest[components.of_vertex[v]] = v;
  return lowest;
}

SparseMatrix closed_edge_indicators(const Topology& mesh) {
  const Components components(mesh);
  const Edges edges(mesh);
  std::vector<int> number(components.count(), -1);
  int closed = 0;
  for (int c = 0; c < components.count(); ++c) number[c] = components.closed[c] ? closed++ : -1;
  return transpose(sparse_rows(edges.count(), closed, [&](int e, RowBuilder& row) {
    if (const int c = number[components.of_face[face_of(edges.owner[e])]]; c >= 0) row.add(c, 1);
  }));
}

}  // namespace subfield
