
#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/gltf/container.h"
#include "subfield/formats/gltf/extensions.h"
#include "subfield/formats/gltf/flat_scene.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/gltf/images.h"
#include "subfield/formats/gltf/material_reader.h"
#include "subfield/formats/gltf/vertex_columns.h"
#include "subfield/formats/io/escape.h"
#include "subfield/formats/io/text.h"
#include "subfield/geometry/within.h"

namespace subfield {
namespace gltf {
namespace {

const Json& primitive_of(const Document& document, const Placement& placement, int primitive) {
  return document.at("meshes", placement.mesh).at("primitives").at(primitive);
}

void read_vertex_attributes(const Document& document, const FlatScene& scene, MeshAttributes& attributes,
                            Mentions& unread) {
  VertexColumns columns;
  for (const FlatScene::VertexRun& run : scene.vertex_runs) {
    const Placement& placement = scene.placements[run.placement];
    const Json& primitive = primitive_of(document, placement, run.primitive);
    const Pose pose(document, placement, primitive);
    for (const auto& [semantic, accessor] : primitive.at("attributes").items()) {
      if (semantic == "POSITION") continue;
      if (columns.add(semantic, MorphedValues(document, placement, primitive, semantic), pose, run.rows, run.first))
        continue;
      const bool is_of_skin = semantic.starts_with("JOINTS_") || semantic.starts_with("WEIGHTS_");
      unread.add(is_of_skin ? "the skins" : fmt::format("the attribute {}", printable(semantic.substr(0, 80))));
    }
  }
  columns.add_to(attributes, scene.soup);
}

/// A mesh's name is the group, and its node's name the object, if that is another.
void read_labels(const Document& document, const FlatScene& scene, MeshAttributes& attributes) {
  const std::vector<std::string> names = material_names(document);
  LabelRuns materials;
  LabelRuns groups;
  LabelRuns objects;
  for (const FlatScene::FaceRun& run : scene.face_runs) {
    const Placement& placement = scene.placements[scene.vertex_runs[run.vertices].placement];
    const std::string node_name = text_or(part(document.at("nodes", placement.node), "name"));
    std::string group = text_or(part(document.at("meshes", placement.mesh), "name"));
    if (group.empty()) group = node_name;
    if (group.empty() && scene.placements.size() > 1) group = fmt::format("mesh_{}", placement.mesh);
    const int material = whole_or(part(primitive_of(document, placement, run.primitive), "material"));
    materials.start(run.first, material < 0 ? "" : names[material]);
    groups.start(run.first, group);
    objects.start(run.first, node_name == group ? "" : node_name);
  }
  materials.add_to(attributes, "material", scene.soup.polygon_count());
  groups.add_to(attributes, "group", scene.soup.polygon_count());
  objects.add_to(attributes, "object", scene.soup.polygon_count());
}

/// What one surface with its attributes cannot say of a document.
void describe_beyond_surface(const Document& document, const FlatScene& scene, Mentions& parts) {
  for (const char* list : {"animations", "skins", "cameras"}) {
    if (!document.list(list).empty()) parts.add(fmt::format("the {}", list));
  }
  for (const Json& mesh : document.list("meshes")) {
    for (const Json& primitive : mesh.at("primitives")) {
      if (primitive.contains("targets")) parts.add("the morph targets");
      if (!has_triangles(primitive))
        parts.add(primitive.at("attributes").contains("POSITION") ? "the points and lines"
                                                                  : "the primitives without positions");
    }
  }
  std::set<int> placed;
  for (const Placement& placement : scene.placements) {
    if (!placed.insert(placement.mesh).second) parts.add("the instances, which become copies");
    if (!placement.transform.matrix().isIdentity(0)) parts.add("the node tree");
  }
  if (document.list("nodes").size() > scene.placements.size()) parts.add("the node tree");
  if (placed.size() < document.list("meshes").size()) parts.add("the meshes that are not in its scene");
  if (document.list("scenes").size() > 1) parts.add("the scenes but the default one");
  for (const std::string extension : document.list("extensionsUsed")) {
    if (!is_absorbed(extension)) parts.add(fmt::format("the extension {}", printable(extension.substr(0, 80))));
  }
  if (!part(document.json, "asset/copyright").is_null()) parts.add("the copyright notice");
  for_each_member(document.json, [&](const std::string& key, const Json& value) {
    if (key == "extras" && !value.empty()) parts.add("the extras");
  });
}

ParsedMesh read_file_as_mesh(std::string bytes, SideFiles& side_files) {
  ParsedMesh mesh;
  Container container(std::move(bytes));
  if (container.trailing_bytes > 0) mesh.notes.push_back(describe_trailing_bytes(container.trailing_bytes));
  Document document = load_document(std::move(container), side_files);
  complete_scene(document);
  FlatScene scene(document);

  Mentions beyond_surface;
  describe_beyond_surface(document, scene, beyond_surface);
  read_vertex_attributes(document, scene, mesh.attributes, beyond_surface);
  const std::vector<std::string> image_names = gather_images(document, side_files, mesh.attributes);
  mesh.attributes.library = read_materials(document, image_names);
  read_labels(document, scene, mesh.attributes);
  mesh.soup = std::move(scene.soup);
  mesh.traits = {.repeats_vertices = true, .float_magnitude = scene.float_magnitude};
  mesh.asset = to_asset(std::move(document), image_names);
  mesh.asset->beyond_surface = beyond_surface.items();
  return mesh;
}

}  // namespace
}  // namespace gltf

ParsedMesh parse_gltf(const std::string& name, std::string bytes, SideFiles& side_files) {
  return within(name, [&] { return gltf::read_file_as_mesh(std::move(bytes), side_files); });
}

ParsedMesh scene_of_asset(const Asset& asset, const Textures& textures) {
  const gltf::Document document = within("/asset", [&] { return gltf::from_asset(asset, textures); });
  gltf::FlatScene scene(document);
  ParsedMesh mesh;
  gltf::read_vertex_attributes(document, scene, mesh.attributes, mesh.unread);
  gltf::read_labels(document, scene, mesh.attributes);
  mesh.soup = std::move(scene.soup);
  return mesh;
}

double gltf_face_count(std::string bytes) { return gltf::count_placed_faces(gltf::Container(std::move(bytes)).json); }

void find_gltf_side_files(const std::string& /*name*/, std::string bytes, SideFiles& side_files) {
  const gltf::Container container(std::move(bytes));
  for (const auto& [list, kind] :
       {std::pair("buffers", SideFiles::Kind::buffer), {"images", SideFiles::Kind::texture}}) {
    for (const Json& item : gltf::part(container.json, list)) {
      const std::string uri = gltf::text_or(gltf::part(item, "uri"), "data:");
      if (!uri.starts_with("data:")) side_files.find(unescape_url(uri), kind);
    }
  }
}

}  // namespace subfield
