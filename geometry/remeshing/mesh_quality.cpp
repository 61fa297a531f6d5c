#include "subfield/geometry/remeshing/mesh_quality.h"

#include <Eigen/LU>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// How many faces a fan has, and how many it should have.
struct FanCount {
  int faces = 0;
  double regular = 6;
  int fewest = 3;

  double excess() const { return faces - regular; }
};

/// With fewer, Loop's rule folds a corner of this angle (Biermann et al. 2000).
int fewest_faces_in_corner(double angle) {
  constexpr double widest_mean_angle = 80 * one_degree;
  constexpr double concave = 195 * one_degree;  // Three faces fold beyond half a turn, but up to here only very late.
  return std::max(angle > concave ? 4 : 2, static_cast<int>(std::ceil(angle / widest_mean_angle)));
}

FanCount count_fan(const EditableMesh& mesh, int member) {
  const VertexKind kind = mesh.kind(mesh.tail(member));
  FanCount count;
  double angle = 0;
  mesh.for_each_in_fan_of(member, [&](int h) {
    ++count.faces;
    if (kind == VertexKind::corner) angle += angle_at(mesh, h);
  });
  if (kind == VertexKind::smooth) return count;
  if (kind == VertexKind::crease) return {count.faces, 3, 2};
  return {count.faces, angle / (pi / 3), fewest_faces_in_corner(angle)};
}

/// The cosine of the angle at `apex`.
double cosine_at(const Vec3& apex, const Vec3& a, const Vec3& b) {
  return (a - apex).dot(b - apex) / std::sqrt((a - apex).squaredNorm() * (b - apex).squaredNorm());
}

/// The widest corner of a fan of `v` that has too few faces; -1 if none has.
int corner_to_halve(const EditableMesh& mesh, int v) {
  if (mesh.kind(v) == VertexKind::smooth) return -1;
  int widest = -1;
  mesh.for_each_outgoing(v, [&](int first) {
    if (widest >= 0 || !mesh.is_sharp(first)) return;
    if (const FanCount count = count_fan(mesh, first); count.faces >= count.fewest) return;
    mesh.for_each_in_fan_of(first, [&](int h) {
      if (widest < 0 || angle_at(mesh, h) > angle_at(mesh, widest)) widest = h;
    });
  });
  return widest;
}

bool flip_improves(const EditableMesh& mesh, int h) {
  constexpr double valence_worth = 0.25;  // In cosines, for each step toward regular valences.
  constexpr double hopeless = -0.8;       // No valences make up for this much.
  constexpr double tie = 1e-9;
  if (mesh.is_sharp(h)) return false;
  const int t = mesh.twin(h);
  const Vec3& a = mesh.position(mesh.tail(h));
  const Vec3& b = mesh.position(mesh.head(h));
  const Vec3& c = mesh.position(mesh.tail(prev(h)));
  const Vec3& d = mesh.position(mesh.tail(prev(t)));
  // An edge is Delaunay if the cosines of the two angles opposite it have a positive sum.
  const double delaunay_gain = (cosine_at(a, c, d) + cosine_at(b, c, d) - cosine_at(c, a, b) - cosine_at(d, a, b)) / 2;
  if (delaunay_gain < hopeless) return false;

  const FanCount at_a = count_fan(mesh, h);
  const FanCount at_b = count_fan(mesh, t);
  const bool loses_a_needed_face = at_a.faces <= at_a.fewest || at_b.faces <= at_b.fewest;
  if (loses_a_needed_face) return false;
  const double valence_gain =
      at_a.excess() + at_b.excess() - count_fan(mesh, prev(h)).excess() - count_fan(mesh, prev(t)).excess() - 2;
  const double quality = std::min(triangle_quality(a, d, c), triangle_quality(b, c, d));
  const double quality_before = std::min(triangle_quality(a, b, c), triangle_quality(a, d, b));
  return delaunay_gain + valence_worth * std::min(quality, quality_before) * valence_gain > tie;
}

}  // namespace

void flip_edges(DrapedMesh& draped, double tolerance, const std::vector<bool>& active) {
  // Per halfedge, on average. Flips on a curved surface need not come to an end.
  constexpr std::size_t most_visits = 4;
  const EditableMesh& mesh = draped.mesh();
  const auto should_flip = [&](int h) {
    const bool is_active = active.empty() || active[mesh.tail(h)] || active[mesh.head(h)];
    return is_active && flip_improves(mesh, h) && draped.is_safe_to_flip(h, tolerance);
  };
  std::vector<int> work =
      parallel_filter(mesh.halfedge_slots(), [&](int h) { return mesh.owns_edge(h) && should_flip(h); });
  for (std::size_t i = 0; i < std::min(work.size(), most_visits * mesh.halfedge_slots()); ++i) {
    const int h = work[i];
    if (!should_flip(h) || !draped.flip(h)) continue;
    work.insert(work.end(), {next(h), prev(h), next(mesh.twin(h)), prev(mesh.twin(h))});
  }
}

void flip_edges(DrapedMesh& draped) {
  constexpr double tolerance = 0.03;  // Of an edge's length.
  flip_edges(draped, tolerance * std::sqrt(draped.input().area() / draped.mesh().face_count()), {});
}

Vec3 relaxed_position(const EditableMesh& mesh, std::span<const double> lengths, int v) {
  // How hard the faces' planes hold the vertex, against the pull toward the centre.
  constexpr double plane_stiffness = 40;
  Vec3 pull = Vec3::Zero();
  double total_weight = 0;
  Eigen::Matrix3d planes = Eigen::Matrix3d::Zero();
  double total_area = 0;
  Vec3 normal = Vec3::Zero();
  mesh.for_each_outgoing(v, [&](int h) {
    const Vec3 area_vector = mesh.area_vector(h);
    const double area = area_vector.norm();
    const double wanted = lengths[v] + lengths[mesh.head(h)] + lengths[mesh.tail(prev(h))];
    const double weight = area / (wanted * wanted);
    pull += weight * (mesh.edge(h) - mesh.edge(prev(h))) / 2;
    total_weight += weight;
    planes += area_vector.normalized() * area_vector.transpose();
    total_area += area;
    normal += area_vector;
  });
  normal.normalize();
  pull -= pull.dot(normal) * normal;
  const Eigen::Matrix3d resistance = Eigen::Matrix3d::Identity() + plane_stiffness / total_area * planes;
  return mesh.position(v) + resistance.inverse() * (pull / total_weight);
}

void even_out(DrapedMesh& draped) {
  const EditableMesh& mesh = draped.mesh();
  std::vector<double> lengths(mesh.vertex_slots());
  parallel_for(mesh.vertex_slots(), [&](int v) {
    double sum = 0;
    int edges = 0;
    mesh.for_each_outgoing(v, [&](int h) {
      sum += mesh.edge(h).norm();
      ++edges;
    });
    lengths[v] = sum / edges;
  });
  for (int v = 0; v < mesh.vertex_slots(); ++v) {
    if (mesh.kind(v) == VertexKind::smooth) draped.try_move(v, relaxed_position(mesh, lengths, v));
  }
  flip_edges(draped);
}

void for_each_narrow_corner(const EditableMesh& mesh, const std::function<void(int)>& halve) {
  constexpr int most_splits = 8;  // Per vertex.
  const int vertex_count = mesh.vertex_slots();
  for (int v = 0; v < vertex_count; ++v) {
    for (int splits = 0; splits < most_splits; ++splits) {
      const int h = corner_to_halve(mesh, v);
      if (h < 0) break;
      halve(h);
    }
  }
}

}  // namespace subfield
