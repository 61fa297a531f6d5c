#include "subfield/geometry/conforming/sliver_groups.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "subfield/geometry/conforming/group_areas.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/number_lists.h"

namespace subfield {
namespace {

/// Of a cell, the width of a sliver.
constexpr double far_below = 0.25;

/// The shorter side of the rectangle that has this area and this perimeter.
double width_of(double area, double perimeter) {
  const double quarter = perimeter / 4;
  return quarter * quarter > area ? area / (quarter + std::sqrt(quarter * quarter - area)) : std::sqrt(area);
}

std::vector<int> regions_of(const Topology& mesh, std::span<const int> groups) {
  std::vector<bool> is_border(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    is_border[h] = mesh.twin(h) < 0 || groups[face_of(h)] != groups[face_of(mesh.twin(h))];
  return region_numbers(mesh, is_border);
}

/// A *region* is a connected part of a group. The wide ones take in the narrow ones beside them, and then those beyond.
class SliverMerger {
 public:
  SliverMerger(const TriangleMesh& mesh, std::span<const int> groups, double cell)
      : mesh_(mesh),
        reach_(far_below * cell),
        regions_(regions_of(mesh, groups)),
        faces_in_(std::ranges::max(regions_) + 1, mesh.face_count(), [&](int f) { return regions_[f]; }),
        hosts_(numbers_below(mesh.face_count())),
        areas_(faces_in_.count(), 0.0) {
    for (int r = 0; r < faces_in_.count(); ++r) {
      for (const int f : faces_in_[r]) areas_[r] += mesh.area(f);
      is_narrow_.push_back(width_of(areas_[r], length_of(border_of(r))) < reach_);
    }
  }

  std::vector<int> run() {
    std::vector<int> waiting = numbers_below(faces_in_.count());
    std::erase_if(waiting, [&](int r) { return !is_narrow_[r]; });
    std::ranges::stable_sort(waiting, {}, [&](int r) { return -areas_[r]; });
    while (std::erase_if(waiting, [&](int r) { return merge(r); }) > 0) {
    }
    return hosts_;
  }

 private:
  std::vector<int> border_of(int region) const {
    std::vector<int> border;
    for (const int f : faces_in_[region]) {
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        if (mesh_.twin(h) < 0 || regions_[face_of(mesh_.twin(h))] != region) border.push_back(h);
      }
    }
    return border;
  }

  double length_of(std::span<const int> halfedges) const {
    double length = 0;
    for (const int h : halfedges) length += mesh_.edge(h).norm();
    return length;
  }

  int host_beyond(int h) const { return hosts_[face_of(mesh_.twin(h))]; }

  /// Best of all into a large neighbour, along a long border that is no crease.
  bool merge(int region) {
    std::vector<int> border = border_of(region);
    std::erase_if(border, [&](int h) { return mesh_.twin(h) < 0; });
    std::map<int, std::vector<int>> shared;
    for (const int h : border) {
      if (const int other = regions_[host_beyond(h)]; !is_narrow_[other]) shared[other].push_back(h);
    }
    std::vector<std::pair<double, int>> ranked;
    for (const auto& [other, halfedges] : shared) {
      const double smoothness = mesh_.is_crease(halfedges.front()) ? 1 : 2;
      ranked.emplace_back(-smoothness * length_of(halfedges) * std::pow(areas_[other], 0.1), other);
    }
    std::ranges::sort(ranked);
    for (const auto& [rank, other] : ranked) {
      spread_hosts(shared[other], region);
      if (is_flat(region) && !would_fold(border)) return true;
      for (const int f : faces_in_[region]) hosts_[f] = f;
    }
    return false;
  }

  void spread_hosts(std::vector<int> doors, int region) {
    for (std::size_t i = 0; i < doors.size(); ++i) {
      const int f = face_of(doors[i]);
      if (regions_[f] != region || hosts_[f] != f) continue;
      hosts_[f] = host_beyond(doors[i]);
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        if (mesh_.twin(h) >= 0) doors.push_back(mesh_.twin(h));
      }
    }
  }

  /// Whether each face lies near the plane of its host, and does not turn back under it.
  bool is_flat(int region) const {
    constexpr double least_cosine = -0.3;
    return std::ranges::all_of(faces_in_[region], [&](int f) {
      const Vec3 normal = mesh_.normal(hosts_[f]);
      const auto is_near = [&](int v) {
        return std::abs((mesh_.position(v) - mesh_.corner(3 * hosts_[f])).dot(normal)) < reach_;
      };
      return mesh_.normal(f).dot(normal) > least_cosine && std::ranges::all_of(mesh_.faces()[f], is_near);
    });
  }

  bool would_fold(std::span<const int> border) const {
    constexpr double least_cosine = -0.5;
    constexpr double tolerated_share = 0.1;
    std::vector<int> folds;
    std::ranges::copy_if(border, std::back_inserter(folds), [&](int h) {
      return mesh_.normal(hosts_[face_of(h)]).dot(mesh_.normal(host_beyond(h))) < least_cosine;
    });
    return length_of(folds) > tolerated_share * length_of(border);
  }

  const TriangleMesh& mesh_;
  double reach_;
  std::vector<int> regions_;
  NumberLists faces_in_;
  std::vector<int> hosts_;
  /// These two are per region.
  std::vector<double> areas_;
  std::vector<bool> is_narrow_;
};

}  // namespace

std::vector<int> hosts_of_slivers(const TriangleMesh& mesh, std::span<const int> groups, double cell) {
  return SliverMerger(mesh, groups, cell).run();
}

std::map<int, int> hosts_of_narrow_groups(const TriangleMesh& mesh, std::span<const int> groups, double cell) {
  std::map<int, double> perimeters;
  std::map<int, std::map<int, double>> borders;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int group = groups[face_of(h)];
    if (mesh.twin(h) >= 0 && groups[face_of(mesh.twin(h))] == group) continue;
    perimeters[group] += mesh.edge(h).norm();
    if (mesh.twin(h) >= 0) borders[group][groups[face_of(mesh.twin(h))]] += mesh.edge(h).norm();
  }
  const GroupAreas areas = group_areas(mesh, groups);
  const auto width = [&](int group) { return width_of(areas.at(group), perimeters.at(group)); };
  std::map<int, int> hosts;
  for (const auto& [group, lengths] : borders) {
    if (width(group) >= far_below * cell) continue;
    const auto fitness = [&](const auto& border) { return border.second * std::min(width(border.first), cell); };
    const int host = std::ranges::max_element(lengths, {}, fitness)->first;
    if (width(host) > width(group)) hosts[group] = host;
  }
  return hosts;
}

TriangleMesh without_merged_features(const TriangleMesh& mesh, std::span<const int> hosts) {
  const auto is_merged = [&](int h) { return hosts[face_of(h)] != face_of(h); };
  Buffer<std::uint8_t> creases(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h)
    creases[h] = mesh.is_crease(h) && !is_merged(h) && !is_merged(mesh.twin(h)) ? 1 : 0;
  std::vector<int> corners;
  for (const int v : mesh.corners()) {
    bool is_at_sliver = false;
    mesh.for_each_outgoing(v, [&](int h) { is_at_sliver = is_at_sliver || is_merged(h); });
    if (!is_at_sliver || mesh.on_boundary(v)) corners.push_back(v);
  }
  return {mesh.with_features(std::move(creases), corners), mesh.positions()};
}

}  // namespace subfield
