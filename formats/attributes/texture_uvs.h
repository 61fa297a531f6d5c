#pragma once

#include "subfield/formats/attributes/codec.h"

/// Which UVs a texture lies on. glTF gives each a set and a transform of its own; other formats have less.
namespace subfield {

inline constexpr int most_uv_sets = 32;

/// `uv` for set 0, and then `uv_1`, `uv_2` and so on.
std::string uv_set_name(int set);

int uv_set_of(const MaterialStatement& texture);

/// Leaves set 0 free. Every set moves up by one, and the textures follow theirs.
void move_uv_sets_up(MeshAttributes& attributes);

/// What a format's materials can say of how a texture lies on the UVs.
enum class TextureTransform { none, scale_and_offset };

/// For a format with one set of UVs. Where a material's leading texture lies in a way that the format cannot say, its
/// faces get the coordinates at which that texture is read. Textures that then have no fitting UVs are lost.
void fit_textures_to_one_uv_set(PolygonMesh& mesh, TextureTransform held, Mentions& lost);

}  // namespace subfield
