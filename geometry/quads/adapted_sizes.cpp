#include "subfield/geometry/quads/adapted_sizes.h"

#include <algorithm>

#include <Eigen/Eigenvalues>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/solvers/path_search.h"

namespace subfield {
namespace {

/// Per vertex, the greater principal curvature, from the bends of the edges within two rings (Cohen-Steiner and Morvan
/// 2003). Those of noise cancel, and a crease is no curvature.
std::vector<double> greatest_curvatures(const TriangleMesh& mesh, const Eigen::VectorXd& areas) {
  constexpr double own_weight = 2;
  const Buffer<double> dihedrals = dihedral_angles(mesh);
  std::vector<Eigen::Matrix3d> bends(mesh.vertex_count(), Eigen::Matrix3d::Zero());
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (!mesh.is_sharp(h))
      bends[mesh.tail(h)] += dihedrals[h] / 2 * mesh.edge(h).normalized() * mesh.edge(h).transpose();
  }
  std::vector<double> curvatures(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    Eigen::Matrix3d bend = own_weight * bends[v];
    double area = own_weight * areas[v];
    mesh.for_each_outgoing(v, [&](int h) {
      bend += bends[mesh.head(h)];
      area += areas[mesh.head(h)];
    });
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
    curvatures[v] = solver.computeDirect(bend / area, Eigen::EigenvaluesOnly).eigenvalues().cwiseAbs().maxCoeff();
  }
  return curvatures;
}

/// The largest sizes that are nowhere above these, and grow by at most `slope` per unit of length.
std::vector<double> graded(const TriangleMesh& mesh, std::vector<double> sizes, double slope) {
  const int source = mesh.vertex_count();
  PathSearch paths(source + 1);
  const auto arcs_of = [&](int from, const auto& reach) {
    if (from != source)
      return mesh.for_each_outgoing(from, [&](int h) { reach(mesh.head(h), slope * mesh.edge(h).norm(), h); });
    for (int v = 0; v < source; ++v) reach(v, sizes[v], -1);
  };
  paths.search(source, 1, arcs_of, [](int) { return false; });
  for (int v = 0; v < source; ++v) sizes[v] = std::min(1.0, paths.distance(v));
  return sizes;
}

}  // namespace

std::vector<double> adapted_sizes(const TriangleMesh& cage, int cells, double adapt, const HoleRings& rings) {
  constexpr double slope = 0.1;  // A steeper one takes more irregular vertices.
  const double least_size = std::pow(0.25, adapt);
  const double most_turn = 35 * one_degree * std::pow(3, 1 - 2 * adapt);  // Of the normal, along an edge.
  const Eigen::VectorXd areas = vertex_areas(cage);
  const double cell = std::sqrt(areas.sum() / cells);
  std::vector<double> sizes = greatest_curvatures(cage, areas);
  // Beyond a half, they also shrink where the surface only bends more than it does on the whole.
  const double mean_curvature = Eigen::Map<const Eigen::VectorXd>(sizes.data(), areas.size()).dot(areas) / areas.sum();
  const double eagerness = 2 * adapt - 1;
  const double even_curvature =
      eagerness > 0 && mean_curvature > 0 ? std::min(most_turn / cell, mean_curvature / eagerness) : most_turn / cell;
  for (double& size : sizes) size = std::clamp(even_curvature / size, least_size, 1.0);
  sizes = graded(cage, std::move(sizes), slope / cell);
  for (int v = 0; v < cage.vertex_count(); ++v) sizes[v] = std::min(sizes[v], rings.size_at(cage.position(v)) / cell);
  return sizes;
}

}  // namespace subfield
