#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

/// A function that only prefetches must be inlined by force. GCC otherwise finds that it has no effect, and drops it.
namespace subfield {

/// Asks the cache for the `count` elements that lie some kilobytes past `element`. A loop over faces that also looks at
/// their neighbours jumps about too much for the hardware to see that it streams.
template <class T>
void prefetch_ahead(const T& element, int count = 1) {
  constexpr std::size_t faces_ahead = 160;
  constexpr std::size_t line = 64;
  const std::size_t size = count * sizeof(T);
  const auto start = reinterpret_cast<std::uintptr_t>(&element) + faces_ahead * size;
  for (std::size_t offset = 0; offset < size; offset += line) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie past the array's end, where a pointer may not be formed
    __builtin_prefetch(reinterpret_cast<const void*>(start + offset));
  }
}

/// Lets all walks take a step, again and again, so that their waits for memory overlap. `step(walk)` changes the walk,
/// and returns whether it goes on.
template <class Walk, class Step>
void walk_in_step(std::vector<Walk> walks, const Step& step) {
  while (!walks.empty()) {
    std::size_t going = 0;
    for (Walk walk : walks) {
      const bool goes_on = step(walk);
      walks[going] = walk;
      going += int{goes_on};
    }
    walks.resize(going);
  }
}

/// In a loop over faces that is at `f`: asks the cache for the positions of a face to come. In the order of a user's
/// file, they may lie anywhere.
template <class Mesh>
[[gnu::always_inline]] inline void prefetch_corners(const Mesh& mesh, int f) {
  constexpr int faces_ahead = 24;
  if (mesh.levels() > 0 || f + faces_ahead >= mesh.face_count()) return;
  for (const int v : mesh.faces()[f + faces_ahead]) {
    __builtin_prefetch(&mesh.position(v).x());
    __builtin_prefetch(&mesh.position(v).z());
  }
}

/// Asks the cache for the vertices and the twins of the face of `h`.
template <class Mesh>
[[gnu::always_inline]] inline void prefetch_face(const Mesh& mesh, int h) {
  __builtin_prefetch(&mesh.twins()[h]);
  __builtin_prefetch(&mesh.faces()[h / 3]);
}

/// In a loop over halfedges that is at `h`: asks the cache for the `count` values of the face beyond a halfedge to
/// come. In the order of a user's file, that face may lie anywhere.
template <class Mesh, class T>
[[gnu::always_inline]] inline void prefetch_neighbour(const Mesh& mesh, int h, const T* per_face, int count = 1) {
  constexpr int halfedges_ahead = 48;
  if (h + halfedges_ahead >= mesh.halfedge_count()) return;
  // A twin on the boundary, which is -1, gives face 0.
  const T* first = per_face + static_cast<std::size_t>(mesh.twin(h + halfedges_ahead) / 3) * count;
  __builtin_prefetch(first);
  if (count > 1) __builtin_prefetch(first + count - 1);
}

}  // namespace subfield
