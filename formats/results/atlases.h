#pragma once

#include <optional>
#include <string>
#include <vector>

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/attributes/polygon_mesh.h"
#include "subfield/formats/number_type.h"
#include "subfield/formats/record.h"
#include "subfield/geometry/atlas/atlas.h"
#include "subfield/geometry/mesh/creases.h"

/// An atlas in a record, and the attributes and textures that go with it.
namespace subfield {

/// Below `/atlas` or `/quads`, with its metrics.
void put_atlas(Record& record, const Atlas& atlas);
void put_quad_atlas(Record& record, const Atlas& atlas);
/// The UVs, the size and the padding, without the figures. Of a record with quads, they are theirs.
std::optional<Atlas> get_atlas(const Record& record);

/// What an atlas of the mesh itself changes of its attributes, which stay in the record as they were.
struct AtlasDress {
  /// The set of UVs that it is.
  int uv_set = 0;
  /// All materials, and the textures that were baked. Those that were not still lie on the sets as they were.
  MeshAttributes baked = {};
};
void put_atlas_dress(Record& record, const AtlasDress& dress);
AtlasDress get_atlas_dress(const Record& record);

/// The mesh's attributes with the atlas and its textures in their places. If a texture still needs the set that the
/// atlas replaces, that and the later ones move up. For a format of one set, the atlas `is_only_set`.
MeshAttributes attributes_with_atlas(const Record& record, const TriangleMesh& mesh, bool is_only_set = false);

/// What quads have besides their vertices and their UVs.
struct QuadDress {
  MeshAttributes attributes = {};
  /// The edges at which their normals are split.
  std::vector<VertexPair> creases = {};
};
void put_quad_dress(Record& record, const QuadDress& dress);
QuadDress get_quad_dress(const Record& record, const QuadMesh& quads);

/// From a row per quad or per corner of one, to a row per face or corner of their `halves_of`.
MeshAttributes on_halves_of_quads(MeshAttributes attributes, std::size_t quad_count);

/// The normals of those, which are split at the creases and where the quads fold.
Buffer<Eigen::Vector3f> normals_of_quads(const TriangleMesh& halves, std::span<const VertexPair> creases);

/// Gives triangles what a renderer needs beside their UVs of this set: these normals, and tangents.
void add_frames(MeshAttributes& attributes, const TriangleMesh& mesh, std::span<const Eigen::Vector3f> normals,
                const CornerUVs& uv);

template <int Width>
Dataset table_of_floats(std::span<const Eigen::Matrix<float, Width, 1>> rows) {
  return make_table(NumberType::float32, rows.size(), Width,
                    [&](std::size_t row, std::size_t c) { return rows[row][static_cast<Eigen::Index>(c)]; });
}

inline Dataset table_of_uvs(const CornerUVs& uv) { return Dataset::of<double>(uv, {uv.size(), 2}, ""); }

}  // namespace subfield
