#pragma once

#include "subfield/formats/attributes/codec.h"

/// Which UVs a texture lies on. glTF gives each a set and a transform of its own; other formats have less.
namespace subfield {

inline constexpr int most_uv_sets = 32;

/// `uv` for set 0, and then `uv_1`, `uv_2` and so on.
std::string uv_set_name(int set);

int uv_set_of(const MaterialStatement& texture);

/// How a texture lies on a mesh.
struct TextureLay {
  explicit TextureLay(const MaterialStatement& texture);
  bool operator==(const TextureLay&) const = default;

  Complex place_in_texture(Complex uv) const;

  int set;
  Complex scale;
  Complex offset;
  /// It is glTF's, about the upper left corner of the scaled texture.
  double rotation;
};

/// Leaves a set free. From that on each moves up by one, and the textures follow theirs, but for those that were baked.
void move_uv_sets_up(MeshAttributes& attributes, int first = 0);

/// For a format with one set of UVs, if that is an atlas and must stay as it is.
void drop_textures_off_first_set(MeshAttributes& attributes, Mentions& lost);

/// What a format's materials can say of how a texture lies on the UVs.
enum class TextureTransform { none, scale_and_offset };

/// For a format with one set of UVs. Where a material's leading texture lies in a way that the format cannot say, its
/// faces get the coordinates at which that texture is read. Textures that then have no fitting UVs are lost.
void fit_textures_to_one_uv_set(PolygonMesh& mesh, TextureTransform held, Mentions& lost);

}  // namespace subfield
