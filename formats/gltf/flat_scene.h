#pragma once

#include "subfield/formats/gltf/placement.h"
#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield::gltf {

/// The triangles of a document's default scene at rest, as one soup, and where each part of that came from.
///
/// Stored assets refer to this soup by its numbers, so those must stay as they are in every later release.
struct FlatScene {
  /// The vertices that some primitives of a placement have in common.
  struct VertexRun {
    int placement = 0;
    /// The first of those primitives.
    int primitive = 0;
    /// Where they start in the soup, and their rows in the accessors, ascending.
    int first = 0;
    std::vector<int> rows;
  };

  /// The triangles of one primitive.
  struct FaceRun {
    /// The number of their `VertexRun`.
    int vertices = 0;
    int primitive = 0;
    /// Where they start and end in the soup.
    int first = 0;
    int end = 0;
    /// A mirror turns a solid inside out, so the last two corners of each triangle have changed places.
    bool is_mirrored = false;
  };

  /// Throws InputError.
  explicit FlatScene(const Document& document);

  std::vector<Placement> placements;
  PolygonSoup soup;
  std::vector<VertexRun> vertex_runs;
  std::vector<FaceRun> face_runs;
  /// The size of the largest coordinate while it was a float.
  double float_magnitude = 0;
};

bool has_triangles(const Json& primitive);

/// About how many triangles the nodes place, from the JSON alone.
double count_placed_faces(const Json& root);

}  // namespace subfield::gltf
