#include "subfield/geometry/quantization/grid_features.h"

#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {
namespace {

std::vector<bool> edges_to_hold(const TriangleMesh& mesh, const DirectionalField& field,
                                std::span<const EdgePair> map) {
  std::vector<bool> held(mesh.halfedge_count(), false);
  const auto hold = [&](int h) {
    held[h] = true;
    if (mesh.twin(h) >= 0) held[mesh.twin(h)] = true;
  };
  for (const Lock& lock : field.locks) {
    if (const int h = locked_halfedge(mesh, lock); h >= 0) hold(h);
  }
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.is_sharp(h) && runs_along_axis(map[face_of(h)][h % 3])) hold(h);
  }
  return held;
}

}  // namespace

GridFeatures::GridFeatures(const TriangleMesh& mesh, const DirectionalField& field, std::span<const EdgePair> map)
    : held(edges_to_hold(mesh, field, map)), freedom(vertex_freedoms(mesh, held, map, field.singularities)) {}

}  // namespace subfield
