#include "subfield/geometry/remeshing/morton_order.h"

#include <numeric>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Moves bit i to bit 3 i.
std::uint64_t spread_bits(std::uint64_t x) {
  x = (x | x << 16) & 0x001f0000ff0000ff;
  x = (x | x << 8) & 0x100f00f00f00f00f;
  x = (x | x << 4) & 0x10c30c30c30c30c3;
  return (x | x << 2) & 0x1249249249249249;
}

/// One pass of a radix sort: stable, by a third of the code.
void sort_by_digit(const Buffer<CodedPoint>& from, int digit, Buffer<CodedPoint>& to) {
  constexpr int values = 1 << morton_bits;
  const auto value_of = [&](const CodedPoint& point) { return (point.code >> (digit * morton_bits)) % values; };
  std::vector<int> starts(values + 1, 0);
  for (const CodedPoint& point : from) ++starts[value_of(point) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (const CodedPoint& point : from) to[starts[value_of(point)]++] = point;
}

}  // namespace

Buffer<CodedPoint> morton_order(std::span<const Vec3> points) {
  const Eigen::AlignedBox3d box = bounding_box(points);
  const double side = box.sizes().maxCoeff();
  const double cells_per_length = side > 0 ? ((1 << morton_bits) - 1) / side : 0;
  Buffer<CodedPoint> coded(points.size());
  parallel_for(static_cast<int>(points.size()), [&](int i) {
    const Vec3 cell = (points[i] - box.min()) * cells_per_length;
    coded[i] = {0, i};
    for (int axis = 0; axis < 3; ++axis) coded[i].code |= spread_bits(static_cast<std::uint64_t>(cell[axis])) << axis;
  });
  Buffer<CodedPoint> sorted(points.size());
  for (int digit = 0; digit < 3; ++digit) {
    sort_by_digit(coded, digit, sorted);
    coded.swap(sorted);
  }
  return coded;
}

}  // namespace subfield
