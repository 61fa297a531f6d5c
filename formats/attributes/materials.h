#pragma once

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/attributes/side_files.h"
#include "subfield/formats/image/image.h"
#include "subfield/geometry/types.h"

/// Materials are kept as the statements of an MTL file, whatever format they came from. What only glTF has is kept in
/// the same way, under keywords and options with `gltf_` in them.
namespace subfield {

struct MaterialStatement {
  bool names_texture() const;
  /// The value of an option such as "-s"; empty if it is absent.
  std::string option(std::string_view name) const;
  void erase_option(std::string_view name);

  std::string keyword;
  /// The rest of the line; or the file, if it names a texture.
  std::string value;
  /// Those of a texture.
  std::vector<std::pair<std::string, std::string>> options = {};
};

/// That of the material which shows a map.
inline constexpr const char* checker_name = "checker";

struct Material {
  /// The last statement with this keyword, which is in lower case; null if there is none.
  const MaterialStatement* find(std::string_view keyword) const;
  /// Number `i` of that statement.
  double number(std::string_view keyword, std::size_t i, double otherwise) const;

  /// In the place of any with its keyword.
  void set(MaterialStatement statement);
  void erase(std::string_view keyword);

  std::string name;
  std::vector<MaterialStatement> statements = {};
};

/// Any text is accepted. What comes before the first material is passed over.
std::vector<Material> parse_mtl(std::string_view text);
std::string format_mtl(const std::vector<Material>& materials);

/// Number `i` among the words of a value. The first word that is no number ends them.
double number_at(std::string_view value, std::size_t i, double otherwise);

/// Between glTF's roughness and `Ns`. There is no standard; this is Blender's rule, so its materials come back the
/// same.
double roughness_of_exponent(double exponent);
double exponent_of_roughness(double roughness);
/// The `Ks` that gives, by the same rule, the highlight that glTF has on all that is no metal.
inline constexpr double plain_specular = 0.5;

/// Says the same as its `norm` in the word that Blender reads.
void repeat_normal_map_as_bump(Material& material);

/// The factor of its base colour, in linear light.
Vec3 base_colour_of(const Material& material);

bool has_colour_texture(const MeshAttributes& attributes);
/// Lets go of the textures that no material names.
void drop_unnamed_textures(MeshAttributes& attributes);

/// Keeps an image under the last part of `name`, or under a like name if another has that. Returns the name.
std::string add_texture(MeshAttributes& attributes, const std::string& name, const SharedArray<char>& bytes);
/// The same for one that was made of the texture `original`: wood.jpg gives wood_SUFFIX.png.
std::string add_derived_texture(MeshAttributes& attributes, const std::string& original, std::string_view suffix,
                                const Image& image);
/// Nothing if there is none of this name, or it does not decode.
std::optional<Image> decode_texture(const MeshAttributes& attributes, const std::string& name);

/// Reads the textures that the materials name, and gives the attributes both. `library` is their MTL file.
void add_materials(MeshAttributes& attributes, std::vector<Material> materials, SideFiles& side_files,
                   const Path& library = {});

}  // namespace subfield
