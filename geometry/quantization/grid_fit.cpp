#include "subfield/geometry/quantization/grid_fit.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/fields/split_field.h"
#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/quantization/continuation.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Moving a whole component changes no map, so one vertex of each stays. If there is none, one on a line is chosen.
std::vector<Freedom> with_anchors(const Topology& mesh, std::vector<Freedom> freedom) {
  const Components components(mesh);
  std::vector<int> anchors(components.count(), -1);
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    int& anchor = anchors[components.of_vertex[v]];
    if (anchor < 0 || freedom[v] > freedom[anchor]) anchor = v;
  }
  for (const int v : anchors) freedom[v] = Freedom::pinned;
  return freedom;
}

/// The constraint that the image of halfedge `h` runs along this axis.
LinearConstraint along_axis(int h, int axis) {
  const Complex factor = quarter_turned(1, -axis - 1);
  return {face_of(h), h % 3 == 0 ? EdgePair{factor, 0} : h % 3 == 1 ? EdgePair{0, factor} : EdgePair{-factor, -factor}};
}

/// By area, but a tiny face too must resist being crushed.
std::vector<double> face_weights(const TriangleMesh& mesh) {
  constexpr double least = 0.1;
  std::vector<double> weights = relative_areas(mesh);
  for (double& weight : weights) weight = std::max(weight, least);
  return weights;
}

Buffer<EdgePair> scaled(Buffer<EdgePair> map, double scale) {
  for (EdgePair& face : map) face = {scale * face.first, scale * face.second};
  return map;
}

Buffer<EdgePair> with_area(const Buffer<EdgePair>& map, double area) {
  return scaled(map, std::sqrt(area / area_of(map)));
}

/// Those that might not survive subdivision and fixed point, and were not that small in the map `before`.
std::vector<int> crushed_faces(const Buffer<EdgePair>& map, const Buffer<EdgePair>& before) {
  constexpr double least_area = 1e-7;  // In cells.
  constexpr double least_share = 1e-3;
  return parallel_filter(static_cast<int>(map.size()), [&](int f) {
    return !(map[f].determinant() > std::min(least_area, least_share * before[f].determinant()));
  });
}

std::vector<int> edges_around(const TriangleMesh& mesh, const std::vector<int>& faces) {
  std::vector<int> halfedges;
  for (const int f : faces_around(mesh, vertices_of(mesh, faces)))
    halfedges.insert(halfedges.end(), {3 * f, 3 * f + 1, 3 * f + 2});
  return halfedges;
}

/// The integers may put a cone on the extension of a held line. A face between the two then lies on that line, wherever
/// its corners slide to, until its longest edge has a free vertex. These are those edges.
std::vector<int> edges_along_lines(const Topology& mesh, const GridFeatures& features,
                                   const Buffer<EdgePair>& on_grid) {
  constexpr double rounding = 1e-9;
  std::vector<int> halfedges;
  for (int f = 0; f < mesh.face_count(); ++f) {
    const auto is_free = [&](int v) { return features.freedom[v] == Freedom::free; };
    if (std::abs(on_grid[f].determinant()) > rounding || std::ranges::any_of(mesh.faces()[f], is_free)) continue;
    const auto is_shorter = [&](int a, int b) { return std::norm(on_grid[f][a]) < std::norm(on_grid[f][b]); };
    halfedges.push_back(3 * f + std::max({0, 1, 2}, is_shorter));
  }
  return halfedges;
}

}  // namespace

double area_of(const Buffer<EdgePair>& map) {
  double area = 0;
  for (const EdgePair& face : map) area += face.determinant() / 2;
  return area;
}

GridFit::GridFit(const TriangleMesh& mesh, DirectionalField field, std::vector<double> sizes, int cells)
    : mesh_(without_levels(mesh)),
      field_(std::move(field)),
      sizes_(std::move(sizes)),
      map_(with_area(field_mode(mesh_, field_, 1).form, cells)),
      features_(mesh_, field_, map_),
      parents_(mesh.face_count()) {
  std::iota(parents_.begin(), parents_.end(), 0);
  constexpr int most_releases = 8;
  square_map();
  for (int i = 0; i < most_releases && release_lines_off_axis(); ++i) square_map();
  map_ = with_area(map_, cells);
}

std::vector<LinearConstraint> GridFit::hard_constraints() const {
  DirectionalField field = field_;
  std::erase_if(field.locks, [](const Lock& lock) { return lock.kind != Lock::Kind::vector; });
  return lock_constraints(mesh_, field);
}

/// Each face turned as the map turns it, and scaled to the wanted size of a cell. Together they have the map's area.
Buffer<EdgePair> GridFit::similar_targets() const {
  Buffer<EdgePair> targets = flat_triangles(mesh_);
  for (int f = 0; f < mesh_.face_count(); ++f) {
    const Complex turn = Jacobian::between(targets[f], map_[f]).a;
    targets[f] = Jacobian{turn / (std::abs(turn) * sizes_[f]), 0}(targets[f]);
  }
  return with_area(targets, area_of(map_));
}

void GridFit::square_map() {
  constexpr int steps = 2;
  std::vector<LinearConstraint> constraints = hard_constraints();
  for (int h = 0; h < mesh_.halfedge_count(); ++h) {
    if (features_.held[h] && mesh_.owns_edge(h))
      constraints.push_back(along_axis(h, nearest_axis(map_[face_of(h)][h % 3])));
  }
  ClosedForms changes(mesh_, field_.matching, field_.n, 1);
  changes.offset = map_;
  Eigen::VectorXd coordinates = Eigen::VectorXd::Zero(2 * changes.dimension);
  MapSystem system(std::move(changes), similar_targets(), face_weights(mesh_), constraints);
  square_cells(system, coordinates, steps);
  system.enforce_constraints(coordinates);
  Buffer<EdgePair> squared = system.basis().form(coordinates);
  if (crushed_faces(squared, map_).empty()) map_ = std::move(squared);
}

/// Held lines can contradict each other by less than curl removal minds, but then no integers suit them. The
/// contradiction shows most where it arises, so only the worst are released.
bool GridFit::release_lines_off_axis() {
  constexpr double negligible_sine = 1e-6;
  constexpr double share_of_worst = 0.3;
  const auto sine_off_axis = [&](const Lock& lock) {
    const int h = locked_halfedge(mesh_, lock);
    if (h < 0) return 0.0;
    const Complex image = map_[face_of(h)][h % 3];
    return std::abs(quarter_turned(image, -nearest_axis(image)).imag()) / std::abs(image);
  };
  double worst = 0;
  for (const Lock& lock : field_.locks) worst = std::max(worst, sine_off_axis(lock));
  if (worst <= negligible_sine) return false;
  std::erase_if(field_.locks, [&](const Lock& lock) { return sine_off_axis(lock) > share_of_worst * worst; });
  features_ = GridFeatures(mesh_, field_, map_);
  return true;
}

ClosedForms GridFit::displacements_from(Buffer<EdgePair> on_grid) const {
  const std::vector<Freedom> freedom = with_anchors(mesh_, features_.freedom);
  const Roots roots(field_.n, 1);
  const SeamlessLevel level{mesh_, field_.matching, field_.n};
  std::vector<MovingVertex> moving;
  for (int v = 0; v < mesh_.vertex_count(); ++v) {
    if (freedom[v] == Freedom::pinned) continue;
    Complex line = 0;
    for_each_corner(level, roots, v, [&](int h, Complex rotation) {
      if (features_.held[h]) line = quarter_turned(std::conj(rotation), nearest_axis(on_grid[face_of(h)][h % 3]));
    });
    moving.push_back({v, line});
  }
  std::vector<int> faces = numbers_below(mesh_.face_count());
  ClosedForms basis = displacements(level, moving, faces);
  basis.offset = std::move(on_grid);
  return basis;
}

std::vector<int> GridFit::advance(const Buffer<EdgePair>& on_grid, const Buffer<EdgePair>& targets) {
  constexpr int squaring_steps = 4;
  ClosedForms basis = displacements_from(on_grid);
  Eigen::VectorXd coordinates = Eigen::VectorXd::Zero(2 * basis.dimension);
  MapSystem system(std::move(basis), targets, face_weights(mesh_), hard_constraints());

  std::vector<Jacobian> jacobians(map_.size());
  for (std::size_t f = 0; f < map_.size(); ++f) jacobians[f] = Jacobian::between(targets[f], map_[f]);
  if (std::vector<int> in_the_way = reach_from(jacobians, system, coordinates); !in_the_way.empty()) {
    for (std::size_t f = 0; f < map_.size(); ++f) map_[f] = jacobians[f](targets[f]);
    return in_the_way;
  }

  square_cells(system, coordinates, squaring_steps);
  Buffer<EdgePair> near_constraints = system.basis().form(coordinates);
  system.enforce_constraints(coordinates);
  Buffer<EdgePair> on_constraints = system.basis().form(coordinates);
  // A constraint that would crush a face is let go, and the caller will see that.
  const bool keeps_constraints = crushed_faces(on_constraints, targets).empty();
  map_ = std::move(keeps_constraints ? on_constraints : near_constraints);
  return crushed_faces(map_, targets);
}

void GridFit::continue_on(const SplitMesh& split) {
  field_ = on_split_mesh(mesh_, field_, split);
  map_ = on_split_mesh(mesh_, map_, split);
  sizes_ = gathered(sizes_, split.parents);
  parents_ = gathered(parents_, split.parents);
  mesh_ = split.mesh;
  features_ = GridFeatures(mesh_, field_, map_);
}

bool GridFit::move_onto_grid(double scale, Buffer<EdgePair> on_grid, int most_splits) {
  const int most_faces = 2 * mesh_.face_count() + 20'000;
  map_ = scaled(map_, scale);
  Buffer<EdgePair> targets = similar_targets();
  const auto split_edges = [&](const std::vector<int>& halfedges) {
    if (halfedges.empty()) return;
    SplitMesh split(mesh_);
    split.split_edges(halfedges);
    on_grid = on_split_mesh(mesh_, on_grid, split);
    targets = on_split_mesh(mesh_, targets, split);
    continue_on(split);
  };
  if (most_splits > 0) split_edges(edges_along_lines(mesh_, features_, on_grid));
  for (int splits = 0; mesh_.face_count() <= most_faces; ++splits) {
    const std::vector<int> stuck = advance(on_grid, targets);
    if (stuck.empty() || splits == most_splits) return stuck.empty();
    split_edges(edges_around(mesh_, stuck));
  }
  return false;
}

}  // namespace subfield
