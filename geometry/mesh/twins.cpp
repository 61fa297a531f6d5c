#include "subfield/geometry/mesh/twins.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

void check_corners(std::span<const Face> faces, int vertex_count) {
  if (faces.empty()) throw InputError("the mesh has no faces");
  if (faces.size() > max_faces) throw InputError(fmt::format("the mesh has more than {} faces", max_faces));
  for (std::size_t f = 0; f < faces.size(); ++f) {
    for (int c = 0; c < 3; ++c) {
      const int v = faces[f][c];
      if (v < 0 || v >= vertex_count)
        throw InputError(fmt::format("face {} uses vertex {}, but the mesh has {}", f, v, vertex_count));
      if (v == faces[f][next(c)]) throw InputError(fmt::format("face {} uses vertex {} twice", f, v));
    }
  }
}

int vertex_at(std::span<const Face> faces, int h) { return faces[face_of(h)][h % 3]; }

/// The halfedges grouped by the lower vertex of their edge, so that twins are in one group.
class EdgeTable {
 public:
  EdgeTable(std::span<const Face> faces, int vertex_count)
      : faces_(faces), first_(vertex_count + 1, 0), entries_(3 * faces.size()) {
    for (const Face& face : faces) {
      for (int c = 0; c < 3; ++c) ++first_[std::min(face[c], face[next(c)])];
    }
    // Each now holds its group's end, and comes down to the start as the group is filled.
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (int f = 0; f < std::ssize(faces); ++f) {
      constexpr int ahead = 16;  // In a user's file, a face's vertices may have any numbers.
      if (f + ahead < std::ssize(faces)) {
        for (const int v : faces[f + ahead]) __builtin_prefetch(entries_.data() + first_[v], 1);
      }
      for (int c = 0; c < 3; ++c) {
        const int tail = faces[f][c];
        const int head = faces[f][next(c)];
        entries_[--first_[std::min(tail, head)]] = Entry::of(tail, head, 3 * f + c);
      }
    }
  }

  /// Throws InputError if two halfedges have the same tail and head.
  Buffer<int> twins() {
    Buffer<int> twins(entries_.size());
    const auto link_group = [&](int v, std::vector<Repeat>& repeats) {
      const std::span<Entry> group = std::span(entries_).subspan(first_[v], first_[v + 1] - first_[v]);
      std::ranges::sort(group, {}, &Entry::bits);
      for (std::size_t i = 0; i < group.size(); ++i) {
        twins[group[i].halfedge()] = -1;
        if (i == 0 || group[i].higher_vertex() != group[i - 1].higher_vertex()) continue;
        if (group[i].descends() == group[i - 1].descends())
          repeats.push_back({.halfedge = group[i].halfedge(), .earlier = group[i - 1].halfedge()});
        twins[group[i].halfedge()] = group[i - 1].halfedge();
        twins[group[i - 1].halfedge()] = group[i].halfedge();
      }
    };
    std::vector<Repeat> repeats;
    for (const auto& part : parallel_partials<std::vector<Repeat>>(static_cast<int>(first_.size()) - 1, link_group))
      repeats.insert(repeats.end(), part.begin(), part.end());
    if (!repeats.empty()) refuse(std::ranges::min(repeats, {}, &Repeat::halfedge));
    return twins;
  }

 private:
  /// In one number, which sorts by the edge's higher vertex, then by the direction, and then by the halfedge.
  struct Entry {
    std::uint64_t bits;

    static Entry of(std::uint64_t tail, std::uint64_t head, std::uint64_t h) {
      return {std::max(tail, head) << 33U | std::uint64_t{tail > head} << 32U | h};
    }
    int higher_vertex() const { return static_cast<int>(bits >> 33U); }
    bool descends() const { return (bits >> 32U & 1U) != 0; }
    int halfedge() const { return static_cast<int>(bits & UINT32_MAX); }
  };

  struct Repeat {
    int halfedge;
    int earlier;
  };

  [[noreturn]] void refuse(const Repeat& repeat) const {
    const int h = repeat.halfedge;
    throw InputError(fmt::format(
        "faces {} and {} both run from vertex {} to vertex {}: one is flipped or repeated, or the edge is non-manifold",
        face_of(repeat.earlier), face_of(h), vertex_at(faces_, h), vertex_at(faces_, next(h))));
  }

  std::span<const Face> faces_;
  Buffer<int> first_;
  Buffer<Entry> entries_;
};

/// Per vertex, the lowest halfedge that leaves it, or -1.
Buffer<int> lowest_halfedges(std::span<const Face> faces, int vertex_count) {
  Buffer<int> lowest(vertex_count, -1);
  for (auto f = static_cast<int>(faces.size()) - 1; f >= 0; --f) {
    for (int c = 0; c < 3; ++c) lowest[faces[f][c]] = 3 * f + c;
  }
  return lowest;
}

/// A face that has one neighbour on two sides has all its vertices in common with that.
void check_for_duplicates(const Buffer<int>& twins) {
  const auto neighbour = [&](int h) { return twins[h] < 0 ? -1 : face_of(twins[h]); };
  const std::vector<int> doubled = parallel_filter(static_cast<int>(twins.size() / 3), [&](int f) {
    return neighbour(3 * f) >= 0 && neighbour(3 * f) == neighbour(3 * f + 1);
  });
  if (!doubled.empty())
    throw InputError(fmt::format("face {} is a duplicate of face {}", neighbour(3 * doubled[0]), doubled[0]));
}

/// How many corners the rings have that start at these halfedges.
int corners_in_rings(std::span<const int> starts, const Buffer<int>& twins) {
  struct Walk {
    int start;
    int at;
  };
  std::vector<Walk> walks;
  walks.reserve(starts.size());
  for (const int h : starts) {
    if (h >= 0) walks.push_back({h, h});
  }
  int corners = 0;
  walk_in_step(std::move(walks), [&](Walk& walk) {
    ++corners;
    walk.at = twins[prev(walk.at)];
    return walk.at >= 0 && walk.at != walk.start;
  });
  return corners;
}

/// Each vertex must have a ring, and the rings together must reach every corner.
void check_rings(std::span<const Face> faces, const Links& links) {
  const std::span<const int> starts = links.outgoing;
  const int vertex_count = static_cast<int>(starts.size());
  const auto count_block = [&](int begin, int end) {
    return corners_in_rings(starts.subspan(begin, end - begin), links.twins);
  };
  const std::vector<int> reached = parallel_results(vertex_count, count_block, default_block / 4);
  if (std::reduce(reached.begin(), reached.end()) == std::ssize(links.twins) && std::ranges::min(starts) >= 0) return;

  std::vector<int> corners(vertex_count, 0);
  for (const Face& face : faces) {
    for (const int v : face) ++corners[v];
  }
  for (int v = 0; v < vertex_count; ++v) {
    if (corners[v] == 0) throw InputError(fmt::format("vertex {} is unused: no face has it", v));
    if (count_block(v, v + 1) != corners[v])
      throw InputError(fmt::format("vertex {} is non-manifold: its faces do not form one fan", v));
  }
}

}  // namespace

Links link_faces(std::span<const Face> faces, int vertex_count) {
  check_corners(faces, vertex_count);
  Links links;
  run_beside([&] { links.twins = EdgeTable(faces, vertex_count).twins(); },
             [&] { links.outgoing = lowest_halfedges(faces, vertex_count); });
  check_for_duplicates(links.twins);
  for (const int h : parallel_filter(static_cast<int>(links.twins.size()), [&](int i) { return links.twins[i] < 0; }))
    links.outgoing[vertex_at(faces, h)] = h;
  check_rings(faces, links);
  return links;
}

}  // namespace subfield
