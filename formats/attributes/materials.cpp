#include "subfield/formats/attributes/materials.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

using Options = std::vector<std::pair<std::string, std::string>>;

constexpr double sharpest_exponent = 1000;

/// Takes the options off the front of `text`, and leaves at least `words_to_leave`. An option has one value, and some
/// have more numbers.
Options take_options(std::string_view& text, int words_to_leave) {
  const auto leaves_enough = [&](std::string_view rest) { return words_to_leave == 0 || !rest.empty(); };
  Options options;
  while (text.starts_with('-')) {
    std::string_view after = text;
    const std::string_view name = take_word(after);
    std::string value(take_word(after));
    if (value.empty() || !leaves_enough(after)) break;
    const int more = name == "-s" || name == "-o" || name == "-t" ? 2 : name == "-mm" ? 1 : 0;
    for (int i = 0; i < more; ++i) {
      std::string_view beyond = after;
      const std::string_view word = take_word(beyond);
      if (!to_number(word) || !leaves_enough(beyond)) break;
      value += fmt::format(" {}", word);
      after = beyond;
    }
    options.emplace_back(name, value);
    text = after;
  }
  return options;
}

/// Whether this is an option of the format with a fitting value, and not a part of a name such as "oak -s old.png".
bool is_standard_option(const Options::value_type& option) {
  constexpr std::array names{"-blendu", "-blendv", "-bm", "-boost", "-cc",     "-clamp", "-imfchan",
                             "-mm",     "-o",      "-s",  "-t",     "-texres", "-type",  "-colorspace"};
  return std::ranges::count(names, option.first) > 0 && !has_image_extension(option.second);
}

/// Exporters write options before the file and after it. All between them is its name, spaces and all.
void split_off_options(MaterialStatement& statement) {
  std::string_view file = statement.value;
  statement.options = take_options(file, 1);
  constexpr std::size_t longest_options = 1000;
  for (std::size_t dash = file.find('-', file.size() - std::min(file.size(), longest_options) + 1);
       dash != std::string_view::npos; dash = file.find('-', dash + 1)) {
    if (file[dash - 1] != ' ' && file[dash - 1] != '\t') continue;
    std::string_view rest = file.substr(dash);
    const Options trailing = take_options(rest, 0);
    if (!rest.empty() || !std::ranges::all_of(trailing, is_standard_option)) continue;
    statement.options.insert(statement.options.end(), trailing.begin(), trailing.end());
    file = trimmed(file.substr(0, dash));
  }
  if (file.size() > 2 && file.starts_with('"') && file.ends_with('"')) file = file.substr(1, file.size() - 2);
  statement.value = std::string(file);
}

/// Whether a `Kd` is one that an exporter writes where a texture has taken the colour's place: Maya's black, or the
/// grey that a material starts with in 3ds Max, Blender or MeshLab. An exporter that writes `Pr` means its grey.
bool is_placeholder(const Vec3& colour, const Material& material) {
  const auto is_grey = [&](double grey) { return (colour.array() - grey).abs().maxCoeff() < 0.5 / UINT8_MAX; };
  return is_grey(0) ||
         (material.find("pr") == nullptr && std::ranges::any_of(std::array{0.588, 0.64, 0.8, 0.753}, is_grey));
}

}  // namespace

bool MaterialStatement::names_texture() const {
  const std::string word = lower_case(keyword);
  return (word.starts_with("map_") && word != "map_aat") || word == "bump" || word == "disp" || word == "decal" ||
         word == "refl" || word == "norm";
}

std::string MaterialStatement::option(std::string_view name) const {
  const auto found = std::find_if(options.begin(), options.end(), [&](const auto& pair) { return pair.first == name; });
  return found == options.end() ? "" : found->second;
}

void MaterialStatement::erase_option(std::string_view name) {
  std::erase_if(options, [&](const auto& pair) { return pair.first == name; });
}

double Material::number(std::string_view keyword, std::size_t i, double otherwise) const {
  const MaterialStatement* statement = find(keyword);
  return statement == nullptr ? otherwise : number_at(statement->value, i, otherwise);
}

void Material::set(MaterialStatement statement) {
  erase(lower_case(statement.keyword));
  statements.push_back(std::move(statement));
}

void Material::erase(std::string_view keyword) {
  std::erase_if(statements, [&](const MaterialStatement& statement) { return same_word(statement.keyword, keyword); });
}

const MaterialStatement* Material::find(std::string_view keyword) const {
  const auto found = std::find_if(statements.rbegin(), statements.rend(), [&](const MaterialStatement& statement) {
    return same_word(statement.keyword, keyword);
  });
  return found == statements.rend() ? nullptr : &*found;
}

std::vector<Material> parse_mtl(std::string_view text) {
  std::vector<Material> materials;
  for (Scanner scanner("", text); scanner.next_line();) {
    MaterialStatement statement{std::string(scanner.word()), std::string(scanner.name())};
    if (same_word(statement.keyword, "newmtl")) {
      materials.push_back({label_text(statement.value)});
    } else if (!materials.empty()) {
      if (statement.names_texture()) split_off_options(statement);
      materials.back().statements.push_back(std::move(statement));
    }
  }
  return materials;
}

std::string format_mtl(const std::vector<Material>& materials) {
  std::string text;
  for (const Material& material : materials) {
    text += fmt::format("newmtl {}\n", material.name);
    for (const MaterialStatement& statement : material.statements) {
      text += statement.keyword;
      for (const auto& [name, value] : statement.options) text += fmt::format(" {} {}", name, value);
      text += fmt::format(" {}\n", statement.value);
    }
  }
  return text;
}

double number_at(std::string_view value, std::size_t i, double otherwise) {
  value = trimmed(value);
  for (std::size_t passed = 0; !value.empty(); ++passed) {
    const std::optional<double> number = to_number(take_word(value));
    if (!number || !std::isfinite(*number)) break;
    if (passed == i) return *number;
  }
  return otherwise;
}

double roughness_of_exponent(double exponent) {
  return 1 - std::sqrt(std::clamp(exponent / sharpest_exponent, 0.0, 1.0));
}

double exponent_of_roughness(double roughness) {
  return sharpest_exponent * std::pow(1 - std::clamp(roughness, 0.0, 1.0), 2);
}

void repeat_normal_map_as_bump(Material& material) {
  const MaterialStatement* normals = material.find("norm");
  // It gets no strength of 1. Blender 3.4 would then apply the map as sRGB, which is worse than to leave it unused.
  if (normals != nullptr) material.set({"map_Bump", normals->value, normals->options});
}

Vec3 base_colour_of(const Material& material) {
  const double first = material.number("kd", 0, 1);  // A single number is a grey.
  const Vec3 colour =
      Vec3(first, material.number("kd", 1, first), material.number("kd", 2, first)).cwiseMax(0).cwiseMin(1);
  return material.find("map_kd") != nullptr && is_placeholder(colour, material) ? Vec3::Ones() : colour;
}

bool has_colour_texture(const MeshAttributes& attributes) {
  return std::ranges::any_of(parse_mtl(attributes.library),
                             [](const Material& m) { return m.find("map_kd") != nullptr; });
}

void drop_unnamed_textures(MeshAttributes& attributes) {
  std::set<std::string> named;
  for (const Material& material : parse_mtl(attributes.library)) {
    for (const MaterialStatement& statement : material.statements) named.insert(statement.value);
  }
  std::erase_if(attributes.textures, [&](const auto& texture) { return !named.contains(texture.first); });
}

std::string add_texture(MeshAttributes& attributes, const std::string& name, const SharedArray<char>& bytes) {
  std::string plain = label_text(name.substr(name.find_last_of("/\\") + 1));
  std::replace(plain.begin(), plain.end(), '#', '_');
  if (plain.empty() || plain.starts_with('-') || plain.starts_with('"')) plain.insert(0, "_");
  std::string unique = plain;
  for (std::size_t copy = attributes.textures.size(); attributes.textures.contains(unique); ++copy) {
    if (text_of(attributes.textures.at(unique)) == text_of(bytes)) return unique;
    unique = fmt::format("{}_{}{}", Path(plain).stem().string(), copy, Path(plain).extension().string());
  }
  attributes.textures[unique] = bytes;
  return unique;
}

std::string add_derived_texture(MeshAttributes& attributes, const std::string& original, std::string_view suffix,
                                const Image& image) {
  return add_texture(attributes, fmt::format("{}_{}.png", Path(original).stem().string(), suffix),
                     shared_bytes(encode_png(image)));
}

std::optional<Image> decode_texture(const MeshAttributes& attributes, const std::string& name) {
  const auto found = attributes.textures.find(name);
  return found == attributes.textures.end() ? std::nullopt : decode_image(text_of(found->second));
}

void add_materials(MeshAttributes& attributes, std::vector<Material> materials, SideFiles& side_files,
                   const Path& library) {
  std::map<Path, std::string> kept_as;
  for (Material& material : materials) {
    for (MaterialStatement& statement : material.statements) {
      if (!statement.names_texture() || statement.value.empty()) continue;
      const std::optional<Path> path = side_files.find(statement.value, SideFiles::Kind::texture, library);
      if (!path) continue;
      if (!kept_as.contains(*path))
        kept_as[*path] = add_texture(attributes, unpacked_name(*path).string(), shared_bytes(read_input(*path)));
      statement.value = kept_as.at(*path);
    }
  }
  attributes.library += format_mtl(materials);
}

}  // namespace subfield
