#include "subfield/geometry/remeshing/samples.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

/// A query takes far longer than most steps of a parallel loop, so its blocks are smaller.
constexpr int query_block = 512;

/// Point `i` of a sequence that fills a triangle evenly, as weights of its corners (Roberts's R2 sequence).
Vec3 scattered_weights(int i) {
  constexpr double plastic_number = 1.324717957244746;
  const double s = std::fmod(0.5 + i / plastic_number, 1);
  const double t = std::fmod(0.5 + i / (plastic_number * plastic_number), 1);
  return s + t <= 1 ? Vec3(1 - s - t, s, t) : Vec3(s + t - 1, 1 - s, 1 - t);
}

Vec3 point_in_face(const TriangleMesh& mesh, int f, const Vec3& weights) {
  return mesh.corner(3 * f) + weights[1] * mesh.edge(3 * f) - weights[2] * mesh.edge(3 * f + 2);
}

Samples first_vertices(const TriangleMesh& mesh, int count) {
  Samples samples{{mesh.positions().begin(), mesh.positions().begin() + count}, Buffer<int>(count), Buffer<int>(count)};
  for (int v = 0; v < count; ++v) {
    samples.faces[v] = face_of(mesh.outgoing(v));
    samples.vertices[v] = v;
  }
  return samples;
}

Samples in_order(const Samples& samples) {
  const Buffer<CodedPoint> order = morton_order(samples.points);
  Samples sorted{Buffer<Vec3>(order.size()), Buffer<int>(order.size()), Buffer<int>(order.size())};
  parallel_for(samples.count(), [&](int i) {
    sorted.points[i] = samples.points[order[i].number];
    sorted.faces[i] = samples.faces[order[i].number];
    sorted.vertices[i] = samples.vertices[order[i].number];
  });
  return sorted;
}

void add_edge_samples(const TriangleMesh& mesh, int h, double spacing, Samples& samples) {
  const int pieces = static_cast<int>(std::ceil(mesh.edge(h).norm() / spacing));
  for (int i = 1; i < pieces; ++i) samples.add(mesh.corner(h) + mesh.edge(h) * i / pieces, face_of(h));
}

/// For a run of points that lie close together. A point of the surface that was found for one is often near enough to
/// those that follow.
class Follower {
 public:
  Follower(const NearestPoint& surface, const Vec3& first) : surface_(surface) {
    recent_.fill(surface.hit_on(0, first));
  }

  const NearestPoint::Hit& find_within(const Vec3& point, double near_enough) {
    const double squared_enough = near_enough * near_enough;
    if (squared_distance_of(recent_[current_], point) <= squared_enough) return recent_[current_];
    current_ = nearest_recent(point);
    if (recent_[current_].squared_distance <= squared_enough) return recent_[current_];

    const NearestPoint::Hit hit = surface_.find_within(point, recent_[current_].face, near_enough);
    current_ = found_++ % recent_.size();
    return recent_[current_] = hit;
  }

 private:
  static double squared_distance_of(NearestPoint::Hit& hit, const Vec3& point) {
    return hit.squared_distance = (hit.point - point).squaredNorm();
  }

  std::size_t nearest_recent(const Vec3& point) {
    std::size_t nearest = 0;
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < recent_.size(); ++i) {
      const double squared = squared_distance_of(recent_[i], point);
      nearest = squared < least ? i : nearest;
      least = std::min(least, squared);
    }
    return nearest;
  }

  const NearestPoint& surface_;
  /// Morton order keeps coming back to where it has been.
  std::array<NearestPoint::Hit, 12> recent_;
  std::size_t current_ = 0;
  std::size_t found_ = 0;
};

}  // namespace

void Samples::reserve(std::size_t count) {
  points.reserve(count);
  faces.reserve(count);
  vertices.reserve(count);
}

void Samples::add(const Vec3& point, int face) {
  points.push_back(point);
  faces.push_back(face);
  vertices.push_back(-1);
}

Buffer<double> running_areas(const TriangleMesh& mesh) {
  Buffer<double> areas(mesh.face_count());
  parallel_for(mesh.face_count(), [&](int f) {
    prefetch_corners(mesh, f);
    areas[f] = mesh.area(f);
  });
  std::partial_sum(areas.begin(), areas.end(), areas.begin());
  return areas;
}

Samples even_samples(const TriangleMesh& mesh, std::span<const double> running_areas, int count) {
  const double area_of_one = running_areas.back() / count;
  Samples samples;
  int f = 0;
  for (int i = 0; i < count; ++i) {
    while (f + 1 < mesh.face_count() && running_areas[f] <= (i + 0.5) * area_of_one) ++f;
    samples.add(point_in_face(mesh, f, scattered_weights(i)), f);
  }
  return in_order(samples);
}

Samples vertex_samples(const TriangleMesh& mesh) { return in_order(first_vertices(mesh, mesh.vertex_count())); }

Samples covering_samples(const TriangleMesh& mesh, double spacing) {
  constexpr int finest_level = 2;
  // A vertex keeps its number in later levels, and each level has about four times as many.
  if (mesh.levels() > finest_level)
    return in_order(first_vertices(mesh, mesh.vertex_count() >> (2 * (mesh.levels() - finest_level))));
  Samples samples = first_vertices(mesh, mesh.vertex_count());
  const std::vector<int> large_faces = parallel_filter(mesh.face_count(), [&](int f) {
    prefetch_corners(mesh, f);
    const std::array<Vec3, 3> edges = mesh.edges(f);
    return std::any_of(edges.begin(), edges.end(), [&](const Vec3& e) { return e.squaredNorm() > spacing * spacing; });
  });

  // Where long needles lie side by side, the points on each can be farther apart.
  constexpr double most_edge_samples = 500'000;
  double edge_length = 0;
  double area = 0;
  for (const int f : large_faces) {
    area += mesh.area(f);
    for (const Vec3& edge : mesh.edges(f)) edge_length += edge.norm() / 2;
  }
  const double edge_spacing = std::max(spacing, edge_length / most_edge_samples);
  samples.reserve(samples.count() + std::ssize(large_faces) +
                  std::lround(edge_length / edge_spacing + area / (spacing * spacing)));

  for (const int f : large_faces) {
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (mesh.owns_edge(h)) add_edge_samples(mesh, h, edge_spacing, samples);
    }
    const int inner = static_cast<int>(std::lround(mesh.area(f) / (spacing * spacing)));
    for (int i = 0; i < inner; ++i)
      samples.add(i == 0 ? mesh.barycentre(f) : point_in_face(mesh, f, scattered_weights(i)), f);
  }
  return in_order(samples);
}

std::vector<NearestPoint::Hit> nearest_points(const NearestPoint& surface, const Samples& samples, double near_enough) {
  std::vector<NearestPoint::Hit> hits(samples.count());
  parallel_blocks(samples.count(), query_block, [&](int begin, int end) {
    for (int i = begin; i < end; ++i)
      hits[i] = surface.find_within(samples.points[i], i == begin ? 0 : hits[i - 1].face, near_enough);
  });
  return hits;
}

std::vector<FarSample> samples_beyond(const NearestPoint& surface, const Samples& samples, double distance) {
  const auto search_block = [&](int begin, int end) {
    std::vector<FarSample> found;
    Follower follower(surface, samples.points[begin]);
    for (int i = begin; i < end; ++i) {
      const NearestPoint::Hit& hit = follower.find_within(samples.points[i], distance);
      if (hit.squared_distance > distance * distance) found.push_back({i, hit.face, std::sqrt(hit.squared_distance)});
    }
    return found;
  };
  std::vector<FarSample> all;
  for (const auto& found : parallel_results(samples.count(), search_block, 2 * query_block))
    all.insert(all.end(), found.begin(), found.end());
  return all;
}

double largest_distance(const NearestPoint& surface, const Samples& samples, double at_least) {
  const int count = samples.count();
  if (count == 0) return at_least;
  // A point is done with as soon as it is known to be nearer than the farthest so far.
  const auto farthest_among = [&](int begin, int end, int stride, double farthest) {
    Follower follower(surface, samples.points[begin]);
    for (int i = begin; i < end; i += stride) {
      const double squared = follower.find_within(samples.points[i], farthest).squared_distance;
      if (squared > farthest * farthest) farthest = std::sqrt(squared);
    }
    return farthest;
  };
  constexpr int scouts = 256;  // A first look at a few points gives every block a head start.
  const double head_start = farthest_among(0, count, count / scouts + 1, at_least);
  const auto farthest_in_block = [&](int begin, int end) { return farthest_among(begin, end, 1, head_start); };
  return std::ranges::max(parallel_results(count, farthest_in_block, 2 * query_block));
}

}  // namespace subfield
