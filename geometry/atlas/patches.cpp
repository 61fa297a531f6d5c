#include "subfield/geometry/atlas/patches.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/cleaning/clutter.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/pieces.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The mesh itself if no crease lies between two patches.
TriangleMesh cut_between_patches(const TriangleMesh& mesh) {
  if (!mesh.has_creases()) return mesh;
  const std::vector<int> patches = patch_numbers(mesh);
  Buffer<std::uint8_t> borders(mesh.halfedge_count());
  Buffer<std::uint8_t> inner(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    borders[h] = mesh.is_crease(h) && patches[face_of(h)] != patches[face_of(mesh.twin(h))] ? 1 : 0;
    inner[h] = mesh.is_crease(h) && borders[h] == 0 ? 1 : 0;
  }
  const Topology cut = cut_along_creases(mesh.with_features(std::move(borders), {}));
  Buffer<Vec3> positions(cut.vertex_count());
  for (int v = 0; v < cut.vertex_count(); ++v) positions[v] = mesh.corner(cut.outgoing(v));
  return {cut.with_features(std::move(inner), {}), std::move(positions)};
}

double curvature_at(const TriangleMesh& mesh, int v) {
  double defect = 2 * pi;
  mesh.for_each_outgoing(v, [&](int h) { defect -= angle_at(mesh, h); });
  return mesh.on_boundary(v) ? 0 : std::abs(defect);
}

/// Per face, whether its component is curved at a vertex; or, as a very fine one is, by a little at each.
std::vector<bool> is_in_curved_component(const TriangleMesh& mesh) {
  constexpr double most_at_vertex = 1e-4;  // In radians.
  constexpr double most_in_all = 0.05;
  const Components components(mesh);
  std::vector<bool> is_curved(components.count(), false);
  std::vector<double> sums(components.count(), 0.0);
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    const int component = components.of_vertex[v];
    if (is_curved[component]) continue;
    const double curvature = curvature_at(mesh, v);
    sums[component] += curvature;
    is_curved[component] = curvature > most_at_vertex || sums[component] > most_in_all;
  }
  std::vector<bool> of_faces(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) of_faces[f] = is_curved[components.of_face[f]];
  return of_faces;
}

std::optional<PatchSet> patch_set(const TriangleMesh& whole, std::vector<int> faces,
                                  const std::vector<bool>& diagonals) {
  if (faces.empty()) return std::nullopt;
  if (std::ssize(faces) == whole.face_count()) return PatchSet{whole, std::move(faces), diagonals};
  std::vector<bool> own(diagonals.empty() ? 0 : 3 * faces.size());
  for (int h = 0; h < std::ssize(own); ++h) own[h] = diagonals[3 * faces[face_of(h)] + h % 3];
  const TriangleMesh mesh = piece_of(whole, faces).mesh;
  return PatchSet{mesh, std::move(faces), std::move(own)};
}

/// By a low tent over each, whose faces have an area whatever the hole's shape.
void close_small_holes(PatchSet& patches) {
  constexpr double longest_rim = 0.7;  // Over the root of the component's area.
  constexpr double rise = 0.02;        // Of the rim.
  const TriangleMesh& mesh = patches.mesh;
  const std::vector<std::vector<int>> loops = find_pinholes(mesh, longest_rim);
  if (loops.empty()) return;

  Buffer<Vec3> points(mesh.positions().begin(), mesh.positions().end());
  Buffer<Face> faces(mesh.faces().begin(), mesh.faces().end());
  for (const std::vector<int>& loop : loops) {
    double rim = 0;
    Vec3 centre = Vec3::Zero();
    Vec3 normal = Vec3::Zero();
    for (const int h : loop) {
      rim += mesh.edge(h).norm();
      centre += mesh.corner(h) / loop.size();
      normal += mesh.normal(face_of(h));
    }
    for (const int h : loop) faces.push_back({mesh.head(h), mesh.tail(h), static_cast<int>(points.size())});
    points.emplace_back(centre + rise * rim * normal.normalized());
  }
  if (!patches.diagonals.empty()) patches.diagonals.resize(3 * faces.size(), false);
  patches.mesh = with_features({std::move(points), std::move(faces)}, {features_of(mesh).creases});
}

}  // namespace

std::vector<Chart> PatchSet::in_whole_mesh(std::vector<Chart> charts) const {
  const auto is_added = [&](int f) { return f >= std::ssize(faces); };
  std::vector<Chart> own;
  for (Chart& chart : charts) {
    if (std::ranges::none_of(chart.faces, is_added)) {
      own.push_back(std::move(chart));
      continue;
    }
    std::vector<int> kinds(chart.face_count());
    std::ranges::transform(chart.faces, kinds.begin(), is_added);
    for (Chart& part : parts_of(chart, kinds)) {
      if (!is_added(part.faces[0])) own.push_back(std::move(part));
    }
  }
  for (Chart& chart : own) chart.faces = gathered(faces, chart.faces);
  return own;
}

SortedPatches::SortedPatches(const TriangleMesh& mesh, const std::vector<bool>& diagonals) {
  const TriangleMesh cut = cut_between_patches(mesh);
  const std::vector<bool> is_curved = is_in_curved_component(cut);
  is_cut = cut.vertex_count() > mesh.vertex_count();
  developable = patch_set(cut, parallel_filter(cut.face_count(), [&](int f) { return !is_curved[f]; }), diagonals);
  curved = patch_set(cut, parallel_filter(cut.face_count(), [&](int f) -> bool { return is_curved[f]; }), diagonals);
  if (curved) close_small_holes(*curved);
}

}  // namespace subfield
