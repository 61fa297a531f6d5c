#include "subfield/geometry/remeshing/samples.h"

#include <algorithm>
#include <numeric>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/morton_order.h"
#include "subfield/geometry/runtime/parallel.h"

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

}  // namespace

void Samples::add(const Vec3& point, int face) {
  points.push_back(point);
  faces.push_back(face);
  vertices.push_back(-1);
}

Samples even_samples(const TriangleMesh& mesh, int count) {
  Buffer<double> areas(mesh.face_count());
  parallel_for(mesh.face_count(), [&](int f) { areas[f] = mesh.area(f); });
  const double area_of_one = std::accumulate(areas.begin(), areas.end(), 0.0) / count;
  Samples samples;
  double area_so_far = 0;
  for (int f = 0; f < mesh.face_count(); ++f) {
    area_so_far += areas[f];
    while ((samples.count() + 0.5) * area_of_one < area_so_far)
      samples.add(point_in_face(mesh, f, scattered_weights(samples.count())), f);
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
    const std::array<Vec3, 3> edges = mesh.edges(f);
    return std::any_of(edges.begin(), edges.end(), [&](const Vec3& e) { return e.squaredNorm() > spacing * spacing; });
  });

  // Where long needles lie side by side, the points on each can be farther apart.
  constexpr double most_edge_samples = 500'000;
  double edge_length = 0;
  for (const int f : large_faces) {
    for (const Vec3& edge : mesh.edges(f)) edge_length += edge.norm() / 2;
  }
  const double edge_spacing = std::max(spacing, edge_length / most_edge_samples);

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

double largest_distance(const NearestPoint& surface, const Samples& samples, double at_least) {
  const int count = samples.count();
  // A point is done with as soon as it is known to be nearer than the farthest so far.
  const auto farthest_among = [&](int begin, int end, int stride, double farthest) {
    int guess = 0;
    for (int i = begin; i < end; i += stride) {
      const NearestPoint::Hit hit = surface.find_within(samples.points[i], guess, farthest);
      if (hit.squared_distance > farthest * farthest) farthest = std::sqrt(hit.squared_distance);
      guess = hit.face;
    }
    return farthest;
  };
  constexpr int scouts = 256;  // A first look at a few points gives every block a head start.
  const double head_start = farthest_among(0, count, count / scouts + 1, at_least);
  std::vector<double> farthest(count / default_block + 1, head_start);
  parallel_blocks(count, default_block, [&](int begin, int end) {
    farthest[begin / default_block] = farthest_among(begin, end, 1, head_start);
  });
  return *std::max_element(farthest.begin(), farthest.end());
}

}  // namespace subfield
