#include "subfield/formats/attributes/texture_uvs.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

bool can_be_said(const TextureLay& lay, TextureTransform held) {
  const bool is_moved = lay.scale != Complex(1, 1) || lay.offset != Complex();
  return lay.set == 0 && lay.rotation == 0 && (!is_moved || held == TextureTransform::scale_and_offset);
}

/// That of its colour, or else its first; null if it has none.
const MaterialStatement* leading_texture(const Material& material) {
  if (const MaterialStatement* colour = material.find("map_kd")) return colour;
  const auto first = std::ranges::find_if(material.statements, &MaterialStatement::names_texture);
  return first == material.statements.end() ? nullptr : &*first;
}

/// Returns the lay that the UVs of its faces must take on, if the format cannot say it.
std::optional<TextureLay> settle_textures(Material& material, TextureTransform held, Mentions& lost) {
  const MaterialStatement* leading = leading_texture(material);
  if (leading == nullptr || material.name == checker_name) return std::nullopt;  // A map keeps its own numbers.
  const TextureLay lay(*leading);
  const bool uvs_change = !can_be_said(lay, held);
  std::erase_if(material.statements, [&](const MaterialStatement& statement) {
    if (!statement.names_texture()) return false;
    const bool fits = uvs_change ? TextureLay(statement) == lay : can_be_said(TextureLay(statement), held);
    if (!fits) lost.add(fmt::format("the texture \"{}\", which lies on other UVs", printable(statement.value)));
    return !fits;
  });
  if (!uvs_change) return std::nullopt;
  for (MaterialStatement& statement : material.statements) {
    for (const char* option : {"-s", "-o", "-gltf_rotation", "-gltf_uv_set"}) statement.erase_option(option);
  }
  return lay;
}

/// `lays` is by the name of the material.
void lay_uvs_anew(PolygonMesh& mesh, const std::map<std::string, TextureLay>& lays) {
  std::map<int, std::optional<CornerTable>> sets{{0, mesh.take_for_corners("uv", 2, 3)}};
  for (const auto& [name, lay] : lays) {
    if (!sets.contains(lay.set)) sets[lay.set] = mesh.take_for_corners(uv_set_name(lay.set), 2, 3);
  }
  if (std::ranges::none_of(sets, [](const auto& set) { return set.second.has_value(); })) return;
  const FaceLabels materials(mesh.attributes, "material");
  std::vector<Complex> uvs(mesh.corner_count(), {missing_value, missing_value});
  auto lay = lays.end();
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (materials.changes_at(f)) lay = lays.find(materials.name(materials.number(f)));
    const std::optional<CornerTable>& set = sets.at(lay == lays.end() ? 0 : lay->second.set);
    for (int corner = mesh.first(f); set && corner < mesh.first(f + 1); ++corner) {
      const int row = mesh.row_at(*set, corner);
      uvs[corner] = {entry(set->table, row, 0), entry(set->table, row, 1)};
      if (lay != lays.end()) uvs[corner] = lay->second.place_in_texture(uvs[corner]);
    }
  }
  const Shape shape{uvs.size(), 2};
  mesh.attributes.tables[{Domain::corner, "uv"}] = Dataset::of<double, Complex>(std::move(uvs), shape, "");
}

}  // namespace

std::string uv_set_name(int set) { return set == 0 ? "uv" : fmt::format("uv_{}", set); }

int uv_set_of(const MaterialStatement& texture) {
  return static_cast<int>(std::clamp<double>(number_at(texture.option("-gltf_uv_set"), 0, 0), 0, most_uv_sets));
}

TextureLay::TextureLay(const MaterialStatement& texture)
    : set(uv_set_of(texture)),
      scale(number_at(texture.option("-s"), 0, 1), number_at(texture.option("-s"), 1, 1)),
      offset(number_at(texture.option("-o"), 0, 0), number_at(texture.option("-o"), 1, 0)),
      rotation(number_at(texture.option("-gltf_rotation"), 0, 0)) {}

Complex TextureLay::place_in_texture(Complex uv) const {
  const Complex scaled(scale.real() * uv.real(), scale.imag() * uv.imag());
  const Complex pivot(0, scale.imag());
  return offset + (rotation == 0 ? scaled : pivot + std::polar(1.0, rotation) * (scaled - pivot));
}

void drop_textures_off_first_set(MeshAttributes& attributes, Mentions& lost) {
  std::vector<Material> materials = parse_mtl(attributes.library);
  for (Material& material : materials) {
    std::erase_if(material.statements, [&](const MaterialStatement& statement) {
      if (uv_set_of(statement) == 0) return false;
      lost.add(fmt::format("the texture \"{}\", which lies on other UVs", printable(statement.value)));
      return true;
    });
  }
  attributes.library = format_mtl(materials);
  drop_unnamed_textures(attributes);
}

void move_uv_sets_up(MeshAttributes& attributes, int first) {
  for (int set = most_uv_sets - 1; set >= first; --set) {
    for (const Domain domain : all_domains) {
      if (auto table = attributes.take(domain, uv_set_name(set), 2, 3))
        attributes.add(domain, uv_set_name(set + 1), std::move(*table));
    }
  }
  std::vector<Material> materials = parse_mtl(attributes.library);
  for (Material& material : materials) {
    for (MaterialStatement& statement : material.statements) {
      const int set = uv_set_of(statement);
      if (!statement.names_texture() || set < first || attributes.baked_textures.contains(statement.value)) continue;
      statement.erase_option("-gltf_uv_set");
      statement.options.emplace_back("-gltf_uv_set", std::to_string(set + 1));
    }
  }
  attributes.library = format_mtl(materials);
}

void fit_textures_to_one_uv_set(PolygonMesh& mesh, TextureTransform held, Mentions& lost) {
  std::vector<Material> materials = parse_mtl(mesh.attributes.library);
  std::map<std::string, TextureLay> lays;
  for (Material& material : materials) {
    if (const std::optional<TextureLay> lay = settle_textures(material, held, lost)) lays.emplace(material.name, *lay);
  }
  mesh.attributes.library = format_mtl(materials);
  if (lays.empty()) return;
  lost.add("how the textures lie on the UVs, which are changed to suit them");
  lay_uvs_anew(mesh, lays);
}

}  // namespace subfield
