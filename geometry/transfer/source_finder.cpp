#include "subfield/geometry/transfer/source_finder.h"

#include <algorithm>
#include <cmath>

namespace subfield {
namespace {

/// Follows the rays of one triangle over the faces of the source. It works in floats, about a corner of the triangle
/// and in units of the reach.
class RayWalker {
 public:
  RayWalker(const TriangleMesh& source, const TriangleMesh& halves, std::span<const Vec3f> normals, int f, double reach)
      : source_(source),
        origin_(halves.corner(3 * f)),
        scale_(1 / reach),
        from_{Vec3f::Zero(), local(halves.corner(3 * f + 1)), local(halves.corner(3 * f + 2))},
        way_{normals[3 * f], normals[3 * f + 1] - normals[3 * f], normals[3 * f + 2] - normals[3 * f]} {}

  void go_to(int f) {
    face_ = f;
    corner_ = local(source_.corner(3 * f));
    first_ = local(source_.corner(3 * f + 1)) - corner_;
    second_ = local(source_.corner(3 * f + 2)) - corner_;
    normal_ = first_.cross(second_);
  }

  /// Replaces the first of these places by their hits, and returns how many. That is none if the walk meets a boundary
  /// or a face that looks the other way, or leaves the reach.
  [[gnu::flatten]] int follow(std::span<SurfacePoint> places) {
    constexpr int most_steps = 12;
    constexpr float rounding = 1e-4F;
    const int count = std::min<int>(lane_count, static_cast<int>(places.size()));
    Lanes a;
    Lanes b;
    for (int i = 0; i < lane_count; ++i) {
      a[i] = places[std::min(i, count - 1)].u;
      b[i] = places[std::min(i, count - 1)].v;
    }
    const LaneVector from = from_.at(a, b);
    const LaneVector way = way_.at(a, b);
    for (int step = 1, done = 0;; ++step) {
      const LaneVector offset{from.x - corner_.x(), from.y - corner_.y(), from.z - corner_.z()};
      const LaneVector across = way.cross(offset);
      const Lanes facing = way.dot(normal_);
      const Lanes height = offset.dot(normal_).abs();
      const Lanes u = across.dot(second_) / facing;
      const Lanes v = -across.dot(first_) / facing;
      const Lanes least = u.min(v).min(1 - u - v);
      for (; done < count && least[done] >= -rounding && height[done] < facing[done]; ++done)
        places[done] = {face_, u[done], v[done]};
      if (done == count || !(facing[done] > 0) || least[done] >= -rounding || step == most_steps) return done;
      const int twin = source_.twin(3 * face_ + (least[done] == v[done] ? 0 : least[done] == u[done] ? 2 : 1));
      if (twin < 0) return done;
      go_to(face_of(twin));
    }
  }

 private:
  /// A number for each of the rays that it follows at once.
  static constexpr int lane_count = 4;
  using Lanes = Eigen::Array<float, lane_count, 1>;

  struct LaneVector {
    Lanes dot(const Vec3f& other) const { return x * other.x() + y * other.y() + z * other.z(); }
    LaneVector cross(const LaneVector& o) const { return {y * o.z - z * o.y, z * o.x - x * o.z, x * o.y - y * o.x}; }

    Lanes x;
    Lanes y;
    Lanes z;
  };
  /// A vector that is linear in the weights of the triangle's corners 1 and 2.
  struct Linear {
    LaneVector at(const Lanes& a, const Lanes& b) const {
      const auto along = [&](int axis) -> Lanes { return start[axis] + a * per_first[axis] + b * per_second[axis]; };
      return {along(0), along(1), along(2)};
    }

    Vec3f start;
    Vec3f per_first;
    Vec3f per_second;
  };

  Vec3f local(const Vec3& point) const { return ((point - origin_) * scale_).cast<float>(); }

  const TriangleMesh& source_;
  Vec3 origin_;
  double scale_;
  Linear from_;
  Linear way_;
  /// The face of the source that it is on.
  int face_ = 0;
  Vec3f corner_;
  Vec3f first_;
  Vec3f second_;
  Vec3f normal_;
};

}  // namespace

SurfacePoint SourceFinder::cast_from(const SurfacePoint& place) const {
  const int quad = place.face / 2;
  const Vec3 origin = position_of(halves_, place);
  const Vec3 normal = place.blend(normals_).cast<double>().normalized();
  const std::optional<SurfacePoint> hit = rays_.nearest_along(
      origin, normal, anchors_.reach_of(quad), [&](int face) { return anchors_.may_lie_under(face, quad, normal); });
  return hit ? *hit : anchors_.under(origin, quad, normal);
}

void SourceFinder::project(std::span<SurfacePoint> places) const {
  for (auto place = places.begin(); place != places.end();) {
    const int f = place->face;
    const auto end = std::find_if(place, places.end(), [&](const SurfacePoint& other) { return other.face != f; });
    RayWalker walker(anchors_.source(), halves_, normals_, f, anchors_.reach_of(f / 2));
    walker.go_to(anchors_.of_quads()[f / 2].face);
    while (place != end) {
      const int followed = walker.follow({place, end});
      place += followed;
      if (followed > 0) continue;
      *place = cast_from(*place);
      walker.go_to(place++->face);
    }
  }
}

}  // namespace subfield
