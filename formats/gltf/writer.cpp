#include <algorithm>
#include <numeric>
#include <sstream>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/gltf/materials.h"
#include "subfield/formats/gltf/vertex_streams.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace gltf {
namespace {

/// Far from the origin, single precision would merge a mesh's vertices. Its nodes then carry the offset, in doubles.
Vec3 offset_of(const SharedArray<Vec3>& vertices) {
  constexpr double far = 10;  // Diagonals.
  const Eigen::AlignedBox3d box = bounding_box(vertices);
  const bool are_floats =
      std::all_of(vertices.begin(), vertices.end(), [](const Vec3& v) { return v.cast<float>().cast<double>() == v; });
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
        materials_(builder_, mesh_.attributes, output.lost),
        streams_(take_vertex_streams(output)),
        numbers_(mesh_.number_corners(values_of(streams_))),
        offset_(offset_of(mesh_.vertices)),
        positions_(in_floats(make_table(NumberType::float64, mesh_.vertices.size(), 3,
                                        [&](std::size_t v, std::size_t c) {
                                          return (mesh_.vertices[v] - offset_)[static_cast<Eigen::Index>(c)];
                                        }),
                             output.lost)),
        local_(numbers_.corner.size(), -1) {}

  tinygltf::Model build() {
    const std::vector<int> faces = faces_in_order();
    for (auto begin = faces.begin(); begin != faces.end();) {
      const auto end = std::find_if(begin, faces.end(), [&](int f) { return labels_of(f) != labels_of(*begin); });
      if (begin == faces.begin() || node_of(*begin) != node_of(begin[-1])) add_node(*begin);
      builder_.model.meshes.back().primitives.push_back(primitive_of({begin, end}));
      begin = end;
    }
    materials_.add_unused();
    return std::move(builder_.model);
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
    tinygltf::Model& model = builder_.model;
    model.scenes[0].nodes.push_back(static_cast<int>(model.nodes.size()));
    tinygltf::Node& node = model.nodes.emplace_back();
    node.mesh = static_cast<int>(model.meshes.size());
    model.meshes.emplace_back().name = groups_.name(groups_.number(f));
    node.name = objects_.number(f) >= 0 ? objects_.name(objects_.number(f)) : model.meshes.back().name;
    if (!offset_.isZero(0)) node.translation.assign(offset_.begin(), offset_.end());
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

  int add_positions(const std::vector<int>& corners) {
    const Dataset table = gather_rows(positions_, rows_at({Domain::vertex, positions_}, corners));
    Eigen::AlignedBox3d box;
    for (std::size_t row = 0; row < corners.size(); ++row)
      box.extend(Vec3(entry(table, row, 0), entry(table, row, 1), entry(table, row, 2)));
    const int index = builder_.add_vertex_table(table);
    builder_.model.accessors[index].minValues.assign(box.min().begin(), box.min().end());
    builder_.model.accessors[index].maxValues.assign(box.max().begin(), box.max().end());
    return index;
  }

  /// Sets of UVs and of colours must be numbered without a gap, so only the first can be left out, and only if alone.
  bool can_leave_out(const VertexStream& stream) const {
    const std::string kind = stream.semantic.substr(0, stream.semantic.find('_', 1));
    return std::ranges::count_if(streams_,
                                 [&](const VertexStream& other) { return other.semantic.starts_with(kind); }) == 1;
  }

  tinygltf::Primitive primitive_of(std::span<const int> faces) {
    const auto [corners, indices] = corners_and_indices(faces);
    tinygltf::Primitive primitive;
    primitive.mode = TINYGLTF_MODE_TRIANGLES;
    primitive.indices = builder_.add_indices(indices);
    primitive.attributes["POSITION"] = add_positions(corners);
    for (const VertexStream& stream : streams_) {
      const std::vector<int> rows = rows_at(stream.values, corners);
      const auto is_present = [&](int row) { return stream.present.empty() || stream.present[row]; };
      if (std::none_of(rows.begin(), rows.end(), is_present) && can_leave_out(stream)) continue;
      const int index = primitive.attributes[stream.semantic] =
          builder_.add_vertex_table(gather_rows(stream.values.table, rows));
      builder_.model.accessors[index].normalized = stream.normalized;
    }

    const int material = material_labels_.number(faces[0]);
    if (material < 0) return primitive;
    primitive.material = materials_.add(material_labels_.name(material));
    // A texture needs UVs, even where the file gave it none.
    for (int set = 0; set < materials_.uv_sets_of(primitive.material); ++set) {
      const std::string semantic = fmt::format("TEXCOORD_{}", set);
      if (primitive.attributes.contains(semantic)) continue;
      primitive.attributes[semantic] =
          builder_.add_vertex_table(make_table(NumberType::float32, corners.size(), 2, [](auto, auto) { return 0; }));
    }
    return primitive;
  }

  MeshOutput& output_;
  PolygonMesh& mesh_;
  FaceLabels objects_;
  FaceLabels groups_;
  FaceLabels material_labels_;
  ModelBuilder builder_;
  MaterialWriter materials_;
  std::vector<VertexStream> streams_;
  CornerNumbers numbers_;
  Vec3 offset_;
  Dataset positions_;
  /// Scratch: for each distinct corner, its number in the primitive at hand, or -1.
  std::vector<int> local_;
};

void write_scene(MeshOutput& output, bool binary) {
  const tinygltf::Model model = SceneWriter(output).build();
  std::ostringstream stream;
  tinygltf::TinyGLTF writer;
  writer.SetImageWriter(nullptr, nullptr);  // The images are in the buffer already.
  if (!writer.WriteGltfSceneToStream(&model, stream, !binary, binary) || !stream)
    output.file.fail("tinygltf could not encode it");
  output.file.write(stream.view());
}

}  // namespace
}  // namespace gltf

void write_gltf(MeshOutput& output) { gltf::write_scene(output, false); }
void write_glb(MeshOutput& output) { gltf::write_scene(output, true); }

}  // namespace subfield
