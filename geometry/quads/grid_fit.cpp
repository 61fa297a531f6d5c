#include "subfield/geometry/quads/grid_fit.h"

#include <algorithm>

#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/quads/squaring.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/seamless_level.h"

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

DirectionalField with_hard_constraints_only(DirectionalField field) {
  std::erase_if(field.locks, [](const Lock& lock) { return lock.kind != Lock::Kind::vector; });
  return field;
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

}  // namespace

double area_of(const Buffer<EdgePair>& map) {
  double area = 0;
  for (const EdgePair& face : map) area += face.determinant() / 2;
  return area;
}

GridFit::GridFit(const TriangleMesh& mesh, const DirectionalField& field, std::vector<double> sizes, int cells)
    : mesh_(mesh),
      field_(field),
      sizes_(std::move(sizes)),
      hard_constraints_(lock_constraints(mesh, with_hard_constraints_only(field))),
      real_map_(with_area(field_mode(mesh, field, 1).form, cells)),
      features_(mesh, field, real_map_) {
  real_map_ = with_area(squared(real_map_), cells);
}

/// Each face turned as the map turns it, and scaled to the wanted size of a cell. Together they have the map's area.
Buffer<EdgePair> GridFit::similar_targets(const Buffer<EdgePair>& map) const {
  Buffer<EdgePair> targets = flat_triangles(mesh_);
  for (int f = 0; f < mesh_.face_count(); ++f) {
    const Complex turn = Jacobian::between(targets[f], map[f]).a;
    targets[f] = Jacobian{turn / (std::abs(turn) * sizes_[f]), 0}(targets[f]);
  }
  return with_area(targets, area_of(map));
}

Buffer<EdgePair> GridFit::squared(const Buffer<EdgePair>& map) const {
  constexpr int steps = 2;
  std::vector<LinearConstraint> constraints = hard_constraints_;
  for (int h = 0; h < mesh_.halfedge_count(); ++h) {
    if (features_.held[h] && mesh_.owns_edge(h))
      constraints.push_back(along_axis(h, nearest_axis(map[face_of(h)][h % 3])));
  }
  ClosedForms changes(mesh_, field_.matching, field_.n, 1);
  changes.offset = map;
  Eigen::VectorXd coordinates = Eigen::VectorXd::Zero(2 * changes.dimension);
  MapSystem system(std::move(changes), similar_targets(map), face_weights(mesh_), constraints);
  square_cells(system, coordinates, steps);
  system.enforce_constraints(coordinates);
  Buffer<EdgePair> result = system.basis().form(coordinates);
  return crushed_faces(result, map).empty() ? result : map;
}

ClosedForms GridFit::displacements_from(Buffer<EdgePair> start) const {
  const std::vector<Freedom> freedom = with_anchors(mesh_, features_.freedom);
  const Roots roots(field_.n, 1);
  ClosedForms basis;
  // A vertex's coordinate moves each of its corners along that corner's direction.
  std::vector<int> coordinate_of(mesh_.vertex_count(), -1);
  std::vector<Complex> directions(mesh_.halfedge_count());
  for (int v = 0; v < mesh_.vertex_count(); ++v) {
    if (freedom[v] == Freedom::pinned) continue;
    coordinate_of[v] = basis.dimension++;
    basis.is_real.push_back(freedom[v] == Freedom::slides);
    Complex along_line = 1;
    for_each_corner({mesh_, field_.matching, field_.n}, roots, v, [&](int h, Complex rotation) {
      directions[h] = rotation;
      if (features_.held[h]) along_line = quarter_turned(std::conj(rotation), nearest_axis(start[face_of(h)][h % 3]));
    });
    mesh_.for_each_outgoing(v, [&](int h) { directions[h] *= along_line; });
  }
  for (int f = 0; f < mesh_.face_count(); ++f) {
    std::array<int, 3> corners{3 * f, 3 * f + 1, 3 * f + 2};
    std::sort(corners.begin(), corners.end(), [&](int g, int h) { return mesh_.tail(g) < mesh_.tail(h); });
    for (const int h : corners) {
      if (coordinate_of[mesh_.tail(h)] < 0) continue;
      basis.nodes.push_back(coordinate_of[mesh_.tail(h)]);
      basis.weights.push_back(move_corner({}, h % 3, directions[h]));
    }
    basis.first.push_back(static_cast<int>(basis.nodes.size()));
  }
  basis.offset = std::move(start);
  return basis;
}

GridFit::Result GridFit::fit(double scale, Buffer<EdgePair> start) const {
  constexpr int squaring_steps = 4;
  const Buffer<EdgePair> map = scaled(real_map_, scale);
  const Buffer<EdgePair> targets = similar_targets(map);
  std::vector<Jacobian> jacobians(map.size());
  for (std::size_t f = 0; f < map.size(); ++f) jacobians[f] = Jacobian::between(targets[f], map[f]);

  ClosedForms basis = displacements_from(std::move(start));
  Eigen::VectorXd coordinates = Eigen::VectorXd::Zero(2 * basis.dimension);
  MapSystem system(std::move(basis), targets, face_weights(mesh_), hard_constraints_);
  if (std::vector<int> in_the_way = reach_from(std::move(jacobians), system, coordinates); !in_the_way.empty())
    return {{}, std::move(in_the_way)};
  square_cells(system, coordinates, squaring_steps);
  const Buffer<EdgePair> near_constraints = system.basis().form(coordinates);
  system.enforce_constraints(coordinates);
  const Buffer<EdgePair> on_constraints = system.basis().form(coordinates);
  // A constraint that would crush a face is let go, and the caller will see that.
  if (crushed_faces(on_constraints, map).empty()) return {on_constraints, {}};
  return {near_constraints, crushed_faces(near_constraints, map)};
}

}  // namespace subfield
