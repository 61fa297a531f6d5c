#include "subfield/geometry/calculus/cohomology.h"

#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

SparseMatrix cohomology_generators(const Topology& mesh, OnBoundary boundary) {
  std::vector<int> up(mesh.face_count(), -1);  // The halfedge toward the root of the faces' tree.
  walk_faces(
      mesh, {}, [](int) {}, [&](int h) { up[face_of(mesh.twin(h))] = mesh.twin(h); });

  // With a free boundary, strips may also enter through one boundary edge of each component and leave through another.
  const Components components(mesh);
  std::vector<int> entrance(components.count(), -1);
  DisjointSets joined(mesh.vertex_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) >= 0) continue;
    int& first = entrance[components.of_face[face_of(h)]];
    if (first < 0) first = h;
    if (boundary == OnBoundary::zero) joined.unite(mesh.tail(h), mesh.tail(first));
  }
  std::vector<int> closing;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int t = mesh.twin(h);
    const bool taken = t < 0 ? boundary == OnBoundary::zero || h == entrance[components.of_face[face_of(h)]]
                             : t < h || up[face_of(h)] == h || up[face_of(t)] == t;
    if (!taken && !joined.unite(mesh.tail(h), mesh.head(h))) closing.push_back(h);
  }

  return sparse_rows(std::ssize(closing), packed_size(mesh), [&](int i, RowBuilder& row) {
    const auto add = [&](int h, double value) {
      if (h % 3 < 2) row.add(2 * face_of(h) + h % 3, value);
    };
    // The strip from the root that leaves the surface, or the tree, through `exit`.
    const auto add_strip = [&](int exit, double sign) {
      add(exit, sign);
      for (int h = up[face_of(exit)]; h >= 0; h = up[face_of(mesh.twin(h))]) {
        add(h, -sign);
        add(mesh.twin(h), sign);
      }
    };
    const int h = closing[i];
    add_strip(h, 1);
    add_strip(mesh.twin(h) < 0 ? entrance[components.of_face[face_of(h)]] : mesh.twin(h), -1);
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
