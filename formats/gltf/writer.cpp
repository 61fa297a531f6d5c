#include <algorithm>
#include <numeric>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/gltf/asset_map.h"
#include "subfield/formats/gltf/conformance.h"
#include "subfield/formats/gltf/container.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/gltf/images.h"
#include "subfield/formats/gltf/material_writer.h"
#include "subfield/formats/gltf/primitive_writer.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/single_precision.h"
#include "subfield/geometry/within.h"

namespace subfield {
namespace gltf {
namespace {

/// Far from the origin, single precision would merge a mesh's vertices. Its nodes then carry the offset, in doubles.
Vec3 offset_of(const SharedArray<Vec3>& vertices) {
  constexpr double far = 10;  // Diagonals.
  const Eigen::AlignedBox3d box = bounding_box(vertices);
  const bool are_floats = std::ranges::all_of(vertices, [](const Vec3& v) { return v.unaryExpr(&nearest_float) == v; });
  return are_floats || box.center().norm() < far * box.diagonal().norm() ? Vec3::Zero() : Vec3(box.center());
}

Dataset float_positions(const PolygonMesh& mesh, const Vec3& offset, Mentions& rounded) {
  const auto coordinate = [&](std::size_t v, std::size_t c) {
    return (mesh.vertices[v] - offset)[static_cast<Eigen::Index>(c)];
  };
  return in_floats(make_table(NumberType::float64, mesh.vertices.size(), 3, coordinate), rounded);
}

/// Each run of faces with one object and group is a node with a mesh, and each run with one material a primitive of it.
class SceneWriter {
 public:
  explicit SceneWriter(MeshOutput& output)
      : output_(output),
        mesh_(output.mesh),
        objects_(take_labels(mesh_.attributes, "object")),
        groups_(take_labels(mesh_.attributes, "group")),
        material_labels_(take_labels(mesh_.attributes, "material")),
        materials_(document_, mesh_.attributes, mesh_.is_open, output.lost),
        offset_(offset_of(mesh_.vertices)),
        primitives_(document_, mesh_, float_positions(mesh_, offset_, output.rounded),
                    take_vertex_streams(mesh_, output.lost, output.rounded)) {}

  Document build() {
    const std::vector<int> faces = faces_in_order();
    for (auto begin = faces.begin(); begin != faces.end();) {
      const auto end = std::find_if(begin, faces.end(), [&](int f) { return labels_of(f) != labels_of(*begin); });
      if (begin == faces.begin() || node_of(*begin) != node_of(begin[-1])) add_node(*begin);
      Json primitive = primitives_.primitive_of({begin, end});
      primitive["material"] = materials_.add(material_labels_.name(material_labels_.number(*begin)));
      if (const int group = groups_.number(*begin); group != group_of_node(*begin))
        primitive["extras"]["group"] = groups_.name(group);
      document_.json["meshes"].back()["primitives"].push_back(std::move(primitive));
      begin = end;
    }
    materials_.add_unused();
    return std::move(document_);
  }

 private:
  /// The groups of a CAD part are its faces, which nobody wants as objects of their own.
  int group_of_node(int f) const { return mesh_.attributes.is_in_millimetres ? -1 : groups_.number(f); }
  std::pair<int, int> node_of(int f) const { return {objects_.number(f), group_of_node(f)}; }
  std::tuple<int, int, int> labels_of(int f) const {
    return {objects_.number(f), groups_.number(f), material_labels_.number(f)};
  }

  /// Their own, unless the labels change so often that a viewer would labour under the primitives.
  std::vector<int> faces_in_order() {
    constexpr std::size_t spare_primitives = 1000;
    std::vector<int> faces(mesh_.face_count());
    std::iota(faces.begin(), faces.end(), 0);
    std::set<std::tuple<int, int, int>> distinct;
    std::size_t runs = 0;
    for (const int f : faces) {
      if (f > 0 && labels_of(f) == labels_of(f - 1)) continue;
      distinct.insert(labels_of(f));
      ++runs;
    }
    if (runs <= distinct.size() + spare_primitives) return faces;
    std::stable_sort(faces.begin(), faces.end(), [&](int f, int g) { return labels_of(f) < labels_of(g); });
    output_.lost.add("the order of the faces");
    return faces;
  }

  void add_node(int f) {
    const auto named = [](const std::string& name) { return name.empty() ? Json::object() : Json{{"name", name}}; };
    const std::string group = groups_.name(group_of_node(f));
    Json node = named(objects_.number(f) >= 0 ? objects_.name(objects_.number(f)) : group);
    node["mesh"] = document_.add("meshes", named(group));
    const double metres = mesh_.attributes.is_in_millimetres ? 1e-3 : 1;  // glTF has no other unit.
    if (metres != 1) node["scale"] = {metres, metres, metres};
    if (!offset_.isZero(0)) node["translation"] = {metres * offset_[0], metres * offset_[1], metres * offset_[2]};
    const int number = document_.add("nodes", std::move(node));
    document_.json["scenes"][0]["nodes"].push_back(number);
  }

  MeshOutput& output_;
  PolygonMesh& mesh_;
  FaceLabels objects_;
  FaceLabels groups_;
  FaceLabels material_labels_;
  Document document_ = Document::empty();
  MaterialWriter materials_;
  Vec3 offset_;
  PrimitiveWriter primitives_;
};

void finish_and_write(OutputFile& file, Document document) {
  complete_uv_sets(document);
  renew_bounds(document);
  write_document(file, std::move(document));
}

}  // namespace
}  // namespace gltf

void write_gltf(MeshOutput& output) { gltf::finish_and_write(output.file, gltf::SceneWriter(output).build()); }

void write_asset(OutputFile& file, const Asset& asset, const Textures& textures, const std::optional<AssetMap>& map,
                 Mentions& lost) {
  gltf::Document document = within("/asset", [&] { return gltf::from_asset(asset, textures); });
  if (map) gltf::add_map(document, *map, lost);
  gltf::add_fallback_images(document);
  gltf::normalize_normals(document);
  gltf::finish_and_write(file, std::move(document));
}

}  // namespace subfield
