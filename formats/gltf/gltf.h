#pragma once

#include "subfield/formats/attributes/codec.h"

/// glTF 2.0, as JSON (.gltf) and in its binary container (.glb). formats/mesh/codecs.h says what each kind of call
/// does.
namespace subfield {

/// The triangles of the default scene at rest, and the whole file as an asset. The bytes tell which form it has.
ParsedMesh parse_gltf(const std::string& name, std::string bytes, SideFiles& side_files);
void find_gltf_side_files(const std::string& name, std::string bytes, SideFiles& side_files);
/// The same triangles and their tables, from a stored asset.
ParsedMesh scene_of_asset(const Asset& asset, const Textures& textures);

/// About how many triangles its nodes place, from its JSON alone.
double gltf_face_count(std::string bytes);

/// Of triangles, in the form of the file's extension.
void write_gltf(MeshOutput& output);

/// A map of the surface that was made of an asset.
struct AssetMap {
  TriangleMesh mesh;
  /// From `get_asset_source`.
  SourceMap source;
  CornerUVs uv;
  /// A material and its textures, for the faces that get the map; or none.
  MeshAttributes look = {};
  /// If it is an atlas: the set of UVs that it replaces. `look` then has all materials, with their baked textures.
  std::optional<int> atlas_set = {};
};

/// Writes the asset as it is, but for the map.
void write_asset(OutputFile& file, const Asset& asset, const Textures& textures, const std::optional<AssetMap>& map,
                 Mentions& lost);

}  // namespace subfield
