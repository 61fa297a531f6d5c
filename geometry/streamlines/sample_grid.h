#pragma once

#include <bit>
#include <utility>
#include <vector>

#include "subfield/geometry/types.h"

namespace subfield {

/// Items with a `point`, hashed by the cube of space that they lie in. The latest can be taken back.
template <class Item>
class SampleGrid {
 public:
  /// No item may lie below `origin`.
  SampleGrid(const Vec3& origin, double side, std::size_t expected_items)
      : origin_(origin - Vec3::Constant(2 * side)), side_(side), latest_(std::bit_ceil(expected_items), -1) {}

  int size() const { return static_cast<int>(items_.size()); }
  const Item& operator[](int i) const { return items_[i]; }

  void add(const Item& item) {
    earlier_.push_back(std::exchange(latest_[bucket(cube_of(item.point))], size()));
    items_.push_back(item);
  }

  void shrink_to(int count) {
    for (; size() > count; items_.pop_back(), earlier_.pop_back())
      latest_[bucket(cube_of(items_.back().point))] = earlier_.back();
  }

  /// An item within `radius` for which `test` holds, or null. The radius is at most the side of a cube.
  template <class Test>
  const Item* find_near(const Vec3& point, double radius, const Test& test) const {
    const Cube low = cube_of(point - Vec3::Constant(radius));
    const Cube extent = cube_of(point + Vec3::Constant(radius)) - low + 1;
    for (int c = 0; c < extent.prod(); ++c) {
      const Cube cube = low + Cube(c % extent.x(), c / extent.x() % extent.y(), c / extent.x() / extent.y());
      for (int i = latest_[bucket(cube)]; i >= 0; i = earlier_[i]) {
        if ((items_[i].point - point).squaredNorm() < radius * radius && test(items_[i])) return &items_[i];
      }
    }
    return nullptr;
  }

 private:
  using Cube = Eigen::Array3i;

  Cube cube_of(const Vec3& point) const { return ((point - origin_) / side_).array().template cast<int>(); }

  /// By the primes of Teschner et al. (2003).
  std::size_t bucket(const Cube& cube) const {
    const Eigen::Array<std::size_t, 3, 1> c = cube.cast<std::size_t>();
    return (73'856'093 * c.x() ^ 19'349'663 * c.y() ^ 83'492'791 * c.z()) & (latest_.size() - 1);
  }

  Vec3 origin_;
  double side_;
  std::vector<Item> items_;
  /// The items of a bucket are linked from the latest to the first.
  std::vector<int> latest_;
  std::vector<int> earlier_;
};

}  // namespace subfield
