#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/fields/rosy.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

bool is_crowded(const TriangleMesh& mesh, const std::vector<bool>& aligned, int n, int f) {
  constexpr double tolerated_skew = 15 * one_degree;
  const double between_axes = angle_between_isolines(n);
  const auto is_held = [&](int h) { return aligned[h] && mesh.is_sharp(h); };
  for (int h = 3 * f; h < 3 * f + 3; ++h) {
    if (!is_held(h) || !is_held(prev(h))) continue;
    const double angle = angle_at(mesh, h);
    const bool is_flat = std::min(angle, pi - angle) < between_axes / 2;
    if (is_flat || std::abs(std::remainder(angle, between_axes)) > tolerated_skew) return true;
  }
  return false;
}

}  // namespace

TriangleMesh split_crowded_faces(const TriangleMesh& mesh, const RosyOptions& options) {
  require_degree(options.n);
  if (!mesh.has_features() || mesh.levels() > 0 || options.n <= 2) return mesh;
  const std::vector<bool> aligned = aligned_edges(mesh, options);
  const std::vector<int> crowded =
      parallel_filter(mesh.face_count(), [&](int f) { return is_crowded(mesh, aligned, options.n, f); });
  if (crowded.empty()) return mesh;

  Buffer<Vec3> positions(mesh.positions().begin(), mesh.positions().end());
  Buffer<Face> faces(mesh.faces().begin(), mesh.faces().end());
  for (const int f : crowded) {
    const int centre = static_cast<int>(positions.size());
    const auto [a, b, c] = mesh.faces()[f];
    positions.push_back(mesh.barycentre(f));
    faces[f] = {a, b, centre};
    faces.insert(faces.end(), {{b, c, centre}, {c, a, centre}});
  }
  return with_features(TriangleMesh(std::move(positions), std::move(faces)), features_of(mesh));
}

}  // namespace subfield
