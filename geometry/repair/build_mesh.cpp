#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/repair/diagonals.h"
#include "subfield/geometry/repair/double_faces.h"
#include "subfield/geometry/repair/orientation.h"
#include "subfield/geometry/repair/repair.h"
#include "subfield/geometry/repair/repair_cgal.h"
#include "subfield/geometry/repair/stitch.h"
#include "subfield/geometry/repair/weld.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

/// Vertices that no face uses may hold anything.
void check_soup(const PolygonSoup& soup) {
  constexpr double widest_scale = 1e30;  // Eighth powers of lengths must stay in range.
  if (soup.polygon_count() == 0) throw InputError("it has no faces");
  std::vector<bool> used(soup.vertices.size(), false);
  for (const int v : soup.corners) {
    if (v < 0 || v >= std::ssize(soup.vertices)) {
      throw InputError(fmt::format("a face uses vertex {}, but there are {}", v, soup.vertices.size()));
    }
    used[v] = true;
  }
  double size = 0;
  for (int v = 0; v < std::ssize(soup.vertices); ++v) {
    if (!used[v]) continue;
    if (!soup.vertices[v].allFinite()) throw InputError(fmt::format("vertex {} is not finite", v));
    size = std::max(size, soup.vertices[v].cwiseAbs().maxCoeff());
  }
  if (size > widest_scale || (size > 0 && size < 1 / widest_scale)) {
    throw InputError(fmt::format("its coordinates reach {:g}; scale the mesh to between 1e-30 and 1e30", size));
  }
}

int first_zero_area(const TriangleMesh& mesh) {
  const std::vector<int> flat = parallel_filter(mesh.face_count(), [&](int f) {
    prefetch_corners(mesh, f);
    return has_zero_area(mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2));
  });
  return flat.empty() ? -1 : flat[0];
}

/// Whether two faces on an edge lie on each other, as on the rim of a double-sided sheet.
bool has_flat_fold(const TriangleMesh& mesh) {
  const Buffer<Vec3> normals = area_vectors(mesh);
  const auto is_folded = [&](int h) {
    prefetch_neighbour(mesh, h, normals.data());
    return mesh.twin(h) > h && is_within_angle(normals[face_of(h)], -normals[face_of(mesh.twin(h))], flat_fold);
  };
  return !parallel_filter(mesh.halfedge_count(), is_folded).empty();
}

/// Whether a face has one polygon on two of its sides, as on a twisted quad that is given twice.
bool has_wrapped_face(const TriangleMesh& mesh, const std::vector<int>& polygon_of) {
  const auto across = [&](int h) { return mesh.twin(h) < 0 ? -1 : polygon_of[face_of(mesh.twin(h))]; };
  const auto is_wrapped = [&](int h) {
    return across(h) >= 0 && across(h) != polygon_of[face_of(h)] && across(h) == across(next(h));
  };
  return !parallel_filter(mesh.halfedge_count(), is_wrapped).empty();
}

/// Takes a soup through the repairs that it needs. Each step leaves `mesh_` as the soup's mesh, or empty if that is not
/// known to be a manifold.
class MeshBuilder {
 public:
  MeshBuilder(const PolygonSoup& polygons, const BuildOptions& options) : polygons_(polygons), options_(options) {
    soup_.file_points = polygons.vertices;
    soup_.point_source = soup_.merged_into = numbers_below(static_cast<int>(polygons.vertices.size()));
  }

  BuiltMesh build(const SoupTraits& traits) {
    soup_.float_magnitude = traits.float_magnitude;
    triangulate();
    if (traits.repeats_vertices) join_copies();
    if (!try_mesh()) {
      avoid_shared_diagonals(soup_);
      drop_doubles();  // They would hide the borders that they lie on.
    }
    stitch();
    weld();
    make_manifold();
    if (const std::vector<int> open = border(); !open.empty()) {
      if (!limits_) limits_ = weld_limits(soup_, open, options_.weld);
      counts_.near_misses = near_misses(soup_, open, *limits_);
    }
    SourceMap source;
    run_beside([&] { check_as_surface_mesh(*mesh_); }, [&] { source = source_map(); });
    return {*mesh_, std::move(source), counts_};
  }

 private:
  /// Counts a repair, or refuses it.
  template <class Describe>
  void count(int& counter, std::size_t amount, const Describe& describe) const {
    if (!options_.repair) throw InputError(fmt::format("{} (numbers count from 0), and repair is off", describe()));
    counter += static_cast<int>(amount);
  }

  void triangulate() {
    std::vector<int> corners;
    soup_.faces.reserve(polygons_.polygon_count());
    soup_.face_source.reserve(polygons_.polygon_count());
    for (int i = 0; i < polygons_.polygon_count(); ++i) {
      const std::span<const int> given = polygons_.polygon(i);
      if (given.size() == 3 && !repeats_a_point({given[0], given[1], given[2]})) {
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
    tidy();
  }

  /// After any change: drops the faces that have collapsed, and the points that are left over.
  void tidy() {
    mesh_.reset();
    counts_.degenerate_faces += soup_.drop_faces([&](int f) { return repeats_a_point(soup_.faces[f]); });
    if (soup_.faces.empty()) throw InputError("none of its faces has any area");
    std::vector<int> number(soup_.point_count(), -1);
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
    if (kept == soup_.point_count()) return;
    soup_.point_source.resize(kept);
    for (Face& face : soup_.faces) {
      for (int& p : face) p = number[p];
    }
  }

  bool try_mesh() {
    if (mesh_) return true;
    Buffer<Vec3> positions(soup_.point_count());
    for (int p = 0; p < soup_.point_count(); ++p) positions[p] = soup_.point(p);
    try {
      mesh_.emplace(std::move(positions), soup_.faces);
    } catch (const InputError& defect) {
      count(counts_.split_vertices, 0, [&] { return defect.what(); });
    }
    return mesh_.has_value();
  }

  std::vector<int> border() const {
    if (!mesh_) return SoupEdges(soup_).border();
    return parallel_filter(mesh_->halfedge_count(), [&](int h) { return mesh_->twin(h) < 0; });
  }

  void join_copies() {
    counts_.joined_vertices = static_cast<int>(stitch_borders(soup_, border()).size());
    tidy();
  }

  void count_merges(int& counter, const std::vector<std::pair<int, int>>& merged, const char* how) {
    if (merged.empty()) return;
    count(counter, merged.size(), [&] {
      return fmt::format("vertices {} and {} {} on an open border", soup_.point_source[merged[0].first],
                         soup_.point_source[merged[0].second], how);
    });
    tidy();
  }

  void stitch() {
    if (const std::vector<int> open = border(); !open.empty())
      count_merges(counts_.stitched_vertices, stitch_borders(soup_, open), "coincide");
  }

  /// Splitting at T-junctions leaves cracks to weld, and welding can bring more points onto an edge.
  void weld() {
    constexpr int max_rounds = 6;
    std::vector<int> open = border();
    if (open.empty()) return;
    limits_ = weld_limits(soup_, open, options_.weld);
    counts_.weld = limits_->widest;
    for (int round = 0; round < max_rounds && limits_->widest > 0 && !open.empty(); ++round) {
      const int welded_before = counts_.welded_vertices;
      count_merges(counts_.welded_vertices, weld_cracks(soup_, find_cracks(soup_, open, *limits_)), "nearly meet");
      if (counts_.welded_vertices > welded_before) open = border();

      const std::vector<TJunction> junctions = find_t_junctions(soup_, open, *limits_);
      if (junctions.empty()) return;
      count(counts_.t_junctions, junctions.size(), [&] {
        return fmt::format("vertex {} lies on an open edge of face {}, in a T-junction",
                           soup_.point_source[junctions[0].point], soup_.face_source[face_of(junctions[0].halfedge)]);
      });
      split_at_t_junctions(soup_, junctions);
      tidy();
      stitch();
      open = border();
    }
  }

  void drop_doubles() {
    const std::vector<int> dropped = drop_double_faces(soup_);
    if (dropped.empty()) return;
    count(counts_.duplicate_faces, dropped.size(),
          [&] { return fmt::format("face {} lies on the back of other faces", dropped[0]); });
    tidy();
  }

  void glue_anew() {
    const SoupEdges edges(soup_);
    for (int e = 0; e < edges.count(); ++e) counts_.nonmanifold_edges += int{edges.halfedges(e).size() > 2};
    const int points = soup_.point_count();
    Gluing gluing = glue_faces(soup_, edges);
    counts_.reoriented_faces += orient_faces(soup_, gluing);
    split_fans(soup_, std::move(gluing));
    counts_.split_vertices += soup_.point_count() - points;
  }

  /// Each of these repairs can leave work for the others.
  void make_manifold() {
    constexpr int max_rounds = 12;
    const bool has_polygons = counts_.triangulated_polygons > 0;
    if (!try_mesh() || has_flat_fold(*mesh_) || (has_polygons && has_wrapped_face(*mesh_, soup_.face_source)))
      drop_doubles();
    for (int round = 0; !try_mesh() || first_zero_area(*mesh_) >= 0; ++round) {
      if (round == max_rounds) throw InputError("its faces could not be repaired into a manifold surface");
      if (mesh_) {
        count(counts_.degenerate_faces, 0, [&] { return fmt::format("face {} has no area", first_zero_area(*mesh_)); });
        counts_.degenerate_faces += remove_zero_area_faces(soup_, *mesh_);
        tidy();
      } else {
        if (round > 0) {  // Walls that could not be parted now have all their points in common.
          counts_.duplicate_faces += drop_repeated_faces(soup_);
          tidy();
        }
        glue_anew();
      }
    }
  }

  SourceMap source_map() const {
    SourceMap map =
        SourceMap::of_kept(soup_.point_source, soup_.face_source, polygons_.vertices.size(), polygons_.polygon_count());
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
  const BuildOptions& options_;
  TriangleSoup soup_;
  std::optional<TriangleMesh> mesh_;
  std::optional<GapLimits> limits_;
  RepairCounts counts_;
};

}  // namespace

BuiltMesh repair_soup(const PolygonSoup& soup, const BuildOptions& options, const SoupTraits& traits) {
  if (!(options.weld.value_or(0) >= 0)) throw InputError(fmt::format("weld must be 0 or more, not {}", *options.weld));
  check_soup(soup);
  return MeshBuilder(soup, options).build(traits);
}

BuiltMesh build_mesh(const PolygonSoup& soup, const BuildOptions& options) { return repair_soup(soup, options); }

}  // namespace subfield
