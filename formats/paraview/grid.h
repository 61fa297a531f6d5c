#pragma once

#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/formats/scene/scene.h"

namespace subfield {

struct GridArray {
  std::string name;
  bool on_faces = false;
  Dataset data;
  /// Whether it is from the user's file.
  bool is_attribute = false;
};

/// A scene as plain arrays on points and cells, as ParaView's formats hold it.
///
/// Each vector of a face has its own array. With a parameterization, the vertices on seams are repeated after the
/// mesh's own, so that `uv` is a point array; `vertex` then has each point's number in the mesh.
///
/// A scene with a quad mesh gives that instead, with each quad's `scaled_jacobian` and each vertex's
/// `irregular_valence`, which is 0 at a regular one. One with streamlines gives their segments, with each one's `line`.
class Grid {
 public:
  explicit Grid(const Scene& scene);

  /// Adds the attributes of the scene's mesh. Its `uv` repeats the vertices on seams as a parameterization does, if
  /// there is none. Its polygons become the cells. Returns, in words, those that differ between the corners of a point,
  /// and what else cannot be held.
  std::vector<std::string> add_attributes(PolygonMesh mesh);

  /// A scalar layer, or vector `k` of a layer of vectors.
  GridArray array_of(const Layer& layer, int k) const;

  Dataset points;
  /// Their points: a row for each if they are all segments, all triangles or all quads, and else end to end.
  Dataset cells;
  /// Where each ends, in that case.
  std::vector<int> cell_ends;
  /// All but the time series.
  std::vector<GridArray> arrays;

 private:
  /// Repeats points, so that each has one value of these.
  void split_points(const PolygonMesh& mesh, const CornerTable& values);
  void use_polygons(const PolygonMesh& mesh);
  void add_quads(const QuadMesh& quads);
  void add_streamlines(const Streamlines& lines);
  /// Bit c of a triangle's `creases` is set if its side c is one. `vertex_kind` is the number of a `VertexKind`.
  void add_features(const Topology& mesh);

  std::vector<int> vertex_;
};

}  // namespace subfield
