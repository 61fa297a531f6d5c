#include "subfield/formats/results/atlases.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/baking/bake.h"
#include "subfield/formats/number_type.h"
#include "subfield/formats/parts.h"
#include "subfield/geometry/atlas/quad_halves.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/transfer/shading.h"

namespace subfield {
namespace {

void put_whole_number(Record& record, const std::string& path, int value, const char* description) {
  record.datasets[path] = Dataset::of<int, int>(std::vector{value}, {}, description);
}

int get_whole_number(const Record& record, const std::string& path) {
  return record.require(path, NumberType::int32, {}).as<int>()[0];
}

void put_atlas_below(Record& record, const std::string& group, const Atlas& atlas, std::size_t corners_each) {
  const std::size_t faces = atlas.chart.size();
  record.datasets[group + "/uv"] =
      Dataset::of<double>(atlas.uv, {faces, corners_each, 2}, "Texture coordinates per corner, in the unit square");
  record.datasets[group + "/chart"] = Dataset::of<int, int>(atlas.chart, {faces}, "Each face's chart, from 0");
  put_whole_number(record, group + "/texture_size", atlas.texture_size, "Texels along a side of the texture");
  put_whole_number(record, group + "/padding", atlas.padding, "The least gap between two charts, in texels");

  const AtlasQuality& quality = atlas.quality;
  record.set_count("charts", quality.charts, "Sets of faces that hang together in the atlas");
  record.set_count("flipped_atlas_faces", quality.flipped_faces, "Faces that the atlas flips or collapses");
  record.set_count("overlapping_faces", quality.overlapping_faces,
                   "Faces on the outline of a chart that lie on another face; 0 only if none overlap");
  record.set_count("crowded_faces", quality.crowded_faces,
                   "Faces that are nearer to another chart than the padding, or leave the unit square");
  record.set_metric("coverage", quality.coverage, "Share of the texture that the charts cover");
  record.set_metric("texture_efficiency", quality.texture_efficiency(),
                    "Share of the texels that the surface really gets: the coverage, less what stretch wastes");
  record.set_metric("atlas_seam_length", quality.seam_length,
                    "Length of the atlas's seams over the root of the surface's area");
  record.set_metric("seams_lined_up", quality.seams_lined_up, "Share of that length across which the texels line up");
}

void put_attributes_below(Record& record, const std::string& group, const MeshAttributes& attributes) {
  Record holder;
  put_attributes(holder, attributes);
  record.copy_below(holder, "", group);
}

MeshAttributes get_attributes_below(const Record& record, const std::string& group, const ElementCounts& counts) {
  Record holder;
  holder.copy_below(record, group, "");
  return get_attributes(holder, counts);
}

void move_to_first_set(AtlasDress& dress) {
  std::vector<Material> materials = parse_mtl(dress.baked.library);
  for (Material& material : materials) {
    for (MaterialStatement& statement : material.statements) {
      if (dress.baked.baked_textures.contains(statement.value)) statement.erase_option("-gltf_uv_set");
    }
  }
  dress.baked.library = format_mtl(materials);
  dress.uv_set = 0;
}

void replace_table(MeshAttributes& attributes, const std::string& name, Dataset of_corners) {
  for (const Domain domain : all_domains) attributes.tables.erase({domain, name});
  attributes.tables[{Domain::corner, name}] = std::move(of_corners);
}

}  // namespace

void put_atlas(Record& record, const Atlas& atlas) { put_atlas_below(record, path_of(Part::atlas), atlas, 3); }

void put_quad_atlas(Record& record, const Atlas& atlas) { put_atlas_below(record, path_of(Part::quads), atlas, 4); }

std::optional<Atlas> get_atlas(const Record& record) {
  const bool is_of_quads = has(record, Part::quads);
  const std::string group = path_of(is_of_quads ? Part::quads : Part::atlas);
  if (!has(record, is_of_quads ? Part::quad_uvs : Part::atlas)) return std::nullopt;
  const std::size_t corners = is_of_quads ? 4 : 3;
  const std::size_t faces = row_count(
      record.require(is_of_quads ? "/quads/faces" : "/mesh/faces", NumberType::int32, {Record::any, corners}));
  Atlas atlas{record.require(group + "/uv", NumberType::float64, {faces, corners, 2}).as<Complex>(),
              get_whole_number(record, group + "/texture_size"), get_whole_number(record, group + "/padding")};
  TextureOptions{atlas.texture_size, atlas.padding}.require_valid();
  if (!std::ranges::all_of(atlas.uv, [](Complex point) { return std::isfinite(std::norm(point)); }))
    throw InputError(group + "/uv has a number that is not finite");
  const SharedArray<int> charts = record.require(group + "/chart", NumberType::int32, {faces}).as<int>();
  atlas.chart.assign(charts.begin(), charts.end());
  return atlas;
}

void put_atlas_dress(Record& record, const AtlasDress& dress) {
  put_whole_number(record, "/atlas/uv_set", dress.uv_set, "The set of UVs that the atlas is, in a file of several");
  put_attributes_below(record, path_of(Part::atlas), dress.baked);
}

AtlasDress get_atlas_dress(const Record& record) {
  return {std::clamp(get_whole_number(record, "/atlas/uv_set"), 0, 1),
          get_attributes_below(record, path_of(Part::atlas), {})};
}

MeshAttributes attributes_with_atlas(const Record& record, const TriangleMesh& mesh, bool is_only_set) {
  AtlasDress dress = get_atlas_dress(record);
  if (is_only_set) move_to_first_set(dress);
  MeshAttributes attributes = get_attributes(record);
  if (!dress.baked.library.empty()) attributes.library = dress.baked.library;
  attributes.baked_textures = dress.baked.baked_textures;
  attributes.colors_are_baked = dress.baked.colors_are_baked;
  for (const auto& [name, bytes] : dress.baked.textures) attributes.textures[name] = bytes;
  drop_unnamed_textures(attributes);

  const std::vector<Material> materials = parse_mtl(attributes.library);
  label_bare_faces(attributes, mesh.face_count());
  const auto any_texture = [&](const auto& test) {
    return std::ranges::any_of(materials, [&](const Material& m) { return std::ranges::any_of(m.statements, test); });
  };
  const auto is_left_on_set = [&](const MaterialStatement& texture) {
    return !slot_of(texture).empty() && uv_set_of(texture) == dress.uv_set &&
           !attributes.baked_textures.contains(texture.value);
  };
  if (any_texture(is_left_on_set)) {
    move_uv_sets_up(attributes, dress.uv_set);
  } else if (dress.uv_set == 0) {
    for (const Domain domain : all_domains) attributes.tables.erase({domain, "tangent"});
  }

  const CornerUVs uv = get_atlas(record).value().uv;
  replace_table(attributes, uv_set_name(dress.uv_set), table_of_uvs(uv));
  if (std::ranges::none_of(all_domains, [&](Domain domain) { return attributes.find(domain, "uv", 2, 3); }))
    replace_table(attributes, "uv", table_of_uvs(uv));
  if (any_texture(
          [&](const auto& t) { return slot_of(t) == normal_slot && attributes.baked_textures.contains(t.value); }))
    add_frames(attributes, mesh, shading_normals(mesh, attributes, has(record, Part::asset)), uv);
  return attributes;
}

void put_quad_dress(Record& record, const QuadDress& dress) {
  put_attributes_below(record, path_of(Part::quads), dress.attributes);
  if (dress.creases.empty()) return;
  record.datasets["/quads/creases"] = Dataset::of<int, VertexPair>(
      dress.creases, {dress.creases.size(), 2}, "The vertices of each edge at which the quads' normals are split");
}

QuadDress get_quad_dress(const Record& record, const QuadMesh& quads) {
  QuadDress dress{get_attributes_below(record, path_of(Part::quads),
                                       {quads.vertices.size(), quads.faces.size(), 4 * quads.faces.size()})};
  if (record.has("/quads/creases")) {
    const auto creases = record.require("/quads/creases", NumberType::int32, {Record::any, 2}).as<VertexPair>();
    dress.creases.assign(creases.begin(), creases.end());
  }
  return dress;
}

MeshAttributes on_halves_of_quads(MeshAttributes attributes, std::size_t quad_count) {
  std::vector<int> quads(2 * quad_count);
  std::vector<int> corners(6 * quad_count);
  for (int f = 0; f < std::ssize(quads); ++f) quads[f] = f / 2;
  for (int h = 0; h < std::ssize(corners); ++h) corners[h] = quad_corner_at(h);
  for (auto& [key, table] : attributes.tables) {
    if (key.first != Domain::vertex) table = gather_rows(table, key.first == Domain::face ? quads : corners);
  }
  return attributes;
}

Buffer<Vec3f> normals_of_quads(const TriangleMesh& halves, std::span<const VertexPair> creases) {
  const double least_cosine = std::cos(80 * one_degree);
  std::set<std::pair<int, int>> hard;
  for (const auto& [a, b] : creases) hard.insert(std::minmax(a, b));
  const auto normal_of_quad = [&](int h) -> Vec3 {
    return (halves.area_vector(h / 6 * 2) + halves.area_vector(h / 6 * 2 + 1)).normalized();
  };
  return corner_normals(halves, [&](int h) {
    return hard.contains(std::minmax(halves.tail(h), halves.head(h))) ||
           normal_of_quad(h).dot(normal_of_quad(halves.twin(h))) < least_cosine;
  });
}

void add_frames(MeshAttributes& attributes, const TriangleMesh& mesh, std::span<const Vec3f> normals,
                const CornerUVs& uv) {
  replace_table(attributes, "normal", table_of_floats<3>(normals));
  if (!uv.empty())
    replace_table(attributes, "tangent",
                  table_of_floats<4>(corner_tangents(mesh.faces(), mesh.positions(), normals, uv)));
}

}  // namespace subfield
