#include "subfield/geometry/remeshing/contacts.h"

#include <algorithm>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/interruption.h"

namespace subfield {
namespace {

constexpr int faces_per_step = 3;

struct Piercing {
  Vec3 point;
  /// The least of its barycentric coordinates.
  double depth = 0;
};

/// Where the segment passes through the triangle (Möller and Trumbore 1997): at least this share of itself from its
/// ends, and at most this share of the triangle outside that.
std::optional<Piercing> piercing_of(const Vec3& from, const Vec3& to, const Triangle& triangle, double margin) {
  constexpr double least_sine = 1e-6;
  const Vec3 way = to - from;
  const Vec3 first = triangle[1] - triangle[0];
  const Vec3 second = triangle[2] - triangle[0];
  const Vec3 normal = first.cross(second);
  const double descent = -way.dot(normal);
  if (!(descent * descent > least_sine * least_sine * way.squaredNorm() * normal.squaredNorm())) return std::nullopt;
  const Vec3 start = from - triangle[0];
  const Vec3 moment = start.cross(way);
  const double along = start.dot(normal) / descent;
  const double u = second.dot(moment) / descent;
  const double v = -first.dot(moment) / descent;
  const double depth = std::min({u, v, 1 - u - v});
  if (!(std::min(along, 1 - along) > margin && depth > -margin)) return std::nullopt;
  return Piercing{from + along * way, depth};
}

/// Whether all of `b` lies at least `gap` from the plane of `a`, on one side.
bool lies_off_plane(const Triangle& a, const Triangle& b, double gap) {
  const Vec3 normal = (a[1] - a[0]).cross(a[2] - a[0]);
  const auto [low, high] = std::minmax({normal.dot(b[0] - a[0]), normal.dot(b[1] - a[0]), normal.dot(b[2] - a[0])});
  return low * high >= 0 && std::min(low * low, high * high) >= gap * gap * normal.squaredNorm();
}

/// Whether the segment comes within `gap` of the triangle.
bool comes_near(const Vec3& from, const Vec3& to, const Triangle& triangle, double gap) {
  const auto is_near = [&](const Vec3& p) {
    return (nearest_on_triangle(p, triangle[0], triangle[1], triangle[2]) - p).squaredNorm() <= gap * gap;
  };
  if (is_near(from) || is_near(to) || piercing_of(from, to, triangle, 0)) return true;
  const Vec3 way = to - from;
  for (int c = 0; c < 3; ++c) {
    const Vec3 side = triangle[(c + 1) % 3] - triangle[c];
    const Vec3 across = way.cross(side).cross(side);
    const double nearest_to_side = (triangle[c] - from).dot(across) / way.dot(across);
    if (nearest_to_side > 0 && nearest_to_side < 1 && is_near(from + nearest_to_side * way)) return true;
  }
  return false;
}

}  // namespace

std::optional<CrossingSegment> crossing_of(const Triangle& a, const Triangle& b) {
  if (lies_off_plane(a, b, 0) || lies_off_plane(b, a, 0)) return std::nullopt;
  std::optional<CrossingSegment> segment;
  std::array<Vec3, 6> grazes;
  int graze_count = 0;
  const auto add_ends = [&](const Triangle& sides, const Triangle& inside) {
    constexpr double margin = 1e-6;
    for (int c = 0; c < 3; ++c) {
      const std::optional<Piercing> end = piercing_of(sides[c], sides[(c + 1) % 3], inside, margin);
      if (!end) continue;
      if (end->depth > margin) {
        segment = {segment ? segment->from : end->point, end->point};
      } else {
        grazes[graze_count++] = end->point;
      }
    }
  };
  add_ends(a, b);
  add_ends(b, a);
  return graze_count == 4 ? CrossingSegment{grazes[0], grazes[1]} : segment;
}

Contacts::Contacts(const NearestPoint& surface)
    : surface_(surface), mesh_(surface.mesh()), least_gap_(1e-6 * bounding_box(mesh_.positions()).diagonal().norm()) {}

/// Faces that are joined at a vertex are in contact only if they also meet elsewhere: at a side that lacks that vertex.
bool Contacts::are_in_contact(int f, int g) const {
  const auto has_side_near = [&](int one, int other) {
    const auto is_shared = [&](int v) { return std::ranges::count(mesh_.faces()[other], v) > 0; };
    for (int h = 3 * one; h < 3 * one + 3; ++h) {
      if (!is_shared(mesh_.tail(h)) && !is_shared(mesh_.head(h)) &&
          comes_near(mesh_.corner(h), mesh_.corner(next(h)), triangle_of(mesh_, other), least_gap_))
        return true;
    }
    return false;
  };
  const Triangle a = triangle_of(mesh_, f);
  const Triangle b = triangle_of(mesh_, g);
  if (lies_off_plane(a, b, least_gap_) || lies_off_plane(b, a, least_gap_)) return false;
  return has_side_near(f, g) || has_side_near(g, f);
}

const std::vector<int>& Contacts::in_contact_with(int f) {
  std::optional<std::vector<int>>& partners = known_[f].partners;
  if (partners) return *partners;
  std::vector<int> others;
  surface_.faces_in(widened(bounding_box(triangle_of(mesh_, f)), least_gap_), others);
  spend(std::ssize(others) / faces_per_step);
  std::ranges::copy_if(others, std::back_inserter(partners.emplace()), [&](int g) { return are_in_contact(f, g); });
  return *partners;
}

bool Contacts::has_one_near(const Vec3& point, double reach) {
  ++question_;
  const auto is_near = [&](int f) {
    Knowledge& face = known_[f];
    if (std::exchange(face.question, question_) != question_)
      face.is_near = surface_.hit_on(f, point).squared_distance <= reach * reach;
    return face.is_near;
  };
  const auto has_one = [&](int f) {
    const std::optional<std::vector<int>>& partners = known_[f].partners;
    return !(partners && partners->empty()) && is_near(f) && std::ranges::any_of(in_contact_with(f), is_near);
  };
  // Most contacts are at the point itself, and a dense surface has many faces within the reach.
  for (const double share : {0.1, 1.0}) {
    std::vector<int> faces;
    surface_.faces_in(widened(Eigen::AlignedBox3d(point), share * reach), faces);
    spend(std::ssize(faces) / faces_per_step);
    if (std::ranges::any_of(faces, has_one)) return true;
  }
  return false;
}

}  // namespace subfield
