#include "subfield/formats/export/map_dressing.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/attributes/texture_uvs.h"
#include "subfield/formats/scene/checker.h"

namespace subfield {
namespace {

bool is_textured(const Material& material) {
  return std::ranges::any_of(material.statements, &MaterialStatement::names_texture);
}

}  // namespace

MeshAttributes checker_look(const MeshOutput& output, const CornerUVs& uv, bool in_cells, bool is_scaled) {
  MaterialStatement map{"map_Kd", output.companions.stem() + "_checker.png"};
  // The texture has several squares, and coordinates may be in mesh units. The material scales it to suit.
  if (is_scaled) {
    const double scale = 1 / (checker_texture_squares * (in_cells ? 1 : checker_square_size(uv)));
    map.options.emplace_back("-s", fmt::format("{0:.6g} {0:.6g} 1", scale));
  }
  Material checker{checker_name, {map, {"gltf_double_sided", "on"}}};
  if (extension_of(output.file.path()) == ".obj")
    checker.statements = {{"Ka", "0.2 0.2 0.2"}, {"Kd", "1 1 1"}, {"Ks", "0 0 0"}, {"illum", "1"}, map};
  MeshAttributes look;
  look.library = format_mtl({checker});
  look.textures[map.value] = shared_bytes(checker_texture_png());
  return look;
}

bool is_bare(const MeshAttributes& attributes) {
  const auto is_seen = [](const auto& table) {
    return table.first.second == "color" || table.first.second == "material";
  };
  return attributes.library.empty() && std::none_of(attributes.tables.begin(), attributes.tables.end(), is_seen);
}

bool has_uvs(const MeshAttributes& attributes) {
  return std::ranges::any_of(all_domains,
                             [&](Domain domain) { return attributes.find(domain, "uv", 2, 3) != nullptr; });
}

bool has_textures(const MeshAttributes& attributes) {
  return std::ranges::any_of(parse_mtl(attributes.library), is_textured);
}

void put_map(MeshOutput& output, Dataset uv, UvSets sets) {
  MeshAttributes& attributes = output.mesh.attributes;
  if (sets == UvSets::several && has_uvs(attributes)) move_uv_sets_up(attributes);
  if (output.mesh.take_for_corners("uv", 2, 3)) output.lost.add("the file's UVs beside the map's");
  if (sets != UvSets::several && output.mesh.take_for_corners("tangent", 4, 4))
    output.lost.add("the tangents of the file's UVs");
  attributes.tables[{Domain::corner, "uv"}] = std::move(uv);
}

void replace_materials(MeshOutput& output, const MeshAttributes& look) {
  MeshAttributes& attributes = output.mesh.attributes;
  if (attributes.take(Domain::face, "material") || !attributes.library.empty())
    output.lost.add("the file's materials beside the checker");
  const auto faces = static_cast<std::size_t>(output.mesh.face_count());
  attributes.tables[{Domain::face, "material"}] = Dataset::of<int, int>(std::vector(faces, 0), {faces}, "");
  attributes.labels["material"] = {parse_mtl(look.library).at(0).name};
  attributes.textures = look.textures;
  attributes.library = look.library;
}

void replace_textures(MeshOutput& output, const MeshAttributes& look) {
  MeshAttributes& attributes = output.mesh.attributes;
  std::vector<Material> materials = parse_mtl(attributes.library);
  // Its other settings go too, as they scale the textures: they could make the checker black, or of metal.
  for (Material& material : materials) {
    if (is_textured(material)) material.statements = parse_mtl(look.library).at(0).statements;
  }
  attributes.textures = look.textures;
  attributes.library = format_mtl(materials);
  output.lost.add("the textures, which were made for the file's UVs and give way to the checker (glTF keeps both)");
}

}  // namespace subfield
