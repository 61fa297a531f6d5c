#include "subfield/geometry/cleaning/clutter.h"

#include <algorithm>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/pieces.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/remeshing/contacts.h"
#include "subfield/geometry/remeshing/samples.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

std::vector<double> areas_of_components(const TriangleMesh& mesh, const Components& components) {
  std::vector<double> areas(components.count(), 0.0);
  for (int f = 0; f < mesh.face_count(); ++f) areas[components.of_face[f]] += mesh.area(f);
  return areas;
}

/// Point `i` of a sequence that fills the sphere evenly.
Vec3 scattered_direction(int i) {
  const double height = 2 * std::fmod(0.5 + i * std::numbers::sqrt2, 1) - 1;
  const Complex around = std::polar(std::sqrt(1 - height * height), 2 * pi * std::numbers::phi * i);
  return {around.real(), around.imag(), height};
}

/// A mesh as it is seen from outside.
class Outlook {
 public:
  explicit Outlook(const TriangleMesh& mesh) : tree_(mesh), box_(bounding_box(mesh.positions())) {}

  double diagonal() const { return box_.diagonal().norm(); }

  bool shows(const TriangleMesh& component, int rays) const {
    const Samples samples = even_samples(component, running_areas(component), rays);
    for (int i = 0; i < rays; ++i) {
      const Vec3 direction = scattered_direction(i);
      const Vec3 normal = component.normal(samples.faces[i]);
      if (gets_out(samples.points[i], (direction + std::copysign(0.5, direction.dot(normal)) * normal).normalized()))
        return true;
    }
    return false;
  }

  /// Whether the component passes through a face for which `counts` holds.
  bool is_set_into(const TriangleMesh& component, const std::function<bool(int)>& counts) const {
    std::vector<int> faces;
    for (int f = 0; f < component.face_count(); ++f) {
      const Triangle own = triangle_of(component, f);
      faces.clear();
      tree_.faces_in(bounding_box(own), faces);
      if (std::ranges::any_of(faces,
                              [&](int g) { return counts(g) && crossing_of(own, triangle_of(tree_.mesh(), g)); }))
        return true;
    }
    return false;
  }

 private:
  /// The ray goes as far as the nearest face is from it, again and again (Hart, "Sphere Tracing", 1996).
  bool gets_out(Vec3 point, const Vec3& direction) const {
    constexpr int most_steps = 200;
    constexpr double first_step = 2e-5;  // These two are of the diagonal.
    constexpr double touching = 1e-6;
    NearestPoint::Hit hit;
    double step = first_step * diagonal();
    for (int steps = 0; steps < most_steps && step > touching * diagonal(); ++steps) {
      point += step * direction;
      if (!box_.contains(point)) return true;
      hit = tree_.find(point, hit.face);
      step = std::sqrt(hit.squared_distance);
    }
    return false;
  }

  NearestPoint tree_;
  Eigen::AlignedBox3d box_;
};

}  // namespace

std::vector<std::vector<int>> find_pinholes(const TriangleMesh& mesh, double longest_rim) {
  std::vector<SharpLine> loops = sharp_lines(with_features(mesh, {}));
  if (loops.empty()) return {};
  const Components components(mesh);
  const std::vector<double> areas = areas_of_components(mesh, components);
  std::vector<std::vector<int>> pinholes;
  for (SharpLine& loop : loops) {
    const double area = areas[components.of_face[face_of(loop.halfedges.front())]];
    if (length_of(mesh, loop) < longest_rim * std::sqrt(area)) pinholes.push_back(std::move(loop.halfedges));
  }
  return pinholes;
}

std::vector<ComponentKind> kinds_of_components(const TriangleMesh& mesh, const Components& components) {
  constexpr double tiny = 1e-4;  // These two are of the area of the largest.
  constexpr double small = 1e-2;
  constexpr double longest_speck = 0.1;  // Of the diagonal.
  constexpr int least_rays = 32;
  constexpr double rays_for_all = 500;
  std::vector<ComponentKind> kinds(components.count(), ComponentKind::body);
  if (components.count() == 1) return kinds;
  const Outlook outlook(mesh);
  const std::vector<Piece> pieces = pieces_of(mesh);
  const std::vector<double> areas = areas_of_components(mesh, components);
  const double largest = std::ranges::max(areas);
  const double whole = total_area(mesh);
  const auto is_on_large_one = [&](int f) { return areas[components.of_face[f]] >= small * largest; };
  parallel_tasks(components.count(), [&](int c) {
    const TriangleMesh& piece = pieces[c].mesh;
    const bool is_small = areas[c] < small * largest &&
                          bounding_box(piece.positions()).diagonal().norm() < longest_speck * outlook.diagonal();
    if (is_small && (areas[c] < tiny * largest || !outlook.is_set_into(piece, is_on_large_one))) {
      kinds[c] = ComponentKind::speck;
    } else if (!outlook.shows(piece, least_rays + static_cast<int>(rays_for_all * std::sqrt(areas[c] / whole)))) {
      kinds[c] = ComponentKind::hidden;
    }
  });
  return kinds;
}

}  // namespace subfield
