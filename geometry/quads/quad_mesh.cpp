#include "subfield/geometry/quads/quad_mesh.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/geometry/quads/quad_surface.h"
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

double spread_of_edge_lengths(const QuadMesh& mesh, const QuadRings& rings) {
  const std::vector<int> edges = parallel_filter(rings.side_count(), [&](int side) { return rings.owns_edge(side); });
  const int count = static_cast<int>(edges.size());
  const auto length = [&](int e) {
    return (mesh.vertices[rings.head(edges[e])] - mesh.vertices[rings.tail(edges[e])]).norm();
  };
  const double mean = parallel_sum(count, length) / count;
  return mean > 0 ? std::sqrt(parallel_sum(count, [&](int e) { return std::pow(length(e) / mean - 1, 2); }) / count)
                  : 0;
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

std::vector<IrregularVertex> irregular_vertices(const QuadMesh& mesh) { return irregular_vertices_of(rings_of(mesh)); }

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
  return {.manifold = manifold,
          .same_topology = manifold && has_topology_of(mesh, rings, surface),
          .inverted_quads = static_cast<int>(
              std::count_if(jacobians.begin(), jacobians.end(), [](double jacobian) { return !(jacobian > 0); })),
          .irregular_vertices = static_cast<int>(irregular_vertices_of(rings).size()),
          .scaled_jacobian_min = *std::min_element(jacobians.begin(), jacobians.end()),
          .angle_deviation = mean_angle_deviation(mesh),
          .edge_length_spread = spread_of_edge_lengths(mesh, rings)};
}

QuadQuality measure(const QuadMesh& mesh, const TriangleMesh& surface) {
  QuadQuality quality = measure(mesh, static_cast<const Topology&>(surface));
  quality.crossing_quads = crossing_quads(mesh, surface);
  return quality;
}

double distance_to_input(const QuadMesh& mesh, const TriangleMesh& input) {
  require_well_formed(mesh);
  if (mesh.faces.empty()) return std::numeric_limits<double>::infinity();
  return distance_to_input(quad_surface(mesh), input);
}

}  // namespace subfield
