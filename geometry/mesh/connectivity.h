#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/edges.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Makes a list of element numbers ascending, with each once.
void sort_unique(std::vector<int>& items);

/// The place of a number in such a list, which has it.
inline int place_in(std::span<const int> ascending, int number) {
  return static_cast<int>(std::ranges::lower_bound(ascending, number) - ascending.begin());
}

/// Connected components, numbered in the order of their lowest face.
struct Components {
  explicit Components(const Topology& mesh);
  int count() const { return static_cast<int>(first_face.size()); }

  std::vector<int> of_face;
  std::vector<int> of_vertex;
  std::vector<int> first_face;
  std::vector<bool> closed;
  std::vector<int> euler_characteristic;
};

struct ComponentTopology {
  int euler_characteristic = 0;
  int boundary_loops = 0;

  int genus() const { return (2 - euler_characteristic - boundary_loops) / 2; }
  bool operator==(const ComponentTopology&) const = default;
};

/// Of each component of a manifold, ascending. `boundary` has the ends of its boundary edges.
template <std::size_t Corners>
std::vector<ComponentTopology> component_topologies(const SharedArray<std::array<int, Corners>>& faces,
                                                    int vertex_count, const std::vector<std::array<int, 2>>& boundary) {
  DisjointSets components(vertex_count);
  for (const auto& face : faces) {
    for (std::size_t c = 1; c < Corners; ++c) components.unite(face[0], face[c]);
  }
  // The characteristics are doubled at first, as each side of a face is half of an edge.
  std::vector<ComponentTopology> found;
  std::vector<int> numbers(vertex_count, -1);
  const auto at = [&](int v) -> ComponentTopology& {
    int& number = numbers[components.find(v)];
    if (number < 0) number = static_cast<int>(found.size());
    return number < std::ssize(found) ? found[number] : found.emplace_back();
  };
  for (int v = 0; v < vertex_count; ++v) at(v).euler_characteristic += 2;
  for (const auto& face : faces) at(face[0]).euler_characteristic += 2 - static_cast<int>(Corners);
  DisjointSets lines(boundary.empty() ? 0 : vertex_count);
  for (const auto& [tail, head] : boundary) {
    at(tail).euler_characteristic -= 1;
    at(tail).boundary_loops += int{!lines.unite(tail, head)};
  }
  for (ComponentTopology& component : found) component.euler_characteristic /= 2;
  std::ranges::sort(found, {}, [](const auto& one) { return std::pair(one.euler_characteristic, one.boundary_loops); });
  return found;
}

std::vector<ComponentTopology> component_topologies(const Topology& mesh);

/// Both are ascending, without repeats.
std::vector<int> vertices_of(const Topology& mesh, const std::vector<int>& faces);
std::vector<int> faces_around(const Topology& mesh, const std::vector<int>& vertices);

/// The vertices, and this many rings of their neighbours.
inline std::vector<int> with_rings(const Topology& mesh, std::vector<int> vertices, int rings) {
  for (int ring = 0; ring < rings; ++ring) vertices = vertices_of(mesh, faces_around(mesh, vertices));
  return vertices;
}

/// The two sharp halfedges that bound an open fan: one arrives at its vertex, and one leaves it.
struct FanEnds {
  int arriving = 0;
  int leaving = 0;
};
FanEnds ends_of(const Topology& mesh, Fan fan);

/// The line through a vertex of kind `crease`, as one of its fans sees it.
FanEnds sharp_line_at(const Topology& mesh, int v);

/// A halfedge between the two vertices, in either direction; -1 if there is none.
int find_edge(const Topology& mesh, int a, int b);

/// `mesh` with these vertices as corners too.
Topology with_corners(const Topology& mesh, std::vector<int> corners);

/// The same faces, with the creases opened into boundaries: each fan gets a vertex of its own. Corners stay corners.
Topology cut_along_creases(const Topology& mesh);

/// On a large mesh it is several times as fast as `Components`.
int component_count(const Topology& mesh);
int euler_characteristic(const Topology& mesh);
int boundary_loop_count(const Topology& mesh);

/// For each face, the number of its region: the faces that it reaches without crossing a halfedge marked in `cut`.
/// Regions are numbered from 0, in the order of their first faces.
std::vector<int> region_numbers(const Topology& mesh, const std::vector<bool>& cut);

/// A spanning forest of the faces, breadth first, that crosses no halfedge marked in `cut`. Calls `root(f)` for each
/// tree, and then `cross(h)` for each halfedge through which a new face, that of `twin(h)`, is reached.
template <class Root, class Cross>
void walk_faces(const Topology& mesh, const std::vector<bool>& cut, const Root& root, const Cross& cross) {
  std::vector<bool> seen(mesh.face_count(), false);
  Buffer<int> queue;
  queue.reserve(mesh.face_count());
  for (int start = 0; start < mesh.face_count(); ++start) {
    if (seen[start]) continue;
    seen[start] = true;
    root(start);
    queue.assign(1, start);
    for (std::size_t i = 0; i < queue.size(); ++i) {
      constexpr std::size_t ahead = 16;
      if (i + ahead < queue.size()) __builtin_prefetch(&mesh.twins()[3 * queue[i + ahead] + 1]);
      for (int c = 0; c < 3; ++c) {
        const int h = 3 * queue[i] + c;
        const int t = mesh.twin(h);
        if (t < 0 || seen[face_of(t)] || (!cut.empty() && cut[h])) continue;
        seen[face_of(t)] = true;
        cross(h);
        queue.push_back(face_of(t));
      }
    }
  }
}

/// 0, 1, 2 and so on.
inline std::vector<int> numbers_below(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

/// The values of the elements that had these numbers, in that order.
template <class T, class Allocator>
std::vector<T, Allocator> gathered(const std::vector<T, Allocator>& values, std::span<const int> old_numbers) {
  std::vector<T, Allocator> kept;
  kept.reserve(old_numbers.size());
  for (const int v : old_numbers) kept.push_back(values[v]);
  return kept;
}

}  // namespace subfield
