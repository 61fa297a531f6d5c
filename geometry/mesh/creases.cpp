#include "subfield/geometry/mesh/creases.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

void require_vertex(const Topology& mesh, int v, const char* role) {
  if (v < 0 || v >= mesh.vertex_count())
    throw InputError(fmt::format("a {} is at vertex {}, but the mesh has {}", role, v, mesh.vertex_count()));
}

/// An angle that is the threshold itself, such as a chamfer's 45 degrees, must not be left to rounding.
bool exceeds(double radians, double degrees) {
  constexpr double rounding = 1e-9;
  return radians > degrees * one_degree + rounding;
}

}  // namespace

TriangleMesh with_features(const TriangleMesh& mesh, const Features& features) {
  for (const int v : features.corners) require_vertex(mesh, v, "corner");
  Buffer<std::uint8_t> flags(features.creases.empty() ? 0 : mesh.halfedge_count(), 0);
  for (const auto& [a, b] : features.creases) {
    require_vertex(mesh, a, "crease");
    require_vertex(mesh, b, "crease");
    const int h = find_edge(mesh, a, b);
    if (h < 0) throw InputError(fmt::format("a crease joins vertices {} and {}, but no edge does", a, b));
    if (mesh.twin(h) >= 0) flags[h] = flags[mesh.twin(h)] = 1;
  }
  return {mesh.with_features(std::move(flags), features.corners), mesh.positions()};
}

Features features_of(const Topology& mesh) {
  Features features{.corners = {mesh.corners().begin(), mesh.corners().end()}};
  for (int h = 0; h < std::ssize(mesh.crease_flags()); ++h) {
    if (mesh.is_crease(h) && mesh.owns_edge(h)) features.creases.push_back({mesh.tail(h), mesh.head(h)});
  }
  return features;
}

TriangleMesh tag_creases(const TriangleMesh& mesh, const CreaseOptions& options) {
  const Buffer<double> dihedrals = dihedral_angles(mesh);
  Buffer<std::uint8_t> flags(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) flags[h] = exceeds(std::abs(dihedrals[h]), options.angle) ? 1 : 0;
  return with_corners_at_turns({mesh.with_features(std::move(flags), {}), mesh.positions()}, options.corner_angle);
}

TriangleMesh with_corners_at_turns(const TriangleMesh& mesh, double degrees) {
  const std::vector<int> turns = parallel_filter(mesh.vertex_count(), [&](int v) {
    return mesh.kind(v) == VertexKind::crease && exceeds(line_turn(mesh, v), degrees);
  });
  return {with_corners(mesh, turns), mesh.positions()};
}

}  // namespace subfield
