#include "subfield/geometry/mesh/connectivity.h"

#include <algorithm>

#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

void sort_unique(std::vector<int>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

Components::Components(const Topology& mesh) : of_face(region_numbers(mesh, {})), of_vertex(mesh.vertex_count()) {
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (of_face[f] == count()) first_face.push_back(f);
  }
  closed.assign(count(), true);
  euler_characteristic.assign(count(), 0);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int component = of_vertex[mesh.tail(h)] = of_face[face_of(h)];
    if (mesh.twin(h) < 0) closed[component] = false;
    euler_characteristic[component] += int{mesh.outgoing(mesh.tail(h)) == h} - int{mesh.owns_edge(h)} + int{h % 3 == 0};
  }
}

std::vector<int> vertices_of(const Topology& mesh, const std::vector<int>& faces) {
  std::vector<int> vertices;
  for (const int f : faces) vertices.insert(vertices.end(), mesh.faces()[f].begin(), mesh.faces()[f].end());
  sort_unique(vertices);
  return vertices;
}

std::vector<int> faces_around(const Topology& mesh, const std::vector<int>& vertices) {
  std::vector<int> faces;
  for (const int v : vertices) mesh.for_each_outgoing(v, [&](int h) { faces.push_back(face_of(h)); });
  sort_unique(faces);
  return faces;
}

FanEnds ends_of(const Topology& mesh, Fan fan) {
  int last = fan.first;
  mesh.for_each_in_fan(fan, [&](int h) { last = h; });
  return {prev(last), fan.first};
}

FanEnds sharp_line_at(const Topology& mesh, int v) {
  int first = mesh.outgoing(v);
  while (!mesh.is_sharp(first)) first = mesh.twin(prev(first));
  return ends_of(mesh, {first, false});
}

int find_edge(const Topology& mesh, int a, int b) {
  int found = -1;
  mesh.for_each_outgoing(a, [&](int h) {
    if (mesh.head(h) == b) found = h;
    if (mesh.tail(prev(h)) == b) found = prev(h);
  });
  return found;
}

Topology with_corners(const Topology& mesh, std::vector<int> corners) {
  if (corners.empty()) return mesh;
  corners.insert(corners.end(), mesh.corners().begin(), mesh.corners().end());
  return mesh.with_features(mesh.crease_flags(), corners);
}

Topology cut_along_creases(const Topology& mesh) {
  Buffer<Face> faces(mesh.face_count());
  Buffer<int> outgoing;
  std::vector<int> corners;
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    mesh.for_each_fan(v, [&](Fan fan) {
      const int copy = static_cast<int>(outgoing.size());
      outgoing.push_back(fan.first);
      mesh.for_each_in_fan(fan, [&](int h) { faces[face_of(h)][h % 3] = copy; });
      if (mesh.kind(v) == VertexKind::corner) corners.push_back(copy);
    });
  }
  Buffer<int> twins(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) twins[h] = mesh.is_sharp(h) ? -1 : mesh.twin(h);
  return Topology(std::move(faces), std::move(twins), std::move(outgoing), mesh.levels()).with_features({}, corners);
}

std::vector<int> region_numbers(const Topology& mesh, const std::vector<bool>& cut) {
  std::vector<int> regions(mesh.face_count());
  int count = 0;
  const auto start = [&](int f) { regions[f] = count++; };
  walk_faces(mesh, cut, start, [&](int h) { regions[face_of(mesh.twin(h))] = regions[face_of(h)]; });
  return regions;
}

std::vector<ComponentTopology> component_topologies(const Topology& mesh) {
  std::vector<std::array<int, 2>> boundary;
  for (const int h : parallel_filter(mesh.halfedge_count(), [&](int i) { return mesh.twin(i) < 0; }))
    boundary.push_back({mesh.tail(h), mesh.head(h)});
  return component_topologies(mesh.faces(), mesh.vertex_count(), boundary);
}

int component_count(const Topology& mesh) {
  DisjointSets joined(mesh.vertex_count());
  int count = mesh.vertex_count();
  for (const auto& [a, b, c] : mesh.faces()) count -= int{joined.unite(a, b)} + int{joined.unite(a, c)};
  return count;
}

int euler_characteristic(const Topology& mesh) {
  const auto boundary_edges = std::ranges::count(mesh.twins(), -1);
  return static_cast<int>(mesh.vertex_count() - (mesh.face_count() + boundary_edges) / 2);
}

int boundary_loop_count(const Topology& mesh) {
  std::vector<bool> seen(mesh.vertex_count(), false);
  int loops = 0;
  for (const int h : parallel_filter(mesh.halfedge_count(), [&](int i) { return mesh.twin(i) < 0; })) {
    const int start = mesh.tail(h);
    if (seen[start]) continue;
    ++loops;
    for (int v = start; !seen[v]; v = mesh.head(mesh.outgoing(v))) seen[v] = true;
  }
  return loops;
}

}  // namespace subfield
