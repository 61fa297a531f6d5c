#include "subfield/geometry/jobs/quad_nodes.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "subfield/geometry/conforming/area_balance.h"
#include "subfield/geometry/conforming/sliver_groups.h"
#include "subfield/geometry/quads/uncrossing.h"

namespace subfield {
namespace {

/// Another program may measure a warped quad in another way.
constexpr double most_error = 0.95 * good_quads.group_area;

}  // namespace

NodePlacer::NodePlacer(LinedQuads& quads, std::vector<SurfaceNode> nodes, QuadResult& result, const LinedInput& input,
                       const NearestPoint& nearest, const ExactSurface& exact)
    : quads_(quads),
      result_(result),
      input_(input),
      nearest_(nearest),
      exact_(exact),
      nodes_(std::move(nodes)),
      is_exact_(nodes_.size(), !exact),
      groups_(input.groups),
      area_ratios_(input.given_faces.size(), 1.0) {
  if (exact_) move_to(nodes_);
  measure_areas();
}

ExactPlaces NodePlacer::exact_places(std::vector<SurfaceNode> nodes) const {
  if (!exact_) {
    ExactPlaces own{.area_ratios = area_ratios_};
    std::ranges::transform(nodes, std::back_inserter(own.points), &SurfaceNode::position);
    return own;
  }
  for (SurfaceNode& node : nodes) node.face = input_.given_faces[node.face];
  ExactPlaces places = exact_(nodes);
  places.area_ratios = gathered(places.area_ratios, input_.given_faces);
  return places;
}

void NodePlacer::move_to(const std::vector<SurfaceNode>& nodes) {
  constexpr double least_jacobian = 0.005;
  ExactPlaces places = exact_places(nodes);
  CrossedQuads moved({Buffer<Vec3>(places.points.begin(), places.points.end()), quads_.mesh.faces}, nearest_);
  retreat(moved, quads_.mesh.vertices, least_jacobian);
  quads_.mesh.vertices = moved.positions();
  area_ratios_ = std::move(places.area_ratios);
  for (std::size_t v = 0; v < nodes.size(); ++v) {
    if (moved.positions()[v] != places.points[v]) continue;
    nodes_[v] = nodes[v];
    is_exact_[v] = true;
  }
}

/// A host's quads cover a fillet that was merged into it, but not the riser of a step. So it may have any area from its
/// own to that with its guests.
void NodePlacer::measure_areas() {
  GroupAreas own;
  GroupAreas with_guests;
  for (int f = 0; f < std::ssize(groups_); ++f) {
    const double area = area_ratios_[f] * input_.surface.mesh.area(f);
    with_guests[groups_[f]] += area;
    if (groups_[f] == input_.own_groups[f]) own[groups_[f]] += area;
  }
  GroupAreas areas = group_areas(quads_.mesh, result_.groups);
  result_.group_area_errors.clear();
  for (const auto& [group, most] : with_guests)
    result_.group_area_errors[group] = areas[group] / std::clamp(areas[group], own[group], most) - 1;
}

int NodePlacer::off_count() const { return result_.groups_off_by(most_error); }

void NodePlacer::merge(int sliver, int host) {
  std::ranges::replace(groups_, sliver, host);
  std::ranges::replace(result_.groups, sliver, host);
  std::set<std::pair<int, int>> merged{{sliver, host}};
  for (const MergedGroup& other : result_.merged_groups)
    merged.emplace(other.group, other.host == sliver ? host : other.host);
  result_.merged_groups.clear();
  for (const auto& [group, its_host] : merged) result_.merged_groups.push_back({group, its_host});
}

void NodePlacer::merge_slivers_off_by(double share, double cell) {
  if (result_.groups_off_by(share) == 0) return;
  std::map<int, double>& errors = result_.group_area_errors;
  for (const auto& [sliver, host] : hosts_of_narrow_groups(input_.surface.mesh, groups_, cell)) {
    if (std::abs(errors.at(sliver)) <= share || !errors.contains(host)) continue;
    merge(sliver, host);
    errors.erase(sliver);
  }
  measure_areas();
}

/// The moves are tried on the mesh, so each pass mends what the way to the exact surface has spoilt of the last.
bool NodePlacer::balance(double cell) {
  if (off_count() == 0) return false;
  int off_before = std::numeric_limits<int>::max();
  for (const double hopeless : {0.3, 0.05, most_error}) {
    merge_slivers_off_by(hopeless, cell);
    if (off_count() == 0 || off_count() >= std::exchange(off_before, off_count())) continue;
    move_to(balanced_nodes(nodes_, quads_, result_.groups, input_.surface.mesh, groups_, result_.group_area_errors));
    measure_areas();
  }
  merge_slivers_off_by(most_error, cell);
  return true;
}

}  // namespace subfield
