#include "subfield/geometry/cones/conformal_scale.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// It keeps a Laplacian definite where nothing else holds a part of the mesh, and is too weak to move anything else.
constexpr double anchor_weight = 1e-9;

std::vector<double> unheld_weights(const PhaseField& phases) {
  std::vector<double> weights = dual_weights(phases.mesh());
  for (int h = 0; h < std::ssize(weights); ++h) {
    if (phases.is_held(h)) weights[h] = 0;
  }
  return weights;
}

/// A narrow region takes up a misfit by shearing, which costs little as it has little area. So a misfit counts with the
/// square of its region's width, and less again on faces that are slivers there.
std::vector<double> importance_of(const PhaseField& phases, ConformalScale::Concern concern) {
  constexpr double least = 1e-4;
  const TriangleMesh& mesh = phases.mesh();
  if (concern == ConformalScale::Concern::existence) return std::vector(mesh.halfedge_count(), 1.0);
  std::vector<bool> held(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) held[h] = phases.is_held(h);
  struct Region {
    double area = 0;
    double squared_areas = 0;
    double perimeter = 0;
    double squared_width() const { return area * area / (perimeter * perimeter + area); }
  };
  const std::vector<int> region_of = region_numbers(mesh, held);
  std::vector<Region> regions(*std::max_element(region_of.begin(), region_of.end()) + 1);
  double widest = 0;
  for (int f = 0; f < mesh.face_count(); ++f) {
    Region& region = regions[region_of[f]];
    region.area += mesh.area(f);
    region.squared_areas += mesh.area(f) * mesh.area(f);
    for (int h = 3 * f; h < 3 * f + 3; ++h) region.perimeter += held[h] ? mesh.edge(h).norm() : 0;
  }
  for (const Region& region : regions) widest = std::max(widest, region.squared_width());

  // A region with no rim is as wide as a tube of its area, at most.
  constexpr double closed_share = 0.01;
  constexpr double strain_per_misfit = 5;
  const double factor = concern == ConformalScale::Concern::even_cells
                            ? strain_per_misfit * std::min(widest / total_area(mesh), closed_share)
                            : 1;
  std::vector<double> importance(mesh.halfedge_count(), 0.0);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (held[h] || mesh.twin(h) < 0) continue;
    const Region& region = regions[region_of[face_of(h)]];
    const double small_area = region.squared_areas / region.area / 2;  // Half of the usual one.
    const double area = (mesh.area(face_of(h)) + mesh.area(face_of(mesh.twin(h)))) / 2;
    importance[h] = factor * std::max(least, region.squared_width() / widest * std::min(1.0, area / small_area));
  }
  return importance;
}

PinnedCholesky face_laplacian(const Topology& mesh, std::span<const double> weights, std::span<const Lock> locks) {
  std::vector<int> locked;
  for (const Lock& lock : locks) locked.push_back(lock.face);
  sort_unique(locked);
  const auto fill_row = [&](int f, RowBuilder& row) {
    row.add(f, anchor_weight);
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (weights[h] == 0) continue;
      row.add(f, weights[h]);
      row.add(face_of(mesh.twin(h)), -weights[h]);
    }
  };
  return {sparse_rows(mesh.face_count(), mesh.face_count(), fill_row), locked};
}

PinnedCholesky vertex_laplacian_of(const Topology& mesh, std::span<const double> weights,
                                   std::span<const double> importance) {
  const auto fill_row = [&](int v, RowBuilder& row) {
    row.add(v, anchor_weight);
    mesh.for_each_outgoing(v, [&](int h) {
      if (weights[h] == 0) return;
      row.add(v, importance[h] / weights[h]);
      row.add(mesh.head(h), -importance[h] / weights[h]);
    });
  };
  return {sparse_rows(mesh.vertex_count(), mesh.vertex_count(), fill_row), {}};
}

}  // namespace

ConformalScale::ConformalScale(const PhaseField& phases, std::span<const Lock> locks, Concern concern)
    : mesh_(phases.mesh()),
      weights_(unheld_weights(phases)),
      importance_(importance_of(phases, concern)),
      solvers_(side_by_side([&] { return face_laplacian(mesh_, weights_, locks); },
                            [&] { return vertex_laplacian_of(mesh_, weights_, importance_); })) {
  if (concern != Concern::even_cells) return;
  const Components components(mesh_);
  component_of_.assign(components.of_vertex.begin(), components.of_vertex.end());
  area_shares_.assign(mesh_.vertex_count(), 0.0);
  const double area = total_area(mesh_);
  for (int h = 0; h < mesh_.halfedge_count(); ++h) area_shares_[mesh_.tail(h)] += mesh_.area(face_of(h)) / (3 * area);
}

/// Adds the variance of u on each component. Its derivative takes one more solve (Soliman, Slepcev and Crane 2018).
void ConformalScale::add_unevenness(Fit& fit) const {
  const int components = *std::max_element(component_of_.begin(), component_of_.end()) + 1;
  std::vector<double> sums(components, 0.0);
  std::vector<double> areas(components, 0.0);
  for (int v = 0; v < mesh_.vertex_count(); ++v) {
    sums[component_of_[v]] += area_shares_[v] * fit.log_lengths[v];
    areas[component_of_[v]] += area_shares_[v];
  }
  // A finger or a spike has little area, yet needs its cones. So beyond a fair deviation, each vertex counts alike.
  constexpr double fair = 1.2;
  const double steep = 3.0 / mesh_.vertex_count();
  Eigen::VectorXd surplus(mesh_.vertex_count());
  for (int v = 0; v < mesh_.vertex_count(); ++v) {
    const double deviation = fit.log_lengths[v] - sums[component_of_[v]] / areas[component_of_[v]];
    const double excess = std::max(0.0, std::abs(deviation) - fair);
    surplus[v] = area_shares_[v] * deviation + steep * std::copysign(excess, deviation);
    fit.energies[v] += area_shares_[v] * deviation * deviation + steep * excess * excess;
  }
  std::fill(sums.begin(), sums.end(), 0.0);
  for (int v = 0; v < mesh_.vertex_count(); ++v) sums[component_of_[v]] += surplus[v];
  for (int v = 0; v < mesh_.vertex_count(); ++v)
    surplus[v] -= area_shares_[v] * sums[component_of_[v]] / areas[component_of_[v]];
  const Eigen::VectorXd potential = vertex_solver().solve(surplus);
  for (int h = 0; h < mesh_.halfedge_count(); ++h)
    fit.misfit[h] += importance_[h] * (potential[mesh_.head(h)] - potential[mesh_.tail(h)]);
}

ConformalScale::Fit ConformalScale::fit(std::span<const double> turns) const {
  Eigen::VectorXd torques = Eigen::VectorXd::Zero(mesh_.face_count());
  for (int h = 0; h < mesh_.halfedge_count(); ++h) torques[face_of(h)] += weights_[h] * turns[h];
  const Eigen::VectorXd rotations = face_solver().solve(torques);

  Fit result{.log_lengths = {},
             .misfit = std::vector<double>(mesh_.halfedge_count(), 0.0),
             .energies = std::vector<double>(mesh_.vertex_count(), 0.0)};
  Eigen::VectorXd inflow = Eigen::VectorXd::Zero(mesh_.vertex_count());
  for (int h = 0; h < mesh_.halfedge_count(); ++h) {
    if (weights_[h] == 0) continue;
    const double turn = turns[h] + rotations[face_of(mesh_.twin(h))] - rotations[face_of(h)];
    result.misfit[h] = weights_[h] * turn;
    inflow[mesh_.head(h)] += importance_[h] * turn;
  }
  result.log_lengths = vertex_solver().solve(inflow);
  for (int h = 0; h < mesh_.halfedge_count(); ++h) {
    if (weights_[h] == 0) continue;
    result.misfit[h] -= result.log_lengths[mesh_.head(h)] - result.log_lengths[mesh_.tail(h)];
    result.energies[mesh_.tail(h)] += importance_[h] * result.misfit[h] * result.misfit[h] / (2 * weights_[h]);
    result.misfit[h] *= importance_[h];
  }
  if (!area_shares_.empty()) add_unevenness(result);
  return result;
}

std::vector<double> ConformalScale::face_lengths(const Fit& fit, double share) const {
  // Toward the tip of a spike, u grows without bound. Beyond a factor of 20, a texture shows nothing any more.
  constexpr double most_log_length = 3;
  const Components components(mesh_);
  std::vector<double> logs(mesh_.face_count(), 0.0);
  std::vector<double> sums(components.count(), 0.0);
  std::vector<double> areas(components.count(), 0.0);
  for (int f = 0; f < mesh_.face_count(); ++f) {
    for (const int v : mesh_.faces()[f]) logs[f] += share * fit.log_lengths[v] / 3;
    sums[components.of_face[f]] += mesh_.area(f) * logs[f];
    areas[components.of_face[f]] += mesh_.area(f);
  }
  std::vector<double> lengths(mesh_.face_count());
  for (int f = 0; f < mesh_.face_count(); ++f) {
    const double mean = sums[components.of_face[f]] / areas[components.of_face[f]];
    lengths[f] = std::exp(std::clamp(logs[f] - mean, -most_log_length, most_log_length));
  }
  return lengths;
}

}  // namespace subfield
