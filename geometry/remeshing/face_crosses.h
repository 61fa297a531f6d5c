#pragma once

#include <cmath>
#include <vector>

#include "subfield/geometry/remeshing/editable_mesh.h"

namespace subfield {

/// The two directions of a lattice's rows, in the plane of a face.
struct Cross {
  Cross() = default;
  Cross(const Vec3& normal, const Vec3& direction)
      : second(normal.cross(direction).normalized()), first(second.cross(normal)) {}

  /// Of its four arms, the nearest to a direction.
  Vec3 arm_toward(const Vec3& direction) const {
    const Vec3& arm = std::abs(first.dot(direction)) > std::abs(second.dot(direction)) ? first : second;
    return arm.dot(direction) < 0 ? Vec3(-arm) : arm;
  }

  Eigen::Vector2d coordinates(const Vec3& way) const { return {first.dot(way), second.dot(way)}; }

  /// What is left of a way, once all whole steps of this size are taken.
  Vec3 remainder(const Vec3& way, double size) const {
    return std::remainder(first.dot(way), size) * first + std::remainder(second.dot(way), size) * second;
  }

  Vec3 second = Vec3::Zero();
  Vec3 first = Vec3::Zero();
};

/// All numbers below `count`: the `seeds`, then their neighbours, and so on.
template <class ForEachNeighbour>
std::vector<int> outward_from(std::vector<int> seeds, int count, const ForEachNeighbour& for_each_neighbour) {
  std::vector<bool> is_reached(count, false);
  for (const int seed : seeds) is_reached[seed] = true;
  const auto reach = [&](int other) {
    if (!is_reached[other]) seeds.push_back(other);
    is_reached[other] = true;
  };
  for (int i = 0, stray = 0; i < count; ++i) {
    while (i == std::ssize(seeds)) reach(stray++);
    for_each_neighbour(seeds[i], reach);
  }
  return seeds;
}

/// Per face of a compact mesh. They follow the sharp lines, and turn smoothly between those.
std::vector<Cross> crosses_of(const EditableMesh& mesh);

}  // namespace subfield
