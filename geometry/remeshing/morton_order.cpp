#include "subfield/geometry/remeshing/morton_order.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

/// Moves bit i to bit 3 i.
std::uint64_t spread_bits(std::uint64_t x) {
  x = (x | x << 16) & 0x001f0000ff0000ff;
  x = (x | x << 8) & 0x100f00f00f00f00f;
  x = (x | x << 4) & 0x10c30c30c30c30c3;
  return (x | x << 2) & 0x1249249249249249;
}

/// One pass of a radix sort: stable, by a third of the code. Each block of points has its own places for each value.
void sort_by_digit(const Buffer<CodedPoint>& from, int digit, Buffer<CodedPoint>& to) {
  constexpr int values = 1 << morton_bits;
  constexpr int block = 1 << 15;
  const int count = static_cast<int>(from.size());
  const auto value_of = [&](int i) { return (from[i].code >> (digit * morton_bits)) % values; };
  const auto count_values = [&](int begin, int end) {
    std::vector<int> counts(values, 0);
    for (int i = begin; i < end; ++i) ++counts[value_of(i)];
    return counts;
  };
  std::vector<std::vector<int>> starts = parallel_results(count, count_values, block);
  int total = 0;
  for (int value = 0; value < values; ++value) {
    for (std::vector<int>& of_block : starts) total += std::exchange(of_block[value], total);
  }
  parallel_blocks(count, block, [&](int begin, int end) {
    std::vector<int>& places = starts[begin / block];
    for (int i = begin; i < end; ++i) to[places[value_of(i)]++] = from[i];
  });
}

/// The place of each face among all, by the lowest of its vertices' new numbers.
Buffer<int> face_places(const Topology& mesh, const Buffer<int>& new_vertex) {
  Buffer<int> places(mesh.face_count());
  parallel_for(mesh.face_count(), [&](int f) {
    const auto [a, b, c] = mesh.faces()[f];
    places[f] = std::min({new_vertex[a], new_vertex[b], new_vertex[c]});
  });
  Buffer<int> starts(mesh.vertex_count() + 1, 0);
  for (const int lowest : places) ++starts[lowest + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (int& place : places) place = starts[place]++;
  return places;
}

Buffer<CodedPoint> coded_points(std::span<const Vec3> points) {
  const Eigen::AlignedBox3d box = bounding_box(points);
  const double side = box.sizes().maxCoeff();
  const double cells_per_length = side > 0 ? ((1 << morton_bits) - 1) / side : 0;
  Buffer<CodedPoint> coded(points.size());
  parallel_for(static_cast<int>(points.size()), [&](int i) {
    const Vec3 cell = (points[i] - box.min()) * cells_per_length;
    coded[i] = {0, i};
    for (int axis = 0; axis < 3; ++axis) coded[i].code |= spread_bits(static_cast<std::uint64_t>(cell[axis])) << axis;
  });
  return coded;
}

}  // namespace

Buffer<CodedPoint> morton_order(std::span<const Vec3> points) {
  Buffer<CodedPoint> coded = coded_points(points);
  Buffer<CodedPoint> sorted(points.size());
  for (int digit = 0; digit < 3; ++digit) {
    sort_by_digit(coded, digit, sorted);
    coded.swap(sorted);
  }
  return coded;
}

SortedMesh in_morton_order(const TriangleMesh& mesh) {
  const Buffer<CodedPoint> order = morton_order(mesh.positions());
  std::vector<int> old_vertex(mesh.vertex_count());
  Buffer<int> new_vertex(mesh.vertex_count());
  parallel_for(mesh.vertex_count(), [&](int v) {
    old_vertex[v] = order[v].number;
    new_vertex[order[v].number] = v;
  });
  Buffer<int> new_face = face_places(mesh, new_vertex);
  const auto new_halfedge = [&](int h) { return h < 0 ? h : 3 * new_face[face_of(h)] + h % 3; };

  Buffer<Face> faces(mesh.face_count());
  Buffer<int> twins(mesh.halfedge_count());
  Buffer<std::uint8_t> creases(mesh.crease_flags().size());
  constexpr int ahead = 24;
  parallel_for(mesh.face_count(), [&](int f) {
    if (f + ahead < mesh.face_count()) {
      __builtin_prefetch(&faces[new_face[f + ahead]], 1);
      __builtin_prefetch(&twins[3 * new_face[f + ahead]], 1);
    }
    for (int c = 0; c < 3; ++c) {
      const int h = 3 * f + c;
      prefetch_neighbour(mesh, h, new_face.data());
      faces[new_face[f]][c] = new_vertex[mesh.tail(h)];
      twins[3 * new_face[f] + c] = new_halfedge(mesh.twin(h));
      if (!creases.empty()) creases[3 * new_face[f] + c] = mesh.crease_flags()[h];
    }
  });
  Buffer<Vec3> positions(mesh.vertex_count());
  Buffer<int> outgoing(mesh.vertex_count());
  parallel_for(mesh.vertex_count(), [&](int v) {
    if (v + ahead < mesh.vertex_count()) __builtin_prefetch(&mesh.position(old_vertex[v + ahead]));
    positions[v] = mesh.position(old_vertex[v]);
    outgoing[v] = new_halfedge(mesh.outgoing(old_vertex[v]));
  });
  std::vector<int> corners;
  for (const int v : mesh.corners()) corners.push_back(new_vertex[v]);

  const Topology topology(std::move(faces), std::move(twins), std::move(outgoing), 0);
  return {{topology.with_features(std::move(creases), corners), std::move(positions)},
          std::move(old_vertex),
          std::move(new_face)};
}

Buffer<CodedPoint> codes_of_sorted_faces(const TriangleMesh& sorted) {
  const Buffer<CodedPoint> vertices = coded_points(sorted.positions());
  Buffer<CodedPoint> faces(sorted.face_count());
  parallel_for(sorted.face_count(), [&](int f) { faces[f] = {vertices[std::ranges::min(sorted.faces()[f])].code, f}; });
  return faces;
}

}  // namespace subfield
