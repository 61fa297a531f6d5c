#include "subfield/geometry/remeshing/decimation.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/splits.h"
#include "subfield/geometry/remeshing/collapse_passes.h"
#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/remeshing/slivers.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// For a shape in one piece. A map on these is found in a small part of the time that it takes to read a scan.
constexpr int usual_faces = 8000;

/// The vertices inside each patch, which is a component or a part of one between creases.
class Patches {
 public:
  explicit Patches(const TriangleMesh& mesh) : of_vertex_(mesh.vertex_count()) {
    const auto is_inside = [&](int v) { return mesh.kind(v) == VertexKind::smooth; };
    DisjointSets joined(mesh.vertex_count());
    for (int h = 0; h < mesh.halfedge_count(); ++h) {
      if (mesh.twin(h) > h && is_inside(mesh.tail(h)) && is_inside(mesh.head(h)))
        joined.unite(mesh.tail(h), mesh.head(h));
    }
    const Eigen::VectorXd areas = vertex_areas(mesh);
    std::vector<int> of_root(mesh.vertex_count(), -1);
    for (int v = 0; v < mesh.vertex_count(); ++v) {
      of_vertex_[v] = -1;
      if (!is_inside(v)) continue;
      int& number = of_root[joined.find(v)];
      if (number < 0) {
        number = static_cast<int>(patches_.size());
        patches_.emplace_back();
      }
      of_vertex_[v] = number;
      patches_[number].area += areas[v];
      patches_[number].faces += 2;
    }
  }

  /// How many faces the small patches need beyond their share, if a face has this area elsewhere.
  double extra_faces(double face_area) const {
    double extra = 0;
    for (const Patch& patch : patches_) extra += std::max(0.0, least_faces(patch) - patch.area / face_area);
    return extra;
  }

  /// Per vertex, the factor on its area that leaves them to its patch.
  std::vector<float> emphasis(double face_area) const {
    std::vector<float> factors(of_vertex_.size(), 1);
    for (std::size_t v = 0; v < factors.size(); ++v) {
      if (of_vertex_[v] < 0) continue;
      const Patch& patch = patches_[of_vertex_[v]];
      factors[v] = static_cast<float>(std::max(1.0, least_faces(patch) * face_area / patch.area));
    }
    return factors;
  }

 private:
  struct Patch {
    double area = 0;
    int faces = 0;
  };

  /// What the singularities of a sphere, or of the cap of a rod, need to spread out. Where patches are many, each gets
  /// only enough to hold them.
  int least_faces(const Patch& patch) const {
    constexpr int ample = 100;
    constexpr int scant = 20;
    return std::min(patch.faces, std::clamp(2 * usual_faces / static_cast<int>(patches_.size()), scant, ample));
  }

  /// -1 on a sharp line.
  Buffer<int> of_vertex_;
  std::vector<Patch> patches_;
};

/// Each handle and each hole needs faces around it, however small it is.
int faces_for_topology(const Topology& mesh) {
  constexpr int per_missing_characteristic = 30;
  const std::int64_t missing = -euler_characteristic(mesh);
  return static_cast<int>(std::clamp<std::int64_t>(per_missing_characteristic * missing, 0, mesh.face_count()));
}

Decimation without_collapses(const TriangleMesh& mesh) {
  std::vector<int> vertices = numbers_below(mesh.vertex_count());
  return {without_levels(mesh), std::move(vertices), {}, {}};
}

CollapseRules rules_for(int faces, double face_area, double diagonal) {
  constexpr double most_height = 0.002;    // Of the diagonal.
  constexpr double negligible_bend = 0.3;  // Of the side of a square with a face's area.
  // Where some vertices cannot go, the others must not make up for them. An even mesh has two faces per vertex.
  constexpr double most_faces_per_vertex = 4;
  return {.faces = faces,
          .most_height = most_height * diagonal,
          .negligible_bend = negligible_bend * std::sqrt(face_area),
          .most_area = most_faces_per_vertex * face_area,
          .keeps_lines_apart = true,
          .takes_slivers_first = true,
          .is_in_morton_order = true};
}

}  // namespace

Decimation decimate(const TriangleMesh& original, const DecimationOptions& options) {
  if (options.faces && *options.faces < 1)
    throw InputError(fmt::format("a mesh cannot be decimated to {} faces", *options.faces));
  if (options.faces ? original.face_count() <= *options.faces : !is_at_least(Density::medium, original))
    return without_collapses(original);

  // A file's order may be any. In this one, neighbours lie close in memory.
  const SortedMesh sorted = in_morton_order(original);
  // Each of these two is mostly serial, so they share the cores.
  const auto start_editing = [&] { return EditableMesh(sorted.mesh, sharp_lines(sorted.mesh)); };
  auto [patches, mesh] = side_by_side([&] { return Patches(sorted.mesh); }, start_editing);
  const std::vector<int> hairlines = hairline_vertices(sorted.mesh);
  int faces = options.faces.value_or(usual_faces + faces_for_topology(original));
  const double face_area = total_area(sorted.mesh) / faces;
  std::vector<float> emphasis = patches.emphasis(face_area);
  for (const int v : hairlines) emphasis[v] = std::numeric_limits<float>::infinity();
  faces += 2 * static_cast<int>(hairlines.size());
  if (!options.faces) faces += static_cast<int>(patches.extra_faces(face_area));

  Buffer<Collapse> collapses;
  collapses.reserve(original.vertex_count());
  std::vector<int> pass_ends;
  const auto record_pass = [&](std::span<const Collapse> pass) {
    for (const Collapse& collapse : pass) collapses.push_back(collapse.renumbered(sorted.vertices));
    pass_ends.push_back(static_cast<int>(collapses.size()));
    if (options.progress) options.progress(static_cast<double>(collapses.size()) / original.vertex_count());
  };
  const double diagonal = bounding_box(original.positions()).diagonal().norm();
  const std::vector<int> remaining =
      collapse_in_passes(mesh, rules_for(faces, face_area, diagonal), emphasis, record_pass);
  if (collapses.empty()) return without_collapses(original);

  return {mesh.to_mesh(), gathered(sorted.vertices, remaining), std::move(collapses), std::move(pass_ends)};
}

}  // namespace subfield
