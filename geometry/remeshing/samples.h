#pragma once

#include <vector>

#include "subfield/geometry/remeshing/nearest_point.h"

/// Points on a surface, and their distances from another.
namespace subfield {

/// They are in Morton order, so that each one's nearest point is a good guess for the next.
struct Samples {
  Buffer<Vec3> points;
  /// A face that each lies on.
  Buffer<int> faces;
  /// The vertex that each is, or -1.
  Buffer<int> vertices;

  int count() const { return static_cast<int>(points.size()); }
  void reserve(std::size_t count);
  /// Adds a point that is no vertex.
  void add(const Vec3& point, int face);
};

/// Per face, its area and that of all faces before it.
Buffer<double> running_areas(const TriangleMesh& mesh);

/// `count` points that each stand for the same area, for averages.
Samples even_samples(const TriangleMesh& mesh, std::span<const double> running_areas, int count);

Samples vertex_samples(const TriangleMesh& mesh);

/// The vertices, and points about `spacing` apart on the edges and faces that are larger, for extremes.
/// Of a mesh that was subdivided three times or more, they are the vertices of the second level.
Samples covering_samples(const TriangleMesh& mesh, double spacing);

/// The nearest point to each, or one within `near_enough`.
std::vector<NearestPoint::Hit> nearest_points(const NearestPoint& surface, const Samples& samples,
                                              double near_enough = 0);

struct FarSample {
  int sample = 0;
  int nearest_face = 0;
  double distance = 0;
};

/// Those that are farther from the surface than `distance`, in their order.
std::vector<FarSample> samples_beyond(const NearestPoint& surface, const Samples& samples, double distance);

/// The distance of the farthest point, or `at_least` if that is more.
double largest_distance(const NearestPoint& surface, const Samples& samples, double at_least = 0);

}  // namespace subfield
