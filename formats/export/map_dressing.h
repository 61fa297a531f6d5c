#pragma once

#include "subfield/formats/attributes/codec.h"
#include "subfield/formats/record.h"

/// How a map takes its place among a mesh's own UVs and materials.
namespace subfield {

/// What a format does with UVs.
enum class UvSets { none, one, several };

/// The checker, as the only material and texture of some attributes. Its image is named after the output.
/// Without `is_scaled`, it has eight squares to a unit of the map.
MeshAttributes checker_look(const MeshOutput& output, const CornerUVs& uv, bool in_cells, bool is_scaled);

/// Whether the checker would hide nothing.
bool is_bare(const MeshAttributes& attributes);
bool has_uvs(const MeshAttributes& attributes);
bool has_textures(const MeshAttributes& attributes);

/// Makes `uv` the mesh's UVs. With several sets, its own move up and keep their textures; with one, they are lost.
void put_map(MeshOutput& output, Dataset uv, UvSets sets);

/// Gives all faces the one material of `look`.
void replace_materials(MeshOutput& output, const MeshAttributes& look);

/// Gives each material that has textures those of `look` in their place.
void replace_textures(MeshOutput& output, const MeshAttributes& look);

}  // namespace subfield
