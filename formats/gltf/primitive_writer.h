#pragma once

#include <span>
#include <vector>

#include "subfield/formats/gltf/document.h"
#include "subfield/formats/gltf/vertex_streams.h"

namespace subfield::gltf {

/// Makes primitives of the triangles of a mesh. Corners share a vertex if all their values are the same.
class PrimitiveWriter {
 public:
  /// `positions` has a row of floats for each vertex. The document and the mesh must outlive it.
  PrimitiveWriter(Document& document, const PolygonMesh& mesh, Dataset positions, std::vector<VertexStream> streams);

  /// It has no material yet.
  Json primitive_of(std::span<const int> faces);

 private:
  /// The distinct corners of these faces, ascending; and for each corner, which of those it is.
  std::pair<std::vector<int>, std::vector<int>> corners_and_indices(std::span<const int> faces);
  std::vector<int> rows_at(const CornerTable& values, std::vector<int> corners) const;
  bool can_leave_out(const VertexStream& stream) const;

  Document& document_;
  const PolygonMesh& mesh_;
  Dataset positions_;
  std::vector<VertexStream> streams_;
  CornerNumbers numbers_;
  /// Scratch: for each distinct corner, its number in the primitive at hand, or -1.
  std::vector<int> local_;
};

}  // namespace subfield::gltf
