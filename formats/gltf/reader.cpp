#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "subfield/formats/attributes/labels.h"
#include "subfield/formats/gltf/gltf.h"
#include "subfield/formats/gltf/materials.h"
#include "subfield/formats/gltf/placement.h"
#include "subfield/formats/gltf/vertex_columns.h"
#include "subfield/formats/io/text.h"
#include "subfield/formats/io/within.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield {
namespace gltf {
namespace {

using Attributes = std::map<std::string, int>;

bool has_triangles(const tinygltf::Primitive& primitive) {
  return primitive.mode >= TINYGLTF_MODE_TRIANGLES && primitive.attributes.contains("POSITION");
}

std::string place_of(const Placement& placement) { return fmt::format("mesh {}", placement.mesh); }

class SceneReader {
 public:
  SceneReader(const Document& document, SideFiles& side_files, ParsedMesh& mesh)
      : document_(document),
        mesh_(mesh),
        soup_(mesh.soup),
        material_names_(read_materials(document, side_files, mesh)) {}

  void read() {
    const std::vector<Placement> placements = placements_of(document_, mesh_.unread);
    refuse_oversize(placements);
    for (const Placement& placement : placements) {
      start_labels(placement, placements.size() > 1);
      read_mesh(placement);
    }
    columns_.add_to(mesh_);
    materials_.add_to(mesh_.attributes, "material", soup_.polygon_count());
    groups_.add_to(mesh_.attributes, "group", soup_.polygon_count());
    objects_.add_to(mesh_.attributes, "object", soup_.polygon_count());
    mesh_.traits.repeats_vertices = true;
  }

 private:
  /// The vertices that some primitives have in common: their rows in the accessors, and where they start in the soup.
  struct VertexSet {
    std::vector<int> rows;
    int first = 0;
    bool has_all_rows = false;

    int vertex_of(int row) const {
      return first +
             (has_all_rows ? row : static_cast<int>(std::lower_bound(rows.begin(), rows.end(), row) - rows.begin()));
    }
  };

  const Accessor& accessor(int index, const std::string& user) {
    if (!accessors_.contains(index)) accessors_.emplace(index, Accessor(document_, index, user));
    return accessors_.at(index);
  }

  const Accessor& index_source(const tinygltf::Primitive& primitive, const std::string& user) {
    return accessor(primitive.indices >= 0 ? primitive.indices : primitive.attributes.at("POSITION"), user);
  }

  /// A small file can place a large mesh many times.
  void refuse_oversize(const std::vector<Placement>& placements) {
    constexpr double bytes_per_face = 600;
    std::map<int, double> faces_of_mesh;
    double faces = 0;
    for (const Placement& placement : placements) {
      const auto [entry, is_new] = faces_of_mesh.try_emplace(placement.mesh, 0);
      for (std::size_t i = 0; is_new && i < document_.model.meshes[placement.mesh].primitives.size(); ++i) {
        const tinygltf::Primitive& primitive = document_.model.meshes[placement.mesh].primitives[i];
        const double corners = has_triangles(primitive) ? index_source(primitive, place_of(placement)).count() : 0;
        entry->second += std::max(1.0, primitive.mode == TINYGLTF_MODE_TRIANGLES ? corners / 3 : corners);
      }
      faces += entry->second;
    }
    if (faces > max_faces)
      throw InputError(fmt::format("its scene has {:.0f} faces, and the limit is {}", faces, max_faces));
    require_memory(faces * bytes_per_face, fmt::format("its scene of {:.0f} faces", faces));
  }

  /// A mesh's name is the group, and its node's name the object, if that is another.
  void start_labels(const Placement& placement, bool is_one_of_several) {
    std::string group = document_.model.meshes[placement.mesh].name;
    if (group.empty()) group = placement.node_name;
    if (group.empty() && is_one_of_several) group = fmt::format("mesh_{}", placement.mesh);
    groups_.start(soup_.polygon_count(), group);
    objects_.start(soup_.polygon_count(), placement.node_name == group ? "" : placement.node_name);
  }

  std::vector<int> read_indices(const tinygltf::Primitive& primitive, const std::string& user) {
    const int vertices = accessor(primitive.attributes.at("POSITION"), user).count();
    const Accessor& source = index_source(primitive, user);
    std::vector<int> indices(source.count());
    std::iota(indices.begin(), indices.end(), 0);
    if (primitive.indices >= 0 && (source.width() != 1 || is_real(source.type()) || source.is_normalized()))
      throw InputError(fmt::format("accessor {} holds indices, which must be single whole numbers", primitive.indices));
    for (int i = 0; primitive.indices >= 0 && i < source.count(); ++i) {
      const double v = source.value(i);
      if (v < 0 || v >= vertices)
        throw InputError(fmt::format("accessor {}: face uses vertex {}, but {} has {}, counted from 0",
                                     primitive.indices, v, user, vertices));
      indices[i] = static_cast<int>(v);
    }
    if (primitive.mode > TINYGLTF_MODE_TRIANGLE_FAN)
      throw InputError(fmt::format("{} has the mode {}, which glTF does not know", user, primitive.mode));
    if (primitive.mode == TINYGLTF_MODE_TRIANGLES && indices.size() % 3 != 0)
      throw InputError(fmt::format("{} has {} corners, which do not make whole triangles", user, indices.size()));
    return indices;
  }

  /// `set.rows` has those that faces use. Others are added too, so that the file's numbering holds, unless they are
  /// most.
  void add_vertices(const Attributes& attributes, VertexSet& set, const Placement& placement) {
    const std::string user = place_of(placement);
    const Accessor& positions = accessor(attributes.at("POSITION"), user);
    if (positions.width() != 3)
      throw InputError(fmt::format("the positions of {} have {} coordinates, not 3", user, positions.width()));
    const auto position = [&](int row) {
      return Vec3(positions.value(row, 0), positions.value(row, 1), positions.value(row, 2));
    };
    sort_unique(set.rows);
    const double stretch = placement.transform.linear().colwise().norm().maxCoeff();
    for (const int row : set.rows) {
      if (!(placement.transform * position(row)).allFinite())
        throw InputError(fmt::format("vertex {} of {} has a coordinate that is not a finite number", row, user));
      mesh_.traits.float_magnitude =
          std::max(mesh_.traits.float_magnitude, stretch * position(row).cwiseAbs().maxCoeff());
    }
    set.has_all_rows = 2 * std::ssize(set.rows) >= positions.count();
    if (set.has_all_rows) {
      set.rows.resize(positions.count());
      std::iota(set.rows.begin(), set.rows.end(), 0);
    }

    set.first = static_cast<int>(soup_.vertices.size());
    for (const int row : set.rows) soup_.vertices.push_back(placement.transform * position(row));
    for (const auto& [semantic, index] : attributes) {
      if (semantic == "POSITION") continue;
      const Accessor& values = accessor(index, user);
      if (values.count() != positions.count())
        throw InputError(fmt::format("{} has {} positions, but {} rows of {}", user, positions.count(), values.count(),
                                     printable(semantic)));
      if (!columns_.add(semantic, values, set.rows, set.first, placement.transform.linear()))
        mesh_.unread.add(fmt::format("the attribute {}", printable(semantic.substr(0, 80))));
    }
  }

  void add_faces(int mode, const std::vector<int>& vertices, bool is_mirrored) {
    const std::size_t first = soup_.corners.size();
    const auto add_triangle = [&](std::size_t a, std::size_t b, std::size_t c) {
      soup_.corners.insert(soup_.corners.end(), {vertices[a], vertices[b], vertices[c]});
      soup_.close_polygon();
    };
    if (mode == TINYGLTF_MODE_TRIANGLE_STRIP) add_strip(soup_, vertices);
    for (std::size_t i = 0; mode == TINYGLTF_MODE_TRIANGLES && i < vertices.size(); i += 3)
      add_triangle(i, i + 1, i + 2);
    for (std::size_t i = 2; mode == TINYGLTF_MODE_TRIANGLE_FAN && i < vertices.size(); ++i) add_triangle(i - 1, i, 0);
    // A mirror turns a solid inside out, unless its faces are turned too.
    for (std::size_t i = first; is_mirrored && i < soup_.corners.size(); i += 3)
      std::swap(soup_.corners[i + 1], soup_.corners[i + 2]);
  }

  void read_mesh(const Placement& placement) {
    const std::string user = place_of(placement);
    std::vector<std::pair<const tinygltf::Primitive*, std::vector<int>>> primitives;
    std::map<Attributes, VertexSet> sets;
    for (const tinygltf::Primitive& primitive : document_.model.meshes[placement.mesh].primitives) {
      if (!primitive.targets.empty()) mesh_.unread.add("the morph targets");
      if (!has_triangles(primitive)) {
        mesh_.unread.add(primitive.mode < TINYGLTF_MODE_TRIANGLES ? "the points and lines"
                                                                  : "the primitives without positions");
        continue;
      }
      const std::vector<int>& indices = primitives.emplace_back(&primitive, read_indices(primitive, user)).second;
      std::vector<int>& rows = sets[primitive.attributes].rows;
      rows.insert(rows.end(), indices.begin(), indices.end());
    }

    std::set<Attributes> added;
    for (auto& [primitive, indices] : primitives) {
      VertexSet& set = sets.at(primitive->attributes);
      if (indices.empty()) continue;
      if (added.insert(primitive->attributes).second) add_vertices(primitive->attributes, set, placement);
      for (int& index : indices) index = set.vertex_of(index);
      materials_.start(
          soup_.polygon_count(),
          primitive->material < 0 ? "" : document_.at(material_names_, primitive->material, "material", user));
      add_faces(primitive->mode, indices, placement.transform.linear().determinant() < 0);
    }
  }

  const Document& document_;
  ParsedMesh& mesh_;
  PolygonSoup& soup_;
  std::vector<std::string> material_names_;
  std::map<int, Accessor> accessors_;
  VertexColumns columns_;
  LabelRuns materials_;
  LabelRuns groups_;
  LabelRuns objects_;
};

}  // namespace
}  // namespace gltf

ParsedMesh parse_gltf(const std::string& name, std::string bytes) {
  ParsedMesh mesh;
  SideFiles side_files(name);
  within(name,
         [&] { gltf::SceneReader(gltf::load_document(std::move(bytes), side_files, mesh), side_files, mesh).read(); });
  if (std::string failures = side_files.describe_failures(); !failures.empty()) mesh.notes.push_back(failures);
  return mesh;
}

double gltf_face_count(std::string bytes) { return gltf::count_placed_faces(std::move(bytes)); }

std::vector<Path> gltf_side_files(const std::string& name, std::string bytes) {
  SideFiles side_files(name);
  gltf::find_side_files(std::move(bytes), side_files);
  return side_files.found();
}

}  // namespace subfield
