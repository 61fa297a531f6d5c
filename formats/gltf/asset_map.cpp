#include "subfield/formats/gltf/asset_map.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/formats/gltf/flat_scene.h"
#include "subfield/formats/gltf/mapped_faces.h"
#include "subfield/formats/gltf/material_writer.h"
#include "subfield/formats/gltf/pose.h"
#include "subfield/formats/gltf/retexturing.h"
#include "subfield/formats/gltf/tangents.h"
#include "subfield/formats/gltf/texture_settings.h"

namespace subfield::gltf {
namespace {

/// Of the attributes of a primitive, or of one of its morph targets. The first stays too, until the map takes its
/// place.
void move_sets_up(Json& attributes, int first) {
  for (int set = most_uv_sets; set > first; --set) {
    attributes.erase(uv_semantic(set));
    if (attributes.contains(uv_semantic(set - 1))) attributes[uv_semantic(set)] = attributes.at(uv_semantic(set - 1));
  }
}

void move_uv_sets_up(Document& document, int first) {
  document.for_each_primitive([&](Json& primitive) {
    move_sets_up(primitive["attributes"], first);
    for (std::size_t i = 0; i < part(primitive, "targets").size(); ++i) move_sets_up(primitive["targets"][i], first);
  });
  const auto move_up = [&](Json& set) {
    if (whole_or(set, 0) >= first) set = std::min(whole_or(set, 0), most_uv_sets) + 1;
  };
  // A transform may name a set of its own, which then counts.
  const auto let_follow = [&](const std::string&, Json& reference) {
    move_up(reference["texCoord"] = whole_or(part(reference, "texCoord"), 0));
    if (Json* own_set = find_part(reference, fmt::format("extensions/{}/texCoord", texture_transform)))
      move_up(*own_set);
  };
  for (const char* holder : {"materials", "meshes", "extensions"}) {
    if (Json* tree = find_part(document.json, holder)) for_each_texture_reference(*tree, let_follow);
  }
}

/// Each node of the default scene gets a mesh that no other has. Its data stays shared.
void unshare_meshes(Document& document) {
  std::map<int, int> owners;
  for (const Placement& placement : placements_of(document)) {
    Json& mesh = document.json["nodes"][placement.node]["mesh"];
    if (owners.try_emplace(mesh, placement.node).first->second == placement.node) continue;
    mesh = document.add("meshes", document.at("meshes", placement.mesh));
    owners[mesh] = placement.node;
  }
}

/// For each mesh, the placement whose map it gets: one that is not mirrored if there is any, and of those the largest.
std::map<int, int> chosen_placements(const FlatScene& scene) {
  std::vector<std::pair<bool, double>> merits(scene.placements.size());
  for (const FlatScene::FaceRun& run : scene.face_runs) {
    auto& [is_upright, area] = merits[scene.vertex_runs[run.vertices].placement];
    is_upright = !run.is_mirrored;
    for (int f = run.first; f < run.end; ++f) {
      const auto point = [&](int c) -> const Vec3& { return scene.soup.vertices[scene.soup.polygon(f)[c]]; };
      area += (point(1) - point(0)).cross(point(2) - point(0)).norm();
    }
  }
  constexpr double clearly = 1.01;
  std::map<int, int> chosen;
  for (int i = 0; i < std::ssize(merits); ++i) {
    int& best = chosen.try_emplace(scene.placements[i].mesh, i).first->second;
    if (merits[i] > std::pair(merits[best].first, clearly * merits[best].second)) best = i;
  }
  return chosen;
}

/// The vertices of one run, each with one place in the map.
class MappedVertices {
 public:
  explicit MappedVertices(const FlatScene::VertexRun& run) : run_(run), is_mapped_(run.rows.size(), false) {
    for (int i = 0; i < std::ssize(run.rows); ++i) vertices_.push_back({run.first + i, run.first + i});
  }

  int number_of(const MappedCorner& corner) {
    const int own = corner.vertex - run_.first;
    if (corner.towards == corner.vertex && !is_mapped_[own]) {
      is_mapped_[own] = true;
      vertices_[own] = corner;
    }
    if (vertices_[own] == corner) return own;
    const auto [copy, is_new] = copies_.try_emplace(corner, static_cast<int>(vertices_.size()));
    if (is_new) vertices_.push_back(corner);
    return copy->second;
  }

  /// Gives a primitive's attributes and morph targets a row for each of the vertices, and adds the map.
  void write(Document& document, Json& primitive, int uv_set) const {
    const bool rows_stay = copies_.empty() && std::ssize(vertices_) == vertex_count(document, primitive);
    const auto rewrite = [&](Json& accessors, bool are_offsets) {
      accessors.erase(uv_semantic(uv_set));
      for (const auto& [semantic, index] : accessors.items()) {
        const Accessor given(document, index);
        given.require_shape(std::max(given.count(), run_.rows.back() + 1), std::min(given.width(), 4), semantic);
        if (!rows_stay)
          index = document.add_vertex_table(rows_of(given, are_offsets ? "" : semantic), given.is_normalized());
      }
    };
    rewrite(primitive["attributes"], false);
    for (std::size_t i = 0; i < part(primitive, "targets").size(); ++i) rewrite(primitive["targets"][i], true);
    Json& attributes = primitive["attributes"];
    attributes[uv_semantic(uv_set)] = document.add_vertex_table(make_table(
        NumberType::float32, vertices_.size(), 2, [&](std::size_t v, std::size_t c) { return vertices_[v].uv[c]; }));
    attributes.emplace(uv_semantic(0), attributes[uv_semantic(uv_set)]);
  }

 private:
  /// Between two vertices, a direction, a skin and a whole number that may be a label are those of the nearer.
  Dataset rows_of(const Accessor& given, std::string_view semantic) const {
    const bool is_label = semantic.starts_with('_') && !is_real(given.type()) && !given.is_normalized();
    const bool blends = !is_label && semantic != "NORMAL" && semantic != "TANGENT" &&
                        !semantic.starts_with("JOINTS_") && !semantic.starts_with("WEIGHTS_");
    return make_table(given.type(), vertices_.size(), given.width(), [&](std::size_t v, std::size_t c) {
      const MappedCorner& vertex = vertices_[v];
      const auto value = [&](int at) { return given.stored_value(run_.rows[at - run_.first], static_cast<int>(c)); };
      if (!blends || vertex.share == 0) return value(vertex.share > 0.5 ? vertex.towards : vertex.vertex);
      return std::lerp(value(vertex.vertex), value(vertex.towards), vertex.share);
    });
  }

  const FlatScene::VertexRun& run_;
  std::vector<MappedCorner> vertices_;
  std::vector<bool> is_mapped_;
  std::map<MappedCorner, int> copies_;
};

/// Rewrites the primitives that have the vertices of one run. `material` is their new one, or -1.
void map_primitives(Document& document, const FlatScene& scene, const FlatScene::VertexRun& run,
                    const std::vector<const FlatScene::FaceRun*>& face_runs, MappedFaces& faces, int uv_set,
                    int material) {
  const Placement& placement = scene.placements[run.placement];
  Json& primitives = document.json["meshes"][placement.mesh]["primitives"];
  Json rewritten = primitives[run.primitive];
  const bool may_deform = placement.joints || rewritten.contains("targets");
  MappedVertices vertices(run);
  std::map<int, std::vector<int>> indices;
  std::vector<MappedTriangle> triangles;
  for (const FlatScene::FaceRun* face_run : face_runs) {
    triangles.clear();
    for (int f = face_run->first; f < face_run->end; ++f) faces.append(f, may_deform, triangles);
    for (MappedTriangle& triangle : triangles) {
      if (face_run->is_mirrored) std::swap(triangle[1], triangle[2]);
      for (const MappedCorner& corner : triangle) indices[face_run->primitive].push_back(vertices.number_of(corner));
    }
  }
  if (indices.empty()) return;
  vertices.write(document, rewritten, uv_set);
  for (auto& [number, corners] : indices) {
    Json& primitive = primitives[number];
    primitive["attributes"] = rewritten["attributes"];
    if (rewritten.contains("targets")) primitive["targets"] = rewritten["targets"];
    primitive["indices"] = document.add_indices(std::move(corners));
    primitive.erase("mode");
    if (material >= 0) primitive["material"] = material;
  }
}

/// The number of the one material that `look` has; -1 if it has none.
int add_look(Document& document, MeshAttributes look, Mentions& lost) {
  const std::vector<Material> materials = parse_mtl(look.library);
  return materials.empty() ? -1 : MaterialWriter(document, look, true, lost).add(materials[0].name);
}

/// Writes the map into the meshes of the scene. `material` is their new one, or -1.
void map_meshes(Document& document, const FlatScene& scene, const AssetMap& map, int material, Mentions& lost) {
  MappedFaces faces(scene.soup, map);
  const std::map<int, int> chosen = chosen_placements(scene);
  std::map<int, std::vector<const FlatScene::FaceRun*>> by_vertices;
  for (const FlatScene::FaceRun& run : scene.face_runs) {
    const int placement = scene.vertex_runs[run.vertices].placement;
    if (chosen.at(scene.placements[placement].mesh) == placement) by_vertices[run.vertices].push_back(&run);
  }
  for (const auto& [vertices, face_runs] : by_vertices)
    map_primitives(document, scene, scene.vertex_runs[vertices], face_runs, faces, map.atlas_set.value_or(0), material);
  for (const Json& node : document.list("nodes")) {
    if (node.contains("mesh") && !chosen.contains(node.at("mesh")))
      lost.add("a map for the meshes that its default scene does not show");
  }
}

/// Tangents follow the UVs of the normal map, and else those of set 0.
void fit_to_atlas(Document& document, Json& primitive, const AssetMap& map, const Retexturing& retexturing) {
  Json& attributes = primitive["attributes"];
  if (!has_triangles(primitive) || !primitive.contains("indices") || primitive.contains("mode")) return;
  const bool are_stale = map.atlas_set == 0 && attributes.contains("TANGENT");
  if (attributes.contains("NORMAL") && retexturing.has_baked_normals(primitive).value_or(are_stale))
    renew_tangents(document, primitive, map.atlas_set.value_or(0));
  for (int set = 0; map.look.colors_are_baked && attributes.contains(fmt::format("COLOR_{}", set)); ++set) {
    attributes[fmt::format("_COLOR_{}", set)] = attributes[fmt::format("COLOR_{}", set)];
    attributes.erase(fmt::format("COLOR_{}", set));
  }
}

void add_atlas(Document& document, const AssetMap& map, int uv_set, Mentions& lost) {
  unshare_meshes(document);
  const FlatScene scene(document);
  std::set<int> meshes;
  for (const Placement& placement : scene.placements) meshes.insert(placement.mesh);
  if (meshes.size() < scene.placements.size())
    lost.add("UVs of their own for the instances of one node, which share those of one");

  Retexturing retexturing(document, map.look, meshes);
  if (retexturing.leaves_texture_on(uv_set)) move_uv_sets_up(document, uv_set);
  map_meshes(document, scene, map, -1, lost);
  for (const int mesh : meshes) {
    for (Json& primitive : document.json["meshes"][mesh]["primitives"])
      fit_to_atlas(document, primitive, map, retexturing);
  }
  retexturing.apply(lost);
}

}  // namespace

void add_map(Document& document, const AssetMap& map, Mentions& lost) {
  UnusedData unused(document);
  if (map.atlas_set) {
    add_atlas(document, map, *map.atlas_set, lost);
  } else {
    const FlatScene scene(document);
    move_uv_sets_up(document, 0);
    map_meshes(document, scene, map, add_look(document, map.look, lost), lost);
  }
  unused.drop();
}

}  // namespace subfield::gltf
