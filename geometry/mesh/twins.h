#pragma once

#include "subfield/geometry/mesh/triangle_mesh.h"

/// Finding a mesh's connectivity from its faces, and proving that it is an oriented manifold's.
namespace subfield {

struct Links {
  /// As `Topology` has them.
  Buffer<int> twins;
  Buffer<int> outgoing;
};

/// Throws InputError, naming the element, unless the faces form an oriented manifold that uses every vertex.
Links link_faces(std::span<const Face> faces, int vertex_count);

}  // namespace subfield
