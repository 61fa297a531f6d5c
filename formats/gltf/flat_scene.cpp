#include "subfield/formats/gltf/flat_scene.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "subfield/formats/attributes/codec.h"
#include "subfield/formats/gltf/pose.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/limits.h"

namespace subfield::gltf {
namespace {

int mode_of(const Json& primitive) { return whole_or(part(primitive, "mode"), mode::triangles); }

/// The accessor that has a row for each of its corners.
int corner_accessor(const Json& primitive) {
  return whole_or(part(primitive, "indices"), primitive.at("attributes").at("POSITION"));
}

/// For each mesh, at least 1 for each primitive.
std::vector<double> faces_of_meshes(const Json& root) {
  std::vector<double> faces;
  for (const Json& mesh : part(root, "meshes")) {
    faces.push_back(0);
    for (const Json& primitive : mesh.at("primitives")) {
      const double corners =
          has_triangles(primitive) ? number_or(root.at("accessors").at(corner_accessor(primitive)).at("count"), 0) : 0;
      faces.back() += std::max(1.0, mode_of(primitive) == mode::triangles ? corners / 3 : corners);
    }
  }
  return faces;
}

/// A small file can place a large mesh many times.
void refuse_oversize(const Document& document, const std::vector<Placement>& placements) {
  constexpr double bytes_per_face = 600;
  const std::vector<double> faces_of_mesh = faces_of_meshes(document.json);
  double faces = 0;
  for (const Placement& placement : placements) faces += faces_of_mesh[placement.mesh];
  if (faces > max_faces)
    throw InputError(fmt::format("its scene has {:.0f} faces, and the limit is {}", faces, max_faces));
  require_memory(faces * bytes_per_face, fmt::format("its scene of {:.0f} faces", faces));
}

std::vector<int> read_indices(const Document& document, const Json& primitive, int mesh) {
  const int vertices = vertex_count(document, primitive);
  const int index = corner_accessor(primitive);
  const Accessor source(document, index);
  if (mode_of(primitive) > mode::fan)
    throw InputError(fmt::format("mesh {} has the mode {}, which glTF does not know", mesh, mode_of(primitive)));
  if (mode_of(primitive) == mode::triangles && source.count() % 3 != 0)
    throw InputError(fmt::format("mesh {} has {} corners, which do not make whole triangles", mesh, source.count()));
  std::vector<int> indices(source.count());
  std::iota(indices.begin(), indices.end(), 0);
  if (!primitive.contains("indices")) return indices;
  if (source.width() != 1 || is_real(source.type()) || source.is_normalized())
    throw InputError(fmt::format("accessor {} holds indices, which must be single whole numbers", index));
  for (int i = 0; i < source.count(); ++i) {
    const double v = source.value(i);
    if (v < 0 || v >= vertices)
      throw InputError(fmt::format("accessor {}: face uses vertex {}, but mesh {} has {}, counted from 0", index, v,
                                   mesh, vertices));
    indices[i] = static_cast<int>(v);
  }
  return indices;
}

void add_triangles(PolygonSoup& soup, int primitive_mode, const std::vector<int>& vertices) {
  const auto add_triangle = [&](std::size_t a, std::size_t b, std::size_t c) {
    soup.corners.insert(soup.corners.end(), {vertices[a], vertices[b], vertices[c]});
    soup.close_polygon();
  };
  if (primitive_mode == mode::strip) add_strip(soup, vertices);
  for (std::size_t i = 0; primitive_mode == mode::triangles && i < vertices.size(); i += 3)
    add_triangle(i, i + 1, i + 2);
  for (std::size_t i = 2; primitive_mode == mode::fan && i < vertices.size(); ++i) add_triangle(i - 1, i, 0);
}

/// Adds one placement to a scene.
class PlacementReader {
 public:
  PlacementReader(const Document& document, FlatScene& scene, int number)
      : document_(document),
        scene_(scene),
        number_(number),
        placement_(scene.placements[number]),
        primitives_(document.at("meshes", placement_.mesh).at("primitives")) {}

  void read() {
    std::vector<std::vector<int>> indices(primitives_.size());
    std::map<std::string, std::vector<int>> used_rows;
    for (int p = 0; p < std::ssize(indices); ++p) {
      if (!has_triangles(primitives_[p])) continue;
      indices[p] = read_indices(document_, primitives_[p], placement_.mesh);
      std::vector<int>& rows = used_rows[vertices_key(p)];
      rows.insert(rows.end(), indices[p].begin(), indices[p].end());
    }
    std::map<std::string, int> runs;
    for (int p = 0; p < std::ssize(indices); ++p) {
      if (indices[p].empty()) continue;
      const auto [run, is_new] = runs.try_emplace(vertices_key(p), static_cast<int>(scene_.vertex_runs.size()));
      if (is_new) add_vertices(p, std::move(used_rows.at(run->first)));
      add_faces(p, run->second, std::move(indices[p]));
    }
  }

 private:
  /// Primitives with equal keys have their vertices in common.
  std::string vertices_key(int p) const {
    return primitives_[p].at("attributes").dump() + part(primitives_[p], "targets").dump();
  }

  /// Those that no face uses are added too, so that the file's numbering holds, unless they are most.
  void add_vertices(int p, std::vector<int> used) {
    const MorphedValues positions(document_, placement_, primitives_[p], "POSITION");
    const Pose pose(document_, placement_, primitives_[p]);
    sort_unique(used);
    const int count = positions.base().count();
    std::vector<int> rows(2 * std::ssize(used) >= count ? count : 0);
    std::iota(rows.begin(), rows.end(), 0);
    if (rows.empty()) rows = used;

    const int first = static_cast<int>(scene_.soup.vertices.size());
    auto next_used = used.begin();
    for (const int row : rows) {
      const Eigen::Affine3d transform = pose.transform_of(row);
      const Vec3 position = positions.vector(row);
      const Vec3& placed = scene_.soup.vertices.emplace_back(transform * position);
      if (next_used == used.end() || *next_used != row) continue;
      ++next_used;
      if (!placed.allFinite())
        throw InputError(
            fmt::format("vertex {} of mesh {} has a coordinate that is not a finite number", row, placement_.mesh));
      const double stretch = std::sqrt(transform.linear().colwise().squaredNorm().maxCoeff());
      scene_.float_magnitude = std::max(scene_.float_magnitude, stretch * position.cwiseAbs().maxCoeff());
    }
    scene_.vertex_runs.push_back({number_, p, first, std::move(rows)});
  }

  void add_faces(int p, int vertex_run, std::vector<int> indices) {
    const FlatScene::VertexRun& run = scene_.vertex_runs[vertex_run];
    const bool is_mirrored =
        Pose(document_, placement_, primitives_[p]).transform_of(indices[0]).linear().determinant() < 0;
    const bool has_all_rows = run.rows.back() + 1 == std::ssize(run.rows);
    for (int& index : indices)
      index = run.first +
              (has_all_rows ? index : static_cast<int>(std::ranges::lower_bound(run.rows, index) - run.rows.begin()));
    PolygonSoup& soup = scene_.soup;
    const int first = soup.polygon_count();
    add_triangles(soup, mode_of(primitives_[p]), indices);
    for (int f = first; is_mirrored && f < soup.polygon_count(); ++f)
      std::swap(soup.corners[3 * f + 1], soup.corners[3 * f + 2]);
    scene_.face_runs.push_back({vertex_run, p, first, soup.polygon_count(), is_mirrored});
  }

  const Document& document_;
  FlatScene& scene_;
  int number_;
  const Placement& placement_;
  const Json& primitives_;
};

}  // namespace

FlatScene::FlatScene(const Document& document) : placements(placements_of(document)) {
  refuse_oversize(document, placements);
  for (int i = 0; i < std::ssize(placements); ++i) PlacementReader(document, *this, i).read();
}

bool has_triangles(const Json& primitive) {
  return mode_of(primitive) >= mode::triangles && primitive.at("attributes").contains("POSITION");
}

double count_placed_faces(const Json& root) {
  const std::vector<double> faces_of_mesh = faces_of_meshes(root);
  double placed = 0;
  for (const Json& node : part(root, "nodes")) {
    if (node.contains("mesh")) placed += instance_count(root, node) * faces_of_mesh[node.at("mesh")];
  }
  return placed > 0 ? placed : std::accumulate(faces_of_mesh.begin(), faces_of_mesh.end(), 0.0);
}

}  // namespace subfield::gltf
