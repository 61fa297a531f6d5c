#include "subfield/formats/attributes/companions.h"

#include <algorithm>

#include <fmt/format.h>

namespace subfield {
namespace {

/// A stranger's file could give a texture any name. This one stays in the folder, and is that of a visible image.
std::string harmless_name(std::string name) {
  constexpr std::size_t longest = 240;
  constexpr std::array images{".bmp", ".dds", ".exr", ".gif", ".hdr", ".jpeg", ".jpg",  ".ktx",  ".ktx2",
                              ".pgm", ".png", ".ppm", ".psd", ".tga", ".tif",  ".tiff", ".webp", ".image"};
  if (std::find(images.begin(), images.end(), extension_of(name)) == images.end()) name += ".image";
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c < ' ' || c == '/'; }, '_');
  if (name.size() > longest) name.erase(0, name.size() - longest);
  return name.empty() || name.starts_with('.') ? "_" + name : name;
}

bool holds_bytes(const Path& path, std::string_view bytes) {
  std::error_code ignored;
  return is_regular_file(path, ignored) && file_size(path, ignored) == bytes.size() && read_file(path) == bytes;
}

}  // namespace

std::string Companions::stem() const {
  std::string word = mesh_file_.stem().string();
  std::replace_if(
      word.begin(), word.end(), [](unsigned char c) { return c <= ' ' || c == '#' || c == '\\'; }, '_');
  return word.starts_with('-') ? "_" + word : word;
}

bool Companions::is_spared(const Path& path) {
  if (!spared_) spared_ = list_spared_();
  std::error_code ignored;
  return std::any_of(spared_->begin(), spared_->end(),
                     [&](const Path& spared) { return equivalent(path, spared, ignored); });
}

std::string Companions::add(const std::string& name, std::string_view bytes) {
  const bool is_own = name == stem() + ".mtl" || name == stem() + "_checker.png";
  const std::vector<Path> written = files_.paths();
  for (int attempt = 0;; ++attempt) {
    const Path first = is_own ? name : harmless_name(name);
    std::string chosen = attempt == 0
                             ? first.string()
                             : fmt::format("{}_{}{}", first.stem().string(), attempt, first.extension().string());
    const Path path = mesh_file_.parent_path() / chosen;
    if (std::find(written.begin(), written.end(), path) != written.end()) continue;
    std::error_code ignored;
    if (!exists(symlink_status(path, ignored)) || (is_own && attempt == 0 && !is_spared(path))) {
      files_.add_second(path).write(bytes);
      return chosen;
    }
    if (holds_bytes(path, bytes)) {
      if (!is_spared(path)) files_.share(path);
      return chosen;
    }
  }
}

void Companions::add_textures(std::vector<Material>& materials, MeshAttributes& attributes) {
  const std::map<std::string, SharedArray<char>> textures = std::exchange(attributes.textures, {});
  std::map<std::string, std::string> written_as;
  for (Material& material : materials) {
    for (MaterialStatement& statement : material.statements) {
      const std::string name = statement.value;
      if (!statement.names_texture() || !textures.contains(name)) continue;
      if (!written_as.contains(name))
        written_as[name] = add(name, {textures.at(name).data(), textures.at(name).size()});
      statement.value = written_as.at(name);
    }
  }
}

}  // namespace subfield
