#include "subfield/formats/attributes/companions.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/io/gzip.h"

namespace subfield {
namespace {

/// A stranger's file could give a texture any name. This one stays in the folder, and is that of a visible image.
std::string harmless_name(std::string name) {
  constexpr std::size_t longest = 240;
  if (!has_image_extension(name) || is_gzipped(name)) name += ".image";
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c < ' ' || c == '/'; }, '_');
  if (name.size() > longest) name.erase(0, name.size() - longest);
  return name.starts_with('.') ? "_" + name : name;
}

/// Few readers of OBJ and PLY know WebP, so that becomes a PNG. Returns the name that the file got.
std::string write_texture(SideOutputs& beside, const std::string& name, std::string_view bytes) {
  const std::optional<Image> image = media_type_of(bytes) == "image/webp" ? decode_image(bytes) : std::nullopt;
  if (!image) return beside.add_image(harmless_name(name), bytes);
  return beside.add_image(harmless_name(Path(name).replace_extension(".png")), encode_png(*image));
}

}  // namespace

std::string Companions::stem() const {
  std::string word = beside_.output().stem().string();
  std::replace_if(
      word.begin(), word.end(), [](unsigned char c) { return c <= ' ' || c == '#' || c == '\\'; }, '_');
  return word.starts_with('-') ? "_" + word : word;
}

void Companions::add_textures(std::vector<Material>& materials, MeshAttributes& attributes) {
  const Textures textures = std::exchange(attributes.textures, {});
  std::map<std::string, std::string> written_as;
  for (Material& material : materials) {
    for (MaterialStatement& statement : material.statements) {
      const std::string name = statement.value;
      if (!statement.names_texture() || !textures.contains(name)) continue;
      if (!written_as.contains(name)) {
        const std::string_view bytes = text_of(textures.at(name));
        const bool is_own =
            name.starts_with(baked_prefix) && !attributes.baked_textures.empty() && media_type_of(bytes) == "image/png";
        written_as[name] =
            is_own ? beside_.add_own_png(harmless_name(stem() + name.substr(baked_prefix.size() - 1)), bytes)
                   : write_texture(beside_, name, bytes);
      }
      statement.value = written_as.at(name);
    }
  }
}

std::string Companions::add_library(std::vector<Material> materials, MeshAttributes& attributes) {
  std::string name =
      beside_.choose_names([&](const std::string& suffix) { return std::vector{stem() + suffix + ".mtl"}; })[0];
  OutputFile& library = beside_.add(name);
  add_textures(materials, attributes);
  library.write(fmt::format("# {}\n{}", SideOutputs::signature, format_mtl(materials)));
  return name;
}

}  // namespace subfield
