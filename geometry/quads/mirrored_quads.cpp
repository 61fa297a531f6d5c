#include "subfield/geometry/quads/mirrored_quads.h"

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/symmetry/halving.h"
#include "subfield/geometry/symmetry/mirror_probe.h"

namespace subfield {
namespace {

/// Adds the quads and the features of `part`, whose vertices have these numbers in `whole`.
void add_part(const LinedQuads& part, std::span<const int> numbers, Buffer<Quad>& faces, Features& features) {
  for (const auto& [a, b, c, d] : part.mesh.faces) faces.push_back({numbers[a], numbers[b], numbers[c], numbers[d]});
  for (const auto& [a, b] : part.features.creases) features.creases.push_back({numbers[a], numbers[b]});
  for (const int v : part.features.corners) features.corners.push_back(numbers[v]);
}

}  // namespace

LinedQuads joined(std::span<const LinedQuads> parts) {
  Buffer<Vec3> vertices;
  Buffer<Quad> faces;
  Features features;
  for (const LinedQuads& part : parts) {
    std::vector<int> numbers(part.mesh.vertices.size());
    std::iota(numbers.begin(), numbers.end(), static_cast<int>(vertices.size()));
    vertices.insert(vertices.end(), part.mesh.vertices.begin(), part.mesh.vertices.end());
    add_part(part, numbers, faces, features);
  }
  return {{std::move(vertices), std::move(faces)}, std::move(features)};
}

LinedQuads image_of(const LinedQuads& quads, const MirrorPlane& plane) {
  Buffer<Vec3> vertices;
  Buffer<Quad> faces;
  for (const Vec3& point : quads.mesh.vertices) vertices.push_back(plane.image_of(point));
  for (const auto& [a, b, c, d] : quads.mesh.faces) faces.push_back({a, d, c, b});
  return {{std::move(vertices), std::move(faces)}, quads.features};
}

LinedQuads with_image(const LinedQuads& half, const MirrorPlane& plane, const InputSurface& whole) {
  constexpr double on_ridge = 1e-3;  // Of the diagonal.
  Buffer<Vec3> vertices(half.mesh.vertices.begin(), half.mesh.vertices.end());
  Buffer<Quad> faces(half.mesh.faces.begin(), half.mesh.faces.end());
  Features features = half.features;
  const QuadRings rings = rings_of(half.mesh);
  std::vector<int> numbers(vertices.size(), -1);
  for (int side = 0; side < rings.side_count(); ++side) {
    const VertexPair ends{rings.tail(side), rings.head(side)};
    const auto is_on_plane = [&](int v) { return lies_on(plane, vertices[v], whole.diagonal()); };
    if (!std::ranges::all_of(ends, is_on_plane) || rings.twin(side) >= 0) continue;
    for (const int v : ends) vertices[numbers[v] = v] = plane.foot_of(vertices[v]);
    const auto is_on_crease = [&](const Vec3& point) {
      return is_near_crease(whole.nearest(), point, on_ridge * whole.diagonal());
    };
    // An edge across a narrow face has both its ends on creases too.
    const Vec3 middle = whole.nearest().find((vertices[ends[0]] + vertices[ends[1]]) / 2).point;
    if (std::ranges::all_of(std::array{vertices[ends[0]], vertices[ends[1]], middle}, is_on_crease))
      features.creases.push_back(ends);
  }

  const LinedQuads image = image_of(half, plane);
  for (int v = 0; v < rings.vertex_count(); ++v) {
    if (numbers[v] >= 0) continue;
    numbers[v] = static_cast<int>(vertices.size());
    vertices.push_back(image.mesh.vertices[v]);
  }
  add_part(image, numbers, faces, features);
  sort_unique(features.corners);
  return {{std::move(vertices), std::move(faces)}, std::move(features)};
}

}  // namespace subfield
