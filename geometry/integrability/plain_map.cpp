#include "subfield/geometry/integrability/plain_map.h"

#include <algorithm>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/max_cardinality_matching.hpp>

#include "subfield/geometry/integrability/polishing.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/given_map.h"

namespace subfield {
namespace {

/// Per face that is `chosen`, a halfedge whose twin is that of its own face, if it has one. Each face has three
/// neighbours in the surface that is joined to its mirror image along the boundary, so they can all be paired (Petersen
/// 1891).
std::vector<int> paired_halfedges(const Topology& mesh, const std::vector<bool>& chosen) {
  using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;
  const int mirror = mesh.face_count();
  const auto beyond = [&](int h) { return mesh.twin(h) < 0 ? face_of(h) + mirror : face_of(mesh.twin(h)); };
  Graph graph(2 * mesh.faces().size());
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (!chosen[face_of(h)] || !mesh.owns_edge(h)) continue;
    boost::add_edge(face_of(h), beyond(h), graph);
    if (mesh.twin(h) >= 0) boost::add_edge(face_of(h) + mirror, beyond(h) + mirror, graph);
  }
  std::vector<Graph::vertex_descriptor> mates(boost::num_vertices(graph));
  boost::edmonds_maximum_cardinality_matching(graph, mates.data());
  std::vector<int> halfedges(mesh.face_count(), -1);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (std::cmp_equal(mates[face_of(h)], beyond(h))) halfedges[face_of(h)] = h;
  }
  return halfedges;
}

/// Per face, whether its component has one that `map` flips.
std::vector<bool> in_flipped_components(const Components& components, std::span<const EdgePair> map) {
  std::vector<bool> is_flipped(components.count(), false);
  for (std::size_t f = 0; f < map.size(); ++f) {
    if (!(map[f].determinant() > 0)) is_flipped[components.of_face[f]] = true;
  }
  return gathered(is_flipped, components.of_face);
}

DirectionalField field_of_images(const TriangleMesh& mesh, std::span<const EdgePair> map, int n) {
  Buffer<Complex> uv;
  for (const EdgePair& image : map) uv.insert(uv.end(), {0.0, image.first, image.first + image.second});
  return gradients_of_map(mesh, std::move(uv), n);
}

}  // namespace

DirectionalField plain_field(const TriangleMesh& mesh, const DirectionalField& field) {
  constexpr DescentLimits limits{.most_steps = 30, .negligible_decrease = 1e-3};
  Buffer<EdgePair> map =
      field.vectors.empty() ? Buffer<EdgePair>(mesh.face_count(), EdgePair{}) : field_mode(mesh, field, 1).form;
  const std::vector<bool> is_replaced = in_flipped_components(Components(mesh), map);
  const std::vector<int> diagonals = field.n % 4 == 0 ? paired_halfedges(mesh, is_replaced) : std::vector<int>();
  const double side = std::sqrt(2 * total_area(mesh) / mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (!is_replaced[f]) continue;
    const auto edge = [&](int c) {
      constexpr std::array<Complex, 3> from_diagonal{{{-1, -1}, {1, 0}, {0, 1}}};
      return side *
             (diagonals.empty() ? std::polar(1.0, 2 * pi * c / 3) : from_diagonal[(3 * f + c + 3 - diagonals[f]) % 3]);
    };
    map[f] = {edge(0), edge(1)};
  }

  DirectionalField plain = field_of_images(mesh, map, field.n);
  ClosedForms changes(mesh, plain.matching, plain.n, 1);
  changes.offset = std::move(map);
  plain.vectors = vectors_of_modes(
      mesh, plain.n,
      std::array{Mode{1, polish(std::move(changes), flat_triangles(mesh), relative_areas(mesh), {}, limits)}});
  return plain;
}

}  // namespace subfield
