#pragma once

#include "subfield/formats/attributes/codec.h"

/// glTF 2.0, as JSON (.gltf) and in its binary container (.glb). formats/mesh/codecs.h says what each kind of call
/// does.
namespace subfield {

/// The triangles of the default scene at rest, and the whole file as an asset. The bytes tell which form it has.
ParsedMesh parse_gltf(const std::string& name, std::string bytes, SideFiles& side_files);
void find_gltf_side_files(const std::string& name, std::string bytes, SideFiles& side_files);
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
};

/// Writes the asset as it is; but a map becomes its UV set 0, and its other sets and their textures move up.
void write_asset(OutputFile& file, const Asset& asset, const Textures& textures, const std::optional<AssetMap>& map,
                 Mentions& lost);

}  // namespace subfield
