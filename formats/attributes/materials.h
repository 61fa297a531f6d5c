#pragma once

#include "subfield/formats/attributes/attributes.h"
#include "subfield/formats/io/side_files.h"

/// Materials are kept as the statements of an MTL file, whatever format they came from. What only glTF has is kept in
/// the same way, under keywords and options with `gltf_` in them.
namespace subfield {

struct MaterialStatement {
  bool names_texture() const;
  /// The value of an option such as "-s"; empty if it is absent.
  std::string option(std::string_view name) const;

  std::string keyword;
  /// The rest of the line; or the file, if it names a texture.
  std::string value;
  /// Those that come before a texture's file.
  std::vector<std::pair<std::string, std::string>> options = {};
};

struct Material {
  /// The last statement with this keyword, which is in lower case; null if there is none.
  const MaterialStatement* find(std::string_view keyword) const;

  std::string name;
  std::vector<MaterialStatement> statements = {};
};

/// Any text is accepted. What comes before the first material is passed over.
std::vector<Material> parse_mtl(std::string_view text);
std::string format_mtl(const std::vector<Material>& materials);

/// The numbers among the words of a value, up to the first other word.
std::vector<double> numbers_in(std::string_view value);

/// Keeps an image under the last part of `name`, or under a like name if another has that. Returns the name.
std::string add_texture(MeshAttributes& attributes, const std::string& name, std::string_view bytes);

/// Reads the textures that the materials name, and gives the attributes both. `subfolder` is that of the MTL file.
void add_materials(MeshAttributes& attributes, std::vector<Material> materials, SideFiles& side_files,
                   const Path& subfolder = {});

}  // namespace subfield
