#include "subfield/formats/attributes/materials.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/gzip.h"
#include "subfield/formats/io/scanner.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

/// An option has one value, and some have more numbers. All that follows the options is the file, spaces and all.
void split_off_options(MaterialStatement& statement) {
  std::string_view rest = statement.value;
  while (rest.starts_with('-')) {
    std::string_view after = rest;
    const std::string_view name = take_word(after);
    std::string value(take_word(after));
    if (after.empty()) break;
    const int more = name == "-s" || name == "-o" || name == "-t" ? 2 : name == "-mm" ? 1 : 0;
    for (int i = 0; i < more; ++i) {
      std::string_view beyond = after;
      const std::string_view word = take_word(beyond);
      if (!to_number(word) || beyond.empty()) break;
      value += fmt::format(" {}", word);
      after = beyond;
    }
    statement.options.emplace_back(name, value);
    rest = after;
  }
  if (rest.size() > 2 && rest.starts_with('"') && rest.ends_with('"')) rest = rest.substr(1, rest.size() - 2);
  statement.value = std::string(rest);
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

std::vector<double> numbers_in(std::string_view value) {
  std::vector<double> numbers;
  for (value = trimmed(value); !value.empty();) {
    const std::optional<double> number = to_number(take_word(value));
    if (!number || !std::isfinite(*number)) break;
    numbers.push_back(*number);
  }
  return numbers;
}

std::string add_texture(MeshAttributes& attributes, const std::string& name, std::string_view bytes) {
  std::string plain = label_text(name.substr(name.find_last_of("/\\") + 1));
  std::replace(plain.begin(), plain.end(), '#', '_');
  if (plain.empty() || plain.starts_with('-') || plain.starts_with('"')) plain.insert(0, "_");
  std::string unique = plain;
  for (std::size_t copy = attributes.textures.size(); attributes.textures.contains(unique); ++copy) {
    if (std::ranges::equal(attributes.textures.at(unique), bytes)) return unique;
    unique = fmt::format("{}_{}{}", Path(plain).stem().string(), copy, Path(plain).extension().string());
  }
  attributes.textures[unique] = std::vector(bytes.begin(), bytes.end());
  return unique;
}

void add_materials(MeshAttributes& attributes, std::vector<Material> materials, SideFiles& side_files,
                   const Path& subfolder) {
  std::map<Path, std::string> kept_as;
  for (Material& material : materials) {
    for (MaterialStatement& statement : material.statements) {
      if (!statement.names_texture() || statement.value.empty()) continue;
      const std::optional<Path> path = side_files.search(statement.value, subfolder);
      if (!path) continue;
      if (!kept_as.contains(*path))
        kept_as[*path] = add_texture(attributes, unpacked_name(*path).string(), read_input(*path));
      statement.value = kept_as.at(*path);
    }
  }
  attributes.library += format_mtl(materials);
}

}  // namespace subfield
