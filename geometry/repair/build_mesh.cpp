#include <algorithm>
#include <numeric>
#include <optional>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/repair/stitch.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::vector<int> iota(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

void check_soup(const PolygonSoup& soup) {
  constexpr double widest_scale = 1e30;  // Eighth powers of lengths must stay in range.
  if (soup.polygon_count() == 0) throw InputError("it has no faces");
  for (const int v : soup.corners) {
    if (v < 0 || v >= std::ssize(soup.vertices)) {
      throw InputError(fmt::format("a face uses vertex {}, but there are {}", v, soup.vertices.size()));
    }
  }
  double size = 0;
  for (int v = 0; v < std::ssize(soup.vertices); ++v) {
    if (!soup.vertices[v].allFinite()) throw InputError(fmt::format("vertex {} is not finite", v));
    size = std::max(size, soup.vertices[v].cwiseAbs().maxCoeff());
  }
  if (size > widest_scale || (size > 0 && size < 1 / widest_scale)) {
    throw InputError(fmt::format("its coordinates reach {:g}; scale the mesh to between 1e-30 and 1e30", size));
  }
}

class MeshBuilder {
 public:
  MeshBuilder(const PolygonSoup& polygons, const BuildOptions& options) : polygons_(polygons), repair_(options.repair) {
    soup_.file_points = polygons.vertices;
    soup_.point_source = soup_.merged_into = iota(static_cast<int>(polygons.vertices.size()));
  }

  BuiltMesh build() {
    constexpr int max_rounds = 8;
    triangulate();
    drop_unused_points();
    std::optional<TriangleMesh> mesh = try_mesh();
    if (!mesh || has_coincident_border(*mesh)) {
      drop_duplicate_faces();
      stitch();
      mesh.reset();
    }
    for (int round = 0; !mesh || first_zero_area(*mesh) >= 0; ++round) {
      if (round == max_rounds) throw InputError("its faces could not be repaired into a manifold surface");
      if (mesh) {
        count(counts_.degenerate_faces, 0, [&] { return fmt::format("face {} has no area", first_zero_area(*mesh)); });
        counts_.degenerate_faces += remove_zero_area_faces(soup_);
      } else {
        make_manifold();
      }
      drop_unused_points();
      mesh = try_mesh();
    }
    return {*mesh, source_map(), counts_};
  }

 private:
  /// Counts a repair, or refuses it.
  template <class Describe>
  void count(int& counter, int amount, const Describe& describe) const {
    if (!repair_) throw InputError(fmt::format("{} (numbers count from 0), and repair is off", describe()));
    counter += amount;
  }

  void triangulate() {
    std::vector<int> corners;
    soup_.faces.reserve(polygons_.polygon_count());
    soup_.face_source.reserve(polygons_.polygon_count());
    for (int i = 0; i < polygons_.polygon_count(); ++i) {
      const std::span<const int> given = polygons_.polygon(i);
      if (given.size() == 3 && given[0] != given[1] && given[1] != given[2] && given[2] != given[0]) {
        soup_.faces.push_back({given[0], given[1], given[2]});
        soup_.face_source.push_back(i);
        continue;
      }
      corners.assign(given.begin(), given.end());
      if (corners.size() > 3)
        count(counts_.triangulated_polygons, 1,
              [&] { return fmt::format("face {} has {} corners", i, corners.size()); });
      corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
      if (corners.size() > 1 && corners.back() == corners.front()) corners.pop_back();
      if (corners.size() < 3)
        count(counts_.degenerate_faces, 1, [&] { return fmt::format("face {} repeats a vertex", i); });
      if (corners.size() == 3) soup_.faces.push_back({corners[0], corners[1], corners[2]});
      if (corners.size() > 3) triangulate_polygon(polygons_.vertices, corners, soup_.faces);
      soup_.face_source.resize(soup_.faces.size(), i);
    }
  }

  void drop_unused_points() {
    std::vector<int> number(soup_.point_source.size(), -1);
    for (const Face& face : soup_.faces) {
      for (const int p : face) number[p] = 0;
    }
    int kept = 0;
    for (int p = 0; p < std::ssize(number); ++p) {
      const int source = soup_.point_source[p];
      if (number[p] >= 0) {
        soup_.point_source[number[p] = kept++] = source;
      } else if (soup_.merged_into[source] == source) {
        count(counts_.unused_vertices, 1, [&] { return fmt::format("vertex {} is unused", source); });
      }
    }
    soup_.point_source.resize(kept);
    for (Face& face : soup_.faces) {
      for (int& p : face) p = number[p];
    }
  }

  void drop_duplicate_faces() {
    std::vector<std::pair<Face, int>> sorted;
    for (int f = 0; f < std::ssize(soup_.faces); ++f) {
      sorted.emplace_back(soup_.faces[f], f);
      std::sort(sorted.back().first.begin(), sorted.back().first.end());
    }
    std::sort(sorted.begin(), sorted.end());
    std::vector<bool> dropped(sorted.size(), false);
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      const auto [a, b, c] = sorted[i].first;
      const bool degenerate = a == b || b == c;
      if (!degenerate && (i == 0 || sorted[i - 1].first != sorted[i].first)) continue;
      dropped[sorted[i].second] = true;
      ++(degenerate ? counts_.degenerate_faces : counts_.duplicate_faces);
    }
    soup_.drop_faces([&](int f) { return dropped[f]; });
  }

  void stitch() {
    for (const std::pair<int, int>& pair : stitch_borders(soup_)) {
      count(counts_.stitched_vertices, 1,
            [&] { return fmt::format("vertices {} and {} coincide on an open border", pair.first, pair.second); });
    }
  }

  void make_manifold() {
    drop_duplicate_faces();
    for_each_edge(soup_, [&](std::span<const SoupEdge> run) { counts_.nonmanifold_edges += int{run.size() > 2}; });
    const std::size_t points = soup_.point_source.size();
    counts_.reoriented_faces += orient_and_split(soup_);
    counts_.split_vertices += static_cast<int>(soup_.point_source.size() - points);
  }

  std::optional<TriangleMesh> try_mesh() {
    if (soup_.faces.empty()) throw InputError("none of its faces has any area");
    Buffer<Vec3> positions(soup_.point_source.size());
    for (int p = 0; p < std::ssize(positions); ++p) positions[p] = soup_.point(p);
    try {
      return TriangleMesh(std::move(positions), soup_.faces);
    } catch (const InputError& defect) {
      count(counts_.split_vertices, 0, [&] { return defect.what(); });
      return std::nullopt;
    }
  }

  bool has_coincident_border(const TriangleMesh& mesh) const {
    std::vector<int> border = parallel_filter(mesh.vertex_count(), [&](int v) { return mesh.on_boundary(v); });
    return !border.empty() && coincident_points(soup_, std::move(border)) != iota(mesh.vertex_count());
  }

  static int first_zero_area(const TriangleMesh& mesh) {
    const std::vector<int> flat = parallel_filter(mesh.face_count(), [&](int f) {
      return has_zero_area(mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2));
    });
    return flat.empty() ? -1 : flat[0];
  }

  SourceMap source_map() const {
    SourceMap map{soup_.point_source, soup_.face_source, std::vector(polygons_.vertices.size(), -1),
                  std::vector(polygons_.polygon_count(), -1)};
    for (int v = static_cast<int>(map.vertices.size()) - 1; v >= 0; --v) map.vertex_to_mesh[map.vertices[v]] = v;
    for (int f = static_cast<int>(map.faces.size()) - 1; f >= 0; --f) map.face_to_mesh[map.faces[f]] = f;
    for (int v = 0; v < std::ssize(map.vertex_to_mesh); ++v) {
      int kept = v;
      for (std::size_t hops = 0;
           map.vertex_to_mesh[kept] < 0 && soup_.merged_into[kept] != kept && hops < map.vertex_to_mesh.size();
           ++hops) {
        kept = soup_.merged_into[kept];
      }
      map.vertex_to_mesh[v] = map.vertex_to_mesh[kept];
    }
    return map;
  }

  const PolygonSoup& polygons_;
  bool repair_;
  TriangleSoup soup_;
  RepairCounts counts_;
};

}  // namespace

SourceMap SourceMap::identity(int vertex_count, int face_count) {
  return {iota(vertex_count), iota(face_count), iota(vertex_count), iota(face_count)};
}

bool has_zero_area(const Vec3& a, const Vec3& b, const Vec3& c) {
  constexpr double least_aspect = 1e-10;
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  const double longest = std::sqrt(std::max({(b - a).squaredNorm(), (c - b).squaredNorm(), (a - c).squaredNorm()}));
  const double least_area = longest * std::max(least_aspect * longest, rounding * a.cwiseAbs().maxCoeff());
  return (b - a).cross(c - a).squaredNorm() <= least_area * least_area;
}

BuiltMesh build_mesh(const PolygonSoup& soup, const BuildOptions& options) {
  check_soup(soup);
  return MeshBuilder(soup, options).build();
}

}  // namespace subfield
