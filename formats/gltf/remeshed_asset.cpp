#include "subfield/formats/gltf/remeshed_asset.h"

#include <algorithm>
#include <map>

#include "subfield/formats/gltf/container.h"
#include "subfield/formats/gltf/deformation.h"
#include "subfield/formats/gltf/extensions.h"
#include "subfield/formats/gltf/primitive_writer.h"
#include "subfield/formats/gltf/retexturing.h"
#include "subfield/formats/number_type.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace gltf {
namespace {

constexpr const char* instancing = "EXT_mesh_gpu_instancing";

/// Some faces as a mesh of their own, and the numbers that its vertices had. `is_mirrored` turns them over.
std::pair<PolygonMesh, std::vector<int>> part_of_mesh(PolygonMesh mesh, std::span<const int> faces, bool is_mirrored) {
  std::vector<int> corners;
  for (const int f : faces)
    corners.insert(corners.end(), {3 * f, 3 * f + 1 + int{is_mirrored}, 3 * f + 2 - int{is_mirrored}});
  std::vector<int> at_corners(corners.size());
  std::ranges::transform(corners, at_corners.begin(), [&](int h) { return mesh.corners[h]; });
  std::vector<int> vertices = at_corners;
  sort_unique(vertices);
  for (int& v : at_corners) v = place_in(vertices, v);
  std::vector<Vec3> positions(vertices.size());
  std::ranges::transform(vertices, positions.begin(), [&](int v) { return mesh.vertices[v]; });

  mesh.vertices = std::move(positions);
  mesh.corners = std::move(at_corners);
  for (auto& [key, table] : mesh.attributes.tables)
    table = gather_rows(table, key.first == Domain::face ? faces : key.first == Domain::vertex ? vertices : corners);
  return {std::move(mesh), std::move(vertices)};
}

/// Takes the normals and tangents of the corners back through the transforms of their vertices.
void unpose_frames(PolygonMesh& mesh, const Deformation& deformation) {
  for (const std::string name : {"normal", "tangent"}) {
    const std::optional<Dataset> given = mesh.attributes.take(Domain::corner, name, 3, 4);
    if (!given) continue;
    std::vector<Eigen::Vector4d> rows(mesh.corner_count());
    for (int h = 0; h < mesh.corner_count(); ++h) {
      const Eigen::Matrix3d pose = deformation.transform_of(mesh.corners[h]).linear();
      const Vec3 direction(entry(*given, h, 0), entry(*given, h, 1), entry(*given, h, 2));
      const Eigen::Matrix3d back = name == "normal" ? Eigen::Matrix3d(pose.transpose()) : pose.inverse();
      rows[h] << (back * direction).normalized(),
          name == "normal" ? 0 : std::copysign(1.0, pose.determinant()) * entry(*given, h, 3);
    }
    mesh.attributes.tables[{Domain::corner, name}] =
        make_table(NumberType::float32, rows.size(), width_of(*given),
                   [&](std::size_t h, std::size_t c) { return rows[h][static_cast<Eigen::Index>(c)]; });
  }
}

class Remeshing {
 public:
  Remeshing(Document& document, const TriangleMesh& surface, const SourceMap& source, const Replacement& replacement,
            Mentions& lost)
      : document_(document),
        scene_(document),
        origins_(scene_, surface, source),
        replacement_(replacement),
        lost_(lost) {}

  /// False if a transform cannot be undone.
  bool run() {
    UnusedData unused(document_);
    std::map<int, std::vector<int>> faces_of_node;
    for (int f = 0; f < std::ssize(replacement_.face_anchors); ++f) faces_of_node[placement_under(f).node].push_back(f);
    std::map<int, Json> meshes;
    for (const Placement& placement : placements_without_instances()) {
      const std::optional<Json> mesh = mesh_of(placement, faces_of_node[placement.node]);
      if (!mesh) return false;
      meshes[placement.node] = *mesh;
    }
    Retexturing retexturing(document_, replacement_.mesh.attributes, put_meshes(meshes));
    retexturing.drop_unbaked(lost_);
    retexturing.apply(lost_);
    unused.drop();
    return true;
  }

 private:
  const FlatScene::FaceRun& run_under(int f) const { return origins_.run_of(replacement_.face_anchors[f].face); }
  const Placement& placement_under(int f) const {
    return scene_.placements[scene_.vertex_runs[run_under(f).vertices].placement];
  }

  /// The faces of all instances of a node go into its one mesh.
  std::vector<Placement> placements_without_instances() {
    for (const Placement& placement : scene_.placements) {
      if (!take_extension(document_.json["nodes"][placement.node], instancing).is_null())
        lost_.add("the instances, which become copies");
    }
    const Json& nodes = document_.list("nodes");
    if (std::none_of(nodes.begin(), nodes.end(),
                     [](const Json& n) { return part(n, "extensions").contains(instancing); }))
      forget_extension(document_.json, instancing);
    return placements_of(document_);
  }

  /// A vertex on the border of another node's surface may lie on that, and then follows one of its own faces.
  std::vector<ScenePoint> points_of(const PolygonMesh& part, std::span<const int> vertices, std::span<const int> faces,
                                    const Placement& placement) const {
    std::vector<ScenePoint> points(vertices.size());
    for (int h = 0; h < part.corner_count(); ++h) {
      ScenePoint& point = points[part.corners[h]];
      if (point.run != nullptr) continue;
      point = origins_.point_of(replacement_.vertex_anchors[vertices[part.corners[h]]]);
      const Placement& found = scene_.placements[point.run->placement];
      const auto skin_of = [&](int node) { return whole_or(gltf::part(document_.at("nodes", node), "skin")); };
      if (found.node != placement.node && (!placement.joints || skin_of(found.node) != skin_of(placement.node)))
        point = origins_.point_of(replacement_.face_anchors[faces[face_of(h)]]);
    }
    return points;
  }

  /// Its points and lines stay.
  std::optional<Json> mesh_of(const Placement& placement, std::span<const int> faces) {
    const Json old_primitives = document_.at("meshes", placement.mesh).at("primitives");
    Json mesh = document_.at("meshes", placement.mesh);
    Json& primitives = mesh["primitives"] = Json::array();
    std::copy_if(old_primitives.begin(), old_primitives.end(), std::back_inserter(primitives),
                 std::not_fn(has_triangles));
    if (faces.empty()) return mesh;

    const bool is_mirrored =
        placement.joints ? run_under(faces[0]).is_mirrored : placement.transform.linear().determinant() < 0;
    auto [own, vertices] = part_of_mesh(replacement_.mesh, faces, is_mirrored);
    const Deformation deformation(document_, scene_, placement, points_of(own, vertices, faces, placement));
    std::vector<Vec3> positions(vertices.size());
    for (int v = 0; v < own.vertex_count(); ++v) {
      positions[v] = deformation.transform_of(v).inverse() * own.vertices[v] - deformation.offset_of(v);
      if (!positions[v].cast<float>().allFinite()) return std::nullopt;
    }
    unpose_frames(own, deformation);

    Mentions rounded;
    std::vector<VertexStream> streams = take_vertex_streams(own, lost_, rounded);
    streams.insert(streams.end(), deformation.streams().begin(), deformation.streams().end());
    const Dataset exact = Dataset::of<double, Vec3>(std::move(positions), {vertices.size(), 3}, "");
    PrimitiveWriter writer(document_, own, in_floats(exact, rounded), std::move(streams));
    std::map<int, std::vector<int>> by_primitive;
    for (int i = 0; i < std::ssize(faces); ++i) by_primitive[run_under(faces[i]).primitive].push_back(i);
    for (const auto& [number, its_faces] : by_primitive) {
      Json primitive = writer.primitive_of(its_faces);
      deformation.sort_out_targets(primitive);
      for (const char* key : {"material", "extras"}) {
        if (old_primitives[number].contains(key)) primitive[key] = old_primitives[number][key];
      }
      if (old_primitives[number].contains("extensions")) lost_.add("the extensions of the primitives");
      primitives.push_back(std::move(primitive));
    }
    return mesh;
  }

  /// Returns their numbers. Each takes that of the old one, unless another node needs that.
  std::set<int> put_meshes(const std::map<int, Json>& of_nodes) {
    std::set<int> needed;
    for (int node = 0; node < std::ssize(document_.list("nodes")); ++node) {
      if (!of_nodes.contains(node)) needed.insert(whole_or(part(document_.at("nodes", node), "mesh")));
    }
    std::set<int> remade;
    for (const auto& [number, mesh] : of_nodes) {
      Json& node = document_.json["nodes"][number];
      if (mesh.at("primitives").empty()) {  // All its faces lay on those of others.
        for (const char* key : {"mesh", "skin", "weights"}) node.erase(key);
        continue;
      }
      if (!needed.insert(whole_or(node["mesh"])).second) node["mesh"] = document_.add("meshes", Json());
      document_.json["meshes"][whole_or(node["mesh"])] = mesh;
      remade.insert(whole_or(node["mesh"]));
    }
    return remade;
  }

  Document& document_;
  FlatScene scene_;
  SceneOrigins origins_;
  const Replacement& replacement_;
  Mentions& lost_;
};

}  // namespace
}  // namespace gltf

std::optional<Asset> remeshed_asset(const Asset& asset, const Textures& textures, const TriangleMesh& surface,
                                    const SourceMap& source, const Replacement& replacement, Mentions& lost) {
  gltf::Document document = gltf::from_asset(asset, textures);
  if (!gltf::Remeshing(document, surface, source, replacement, lost).run()) return std::nullopt;

  // It refers to the baked images, and holds any others itself.
  std::vector<std::string> image_names;
  for (const Json& image : document.list("images")) {
    const std::string name = gltf::text_or(gltf::part(image, "name"));
    const Textures& baked = replacement.mesh.attributes.textures;
    const int view = gltf::whole_or(gltf::part(image, "bufferView"));
    const bool is_baked = view >= 0 && baked.contains(name) && baked.at(name).data() == document.views[view].data();
    image_names.push_back(is_baked ? name : "");
  }
  Asset remeshed = gltf::to_asset(std::move(document), image_names);
  std::ranges::remove_copy_if(asset.beyond_surface, std::back_inserter(remeshed.beyond_surface), is_look_of_backs);
  return remeshed;
}

}  // namespace subfield
