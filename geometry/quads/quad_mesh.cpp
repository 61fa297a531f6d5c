#include "subfield/geometry/quads/quad_mesh.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/quad_junctions.h"
#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/repair/sheets.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The side that starts the fan of `v`: the one on the boundary, or else any.
int first_of_ring(const QuadRings& rings, int v) {
  const std::span<const int> ring = rings.sides_from(v);
  return *std::find_if(ring.begin(), ring.end() - 1, [&](int side) { return rings.twin(side) < 0; });
}

bool is_manifold_at(const QuadRings& rings, int v) {
  const std::span<const int> ring = rings.sides_from(v);
  if (ring.empty() || std::any_of(ring.begin(), ring.end(), [&](int side) { return rings.is_pinched(side); }))
    return false;
  const int first = first_of_ring(rings, v);
  std::size_t in_fan = 0;
  for (int side = first; side >= 0 && in_fan <= ring.size() && (side != first || in_fan == 0); ++in_fan)
    side = rings.twin(previous_side(side));
  return in_fan == ring.size();
}

bool has_topology_of(const QuadMesh& mesh, const QuadRings& rings, const Topology& surface) {
  std::vector<std::array<int, 2>> boundary;
  for (int side = 0; side < rings.side_count(); ++side) {
    if (rings.twin(side) < 0) boundary.push_back({rings.tail(side), rings.head(side)});
  }
  return component_topologies(mesh.faces, rings.vertex_count(), boundary) == component_topologies(surface);
}

std::vector<IrregularVertex> irregular_vertices_of(const QuadRings& rings) {
  std::vector<IrregularVertex> irregular;
  for (int v = 0; v < rings.vertex_count(); ++v) {
    const int valence = static_cast<int>(rings.sides_from(v).size());
    if (valence != 0 && valence != 4 && rings.twin(first_of_ring(rings, v)) >= 0) irregular.push_back({v, valence});
  }
  return irregular;
}

double mean_angle_deviation(const QuadMesh& mesh) {
  const double sum = parallel_sum(static_cast<int>(mesh.faces.size()), [&](int q) {
    const QuadShape shape(corners_of(mesh.faces[q], mesh.vertices));
    double of_quad = 0;
    for (int c = 0; c < 4; ++c) of_quad += std::asin(std::min(1.0, std::abs(shape.cosine(c))));
    return of_quad;
  });
  return sum / (4 * static_cast<double>(mesh.faces.size()) * one_degree);
}

void measure_edges(const QuadMesh& mesh, const QuadRings& rings, QuadQuality& quality) {
  const std::vector<int> edges = parallel_filter(rings.side_count(), [&](int side) { return rings.owns_edge(side); });
  Eigen::ArrayXd lengths(edges.size());
  parallel_for(static_cast<int>(edges.size()), [&](int e) {
    lengths[e] = (mesh.vertices[rings.head(edges[e])] - mesh.vertices[rings.tail(edges[e])]).norm();
  });
  const double mean = lengths.mean();
  quality.edge_length_mean = mean;
  quality.edge_length_min = lengths.minCoeff();
  quality.edge_length_spread = mean > 0 ? std::sqrt((lengths / mean - 1).square().mean()) : 0;
}

/// Each figure grows with the flaw, so that the worst of all is their maximum: the aspect ratio, and in the place of
/// the warp and the two angles, what rises with those.
Eigen::Array4d flaws_of(const QuadShape& shape) {
  const auto normal_at = [&](int c) { return shape.directions[(c + 3) % 4].cross(shape.directions[c]).normalized(); };
  Eigen::Array4d flaws(shape.aspect_ratio(),
                       std::max((normal_at(0) - normal_at(2)).norm(), (normal_at(1) - normal_at(3)).norm()), -1, -1);
  for (int c = 0; c < 4; ++c) {
    flaws[2] = std::max(flaws[2], shape.cosine(c));
    flaws[3] = std::max(flaws[3], shape.sine(c) < 0 ? 2 + shape.cosine(c) : -shape.cosine(c));
  }
  return flaws;
}

void measure_worst_shapes(const QuadMesh& mesh, QuadQuality& quality) {
  const auto worst_in = [&](int begin, int end) {
    Eigen::Array4d worst = Eigen::Array4d::Constant(-1);
    for (int q = begin; q < end; ++q) worst = worst.max(flaws_of(QuadShape(corners_of(mesh.faces[q], mesh.vertices))));
    return worst;
  };
  Eigen::Array4d worst = worst_in(0, 1);
  for (const Eigen::Array4d& of_block : parallel_results(static_cast<int>(mesh.faces.size()), worst_in))
    worst = worst.max(of_block);
  const auto degrees_of = [](double cosine) { return std::acos(std::clamp(cosine, -1.0, 1.0)) / one_degree; };
  quality.aspect_ratio_max = worst[0];
  quality.warp_max = 2 * std::asin(std::min(1.0, worst[1] / 2)) / one_degree;
  quality.angle_min = degrees_of(worst[2]);
  quality.angle_max = worst[3] > 1 ? 360 - degrees_of(worst[3] - 2) : degrees_of(-worst[3]);
}

}  // namespace

void require_well_formed(const QuadMesh& mesh) {
  for (std::size_t v = 0; v < mesh.vertices.size(); ++v) {
    if (!mesh.vertices[v].allFinite()) throw InputError(fmt::format("vertex {} of the quads is not finite", v));
  }
  for (std::size_t q = 0; q < mesh.faces.size(); ++q) {
    for (const int v : mesh.faces[q]) {
      if (v < 0 || v >= std::ssize(mesh.vertices))
        throw InputError(fmt::format("quad {} uses vertex {}, but there are {}", q, v, mesh.vertices.size()));
    }
  }
}

std::vector<IrregularVertex> irregular_vertices(const QuadMesh& mesh) {
  const QuadMesh sheets = parted_sheets(mesh);
  return irregular_vertices_of(rings_of(sheets));
}

std::vector<double> scaled_jacobians(const QuadMesh& mesh) {
  require_well_formed(mesh);
  std::vector<double> values(mesh.faces.size());
  parallel_for(static_cast<int>(values.size()),
               [&](int q) { values[q] = QuadShape(corners_of(mesh.faces[q], mesh.vertices)).scaled_jacobian(); });
  return values;
}

QuadQuality measure(const QuadMesh& mesh, const Topology& surface) {
  const QuadRings rings = rings_of(mesh);
  if (mesh.faces.empty()) return {};
  const std::vector<double> jacobians = scaled_jacobians(mesh);
  const bool manifold = parallel_filter(rings.vertex_count(), [&](int v) { return !is_manifold_at(rings, v); }).empty();
  QuadQuality quality{.manifold = manifold,
                      .same_topology = manifold && has_topology_of(mesh, rings, surface),
                      .inverted_quads = static_cast<int>(std::count_if(
                          jacobians.begin(), jacobians.end(), [](double jacobian) { return !(jacobian > 0); })),
                      .irregular_vertices = static_cast<int>(irregular_vertices_of(rings).size()),
                      .scaled_jacobian_min = *std::min_element(jacobians.begin(), jacobians.end()),
                      .angle_deviation = mean_angle_deviation(mesh)};
  measure_edges(mesh, rings, quality);
  measure_worst_shapes(mesh, quality);
  return quality;
}

QuadQuality measure(const QuadMesh& mesh, const TriangleMesh& surface) {
  const Junctions junctions(surface);
  const QuadMesh parted = junctions.empty() ? mesh : parted_sheets(mesh);
  const bool has_junctions = parted.vertices.size() > mesh.vertices.size();
  const TriangleMesh sheets = has_junctions ? Sheets(surface, junctions).mesh : surface;
  QuadQuality quality = measure(parted, static_cast<const Topology&>(sheets));
  quality.open_junctions = open_junctions(mesh, surface, junctions);
  quality.crossing_quads = crossing_quads(mesh, surface);
  return quality;
}

double distance_to_input(const QuadMesh& mesh, const TriangleMesh& input) {
  require_well_formed(mesh);
  if (mesh.faces.empty()) return std::numeric_limits<double>::infinity();
  return distance_to_input(quad_surface(mesh), input);
}

}  // namespace subfield
