#include <algorithm>
#include <numeric>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/gltf/asset_map.h"
#include "subfield/formats/gltf/conformance.h"
#include "subfield/formats/gltf/container.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/gltf/images.h"
#include "subfield/formats/gltf/material_writer.h"
#include "subfield/formats/gltf/vertex_streams.h"
#include "subfield/geometry/mesh/connectivity.h"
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

std::vector<CornerTable> values_of(const std::vector<VertexStream>& streams) {
  std::vector<CornerTable> values(streams.size());
  std::transform(streams.begin(), streams.end(), values.begin(),
                 [](const VertexStream& stream) { return stream.values; });
  return values;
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
        streams_(take_vertex_streams(output)),
        numbers_(mesh_.number_corners(values_of(streams_))),
        offset_(offset_of(mesh_.vertices)),
        positions_(in_floats(make_table(NumberType::float64, mesh_.vertices.size(), 3,
                                        [&](std::size_t v, std::size_t c) {
                                          return (mesh_.vertices[v] - offset_)[static_cast<Eigen::Index>(c)];
                                        }),
                             output.rounded)),
        local_(numbers_.corner.size(), -1) {}

  Document build() {
    const std::vector<int> faces = faces_in_order();
    for (auto begin = faces.begin(); begin != faces.end();) {
      const auto end = std::find_if(begin, faces.end(), [&](int f) { return labels_of(f) != labels_of(*begin); });
      if (begin == faces.begin() || node_of(*begin) != node_of(begin[-1])) add_node(*begin);
      Json primitive = primitive_of({begin, end});
      document_.json["meshes"].back()["primitives"].push_back(std::move(primitive));
      begin = end;
    }
    materials_.add_unused();
    return std::move(document_);
  }

 private:
  std::pair<int, int> node_of(int f) const { return {objects_.number(f), groups_.number(f)}; }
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
    const std::string group = groups_.name(groups_.number(f));
    Json node = named(objects_.number(f) >= 0 ? objects_.name(objects_.number(f)) : group);
    node["mesh"] = document_.add("meshes", named(group));
    if (!offset_.isZero(0)) node["translation"] = {offset_[0], offset_[1], offset_[2]};
    const int number = document_.add("nodes", std::move(node));
    document_.json["scenes"][0]["nodes"].push_back(number);
  }

  /// The distinct corners of these faces, ascending; and for each corner, which of those it is.
  std::pair<std::vector<int>, std::vector<int>> corners_and_indices(std::span<const int> faces) {
    std::vector<int> indices;
    std::vector<int> distinct;
    for (const int f : faces) {
      for (const int number : std::span(numbers_.of_corner).subspan(mesh_.first(f), 3)) {
        if (std::exchange(local_[number], 0) < 0) distinct.push_back(number);
        indices.push_back(number);
      }
    }
    std::sort(distinct.begin(), distinct.end());
    for (int i = 0; i < std::ssize(distinct); ++i) local_[distinct[i]] = i;
    for (int& index : indices) index = local_[index];
    for (const int number : distinct) local_[number] = -1;
    return {gathered(numbers_.corner, distinct), indices};
  }

  std::vector<int> rows_at(const CornerTable& values, std::vector<int> corners) const {
    for (int& corner : corners) corner = mesh_.row_at(values, corner);
    return corners;
  }

  /// Sets of UVs and of colours must be numbered without a gap, so only the first can be left out, and only if alone.
  bool can_leave_out(const VertexStream& stream) const {
    const std::string kind = stream.semantic.substr(0, stream.semantic.find('_', 1));
    return std::ranges::count_if(streams_,
                                 [&](const VertexStream& other) { return other.semantic.starts_with(kind); }) == 1;
  }

  Json primitive_of(std::span<const int> faces) {
    auto [corners, indices] = corners_and_indices(faces);
    Json attributes{{"POSITION", document_.add_vertex_table(
                                     gather_rows(positions_, rows_at({Domain::vertex, positions_}, corners)))}};
    for (const VertexStream& stream : streams_) {
      const std::vector<int> rows = rows_at(stream.values, corners);
      const auto is_present = [&](int row) { return stream.present.empty() || stream.present[row]; };
      if (std::none_of(rows.begin(), rows.end(), is_present) && can_leave_out(stream)) continue;
      attributes[stream.semantic] =
          document_.add_vertex_table(gather_rows(stream.values.table, rows), stream.normalized);
    }

    const int material = materials_.add(material_labels_.name(material_labels_.number(faces[0])));
    return {{"attributes", attributes}, {"indices", document_.add_indices(std::move(indices))}, {"material", material}};
  }

  MeshOutput& output_;
  PolygonMesh& mesh_;
  FaceLabels objects_;
  FaceLabels groups_;
  FaceLabels material_labels_;
  Document document_ = Document::empty();
  MaterialWriter materials_;
  std::vector<VertexStream> streams_;
  CornerNumbers numbers_;
  Vec3 offset_;
  Dataset positions_;
  /// Scratch: for each distinct corner, its number in the primitive at hand, or -1.
  std::vector<int> local_;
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
