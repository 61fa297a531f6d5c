#include "subfield/geometry/transfer/anchors.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/quad_junctions.h"
#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

Vec3 centre_of_quad(const QuadMesh& quads, int q) {
  const std::array<Vec3, 4> corners = corners_of(quads.faces[q], quads.vertices);
  return (corners[0] + corners[1] + corners[2] + corners[3]) / 4;
}

Vec3 normal_of_quad(const QuadMesh& quads, int q) {
  return QuadShape(corners_of(quads.faces[q], quads.vertices)).normal;
}

}  // namespace

QuadAnchors::QuadAnchors(const QuadMesh& quads, const TriangleMesh& source)
    : quads_(quads), nearest_(source), of_vertices_(quads.vertices.size()), of_quads_(quads.faces.size()) {
  const int quad_count = static_cast<int>(quads.faces.size());
  std::vector<Vec3> normals(quads.vertices.size(), Vec3::Zero());
  for (int q = 0; q < quad_count; ++q) {
    for (const int v : quads.faces[q]) normals[v] += normal_of_quad(quads, q);
  }
  parallel_blocks(static_cast<int>(normals.size()), default_block, [&](int begin, int end) {
    for (int v = begin, guess = 0; v < end; ++v) {
      const Vec3& place = quads.vertices[v];
      const auto faces_alike = [&](int f) { return source.area_vector(f).dot(normals[v]) > 0; };
      NearestPoint::Hit hit = nearest_.find(place, guess);
      // Where two solids touch, or a wall has no thickness, both sides are as near.
      const double slack = 2 * std::sqrt(hit.squared_distance) + 1e-3 * source.edge(3 * hit.face).norm();
      if (!faces_alike(hit.face)) hit = nearest_.find_nearby(place, slack, faces_alike).value_or(hit);
      of_vertices_[v] = point_on_face(source, guess = hit.face, hit.point);
    }
  });

  if (component_count(source) > 1) {
    component_of_face_ = Components(source).of_face;
    component_of_quad_.resize(quad_count);
  }
  const std::vector<int> shared = component_of_face_.empty() ? std::vector<int>() : vertices_on_junctions(quads);
  parallel_for(quad_count, [&](int q) {
    const Quad& quad = quads.faces[q];
    const Vec3 centre = centre_of_quad(quads, q);
    of_quads_[q] = of_vertices_[quad[0]];
    if (!component_of_face_.empty()) {
      const auto component_at = [&](int v) { return component_of_face_[of_vertices_[v].face]; };
      of_quads_[q] = of_vertices_[*std::ranges::max_element(
          quad, {}, [&](int v) { return std::ranges::count(quad, component_at(v), component_at); })];
      // A vertex on a junction tells nothing of its quad's sheet.
      if (std::ranges::any_of(quad, [&](int v) { return std::ranges::binary_search(shared, v); }))
        of_quads_[q].face = nearest_.find(centre, of_quads_[q].face).face;
      component_of_quad_[q] = component_of_face_[of_quads_[q].face];
    }
    of_quads_[q] = under(centre, q, normal_of_quad(quads, q));
  });
}

void QuadAnchors::keep_in_groups(std::span<const int> of_faces, std::span<const int> of_quads) {
  parallel_for(static_cast<int>(of_quads.size()), [&](int q) {
    const auto is_own = [&](int f) { return of_faces[f] == of_quads[q]; };
    if (is_own(of_quads_[q].face)) return;
    if (const auto hit = nearest_.find_nearby(centre_of_quad(quads_, q), std::numeric_limits<float>::max(), is_own))
      of_quads_[q] = point_on_face(source(), hit->face, hit->point);
  });
}

void QuadAnchors::reorder(std::span<const int> order) {
  of_quads_ = gathered(of_quads_, order);
  if (!component_of_quad_.empty()) component_of_quad_ = gathered(component_of_quad_, order);
}

std::vector<SurfacePoint> QuadAnchors::of_corners(double inset) const {
  std::vector<SurfacePoint> points(4 * quads_.faces.size());
  parallel_for(static_cast<int>(points.size()), [&](int corner) {
    const int q = corner / 4;
    const Vec3& place = quads_.vertices[quads_.faces[q][corner % 4]];
    const int f = under(place + inset * (centre_of_quad(quads_, q) - place), q, normal_of_quad(quads_, q)).face;
    const SurfacePoint& shared = of_vertices_[quads_.faces[q][corner % 4]];
    points[corner] = f == shared.face ? shared : point_on_face(source(), f, nearest_.hit_on(f, place).point);
  });
  return points;
}

bool QuadAnchors::may_lie_under(int face, int quad, const Vec3& normal) const {
  return (component_of_face_.empty() || component_of_face_[face] == component_of_quad_[quad]) &&
         source().area_vector(face).dot(normal) > 0;
}

SurfacePoint QuadAnchors::under(const Vec3& place, int quad, const Vec3& normal) const {
  const NearestPoint::Hit hit =
      nearest_.find_among(place, of_quads_[quad].face, [&](int f) { return may_lie_under(f, quad, normal); });
  return point_on_face(source(), hit.face, hit.point);
}

double QuadAnchors::reach_of(int quad) const {
  const std::array<Vec3, 4> corners = corners_of(quads_.faces[quad], quads_.vertices);
  return std::max((corners[2] - corners[0]).norm(), (corners[3] - corners[1]).norm());
}

}  // namespace subfield
