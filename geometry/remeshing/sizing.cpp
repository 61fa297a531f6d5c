#include "subfield/geometry/remeshing/sizing.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

constexpr double equilateral_area = std::numbers::sqrt3 / 4;

/// Subdivision moves a cylinder of curvature k and edge length l inward by k l^2 / 8. The cage's vertices go outward
/// to make up for that, so the cage and its limit can use the tolerance on both sides of the input.
constexpr double surface_error_per_bend = 1.0 / 10;
/// A curve moves by k l^2 / 6, and its vertices stay on it. Some of its edges are longer than the mean, too.
constexpr double line_error_per_bend = 1.0 / 4;

/// A needle has next to no area, and still takes a face for each edge along it.
double shortest_to_span(const InputSurface& input, int faces) { return input.extent() / faces; }

/// What decides the edge length at one vertex.
struct Demand {
  double area = 0;
  /// The distance from the input is this times the square of the edge length.
  double error_rate = 0;
  /// The longest edges that still show the sharp lines here, however small they are.
  double longest = std::numeric_limits<double>::infinity();
};

/// An arc needs an edge for every 30 degrees, so that a small disc has inner vertices to carry its four singularities.
/// Even a straight line's neighbours may not be far longer than it is.
double longest_edge_on(const Curve& curve) {
  constexpr double turn_per_edge = pi / 6;
  constexpr double fewest_edges = 0.5;
  constexpr double most_edges = 12;  // What turns by more than a circle is ragged, and is left to the tolerance.
  return curve.length() / std::clamp(curve.total_turn() / turn_per_edge, fewest_edges, most_edges);
}

/// Per halfedge, the normal of its fan.
std::vector<Vec3> corner_normals(const EditableMesh& mesh) {
  std::vector<Vec3> normals(mesh.halfedge_slots());
  parallel_for(mesh.vertex_slots(), [&](int v) {
    mesh.for_each_with_fan_normal(v, [&](int h, const Vec3& normal) { normals[h] = normal; });
  });
  return normals;
}

Demand demand_at(const DrapedMesh& draped, std::span<const Vec3> normals, int v) {
  const EditableMesh& mesh = draped.mesh();
  Demand demand;
  double turns = 0;
  double lengths = 0;
  std::array<Vec3, 2> line{Vec3::Zero(), Vec3::Zero()};
  mesh.for_each_outgoing(v, [&](int h) {
    demand.area += mesh.area_vector(h).norm() / 6;
    turns += (normals[next(h)] - normals[h]).squaredNorm();
    lengths += mesh.edge(h).squaredNorm();
    for (const int side : {h, prev(h)}) {
      if (!mesh.is_sharp(side)) continue;
      demand.longest = std::min(demand.longest, longest_edge_on(draped.input().curve(mesh.line_tag(side).line())));
      if (mesh.line_tag(side).is_forward()) line[side == h ? 1 : 0] = mesh.edge(side);
    }
  });
  // Over all directions, the normal of a cylinder turns by half of its squared curvature.
  demand.error_rate = surface_error_per_bend * std::sqrt(2 * turns / lengths);
  if (mesh.kind(v) == VertexKind::crease) {
    const double curvature = 2 * angle_between(line[0], line[1]) / (line[0].norm() + line[1].norm());
    demand.error_rate = std::max(demand.error_rate, line_error_per_bend * curvature);
  }
  return demand;
}

class Sizer {
 public:
  Sizer(const DrapedMesh& draped, const SizingGoal& goal) : goal_(goal), demands_(draped.mesh().vertex_slots()) {
    constexpr double finest_in_count = 1.0 / 5;  // Of an even mesh's edges. No detail may take all the faces.
    constexpr double finest = 1e-5;              // Of the diagonal.
    const std::vector<Vec3> normals = corner_normals(draped.mesh());
    parallel_blocks(static_cast<int>(demands_.size()), default_block / 8, [&](int begin, int end) {
      for (int v = begin; v < end; ++v) demands_[v] = demand_at(draped, normals, v);
    });
    const auto even_length = [&input = draped.input()](int faces) {
      return std::max(std::sqrt(input.area() / (equilateral_area * faces)), shortest_to_span(input, faces));
    };
    diagonal_ = draped.input().diagonal();
    longest_ = even_length(goal.least_faces);
    shortest_ = std::min(longest_, goal.is_a_count() ? finest_in_count * even_length(goal.faces) : finest * diagonal_);
  }

  /// By bisection, in the logarithm.
  double tolerance_for_count() const {
    constexpr int steps = 14;
    constexpr double exact = 1e-9;  // Of the diagonal. A flat surface would ask for less and less.
    double low = std::max(goal_.least_tolerance, exact * diagonal_);
    double high = std::max(low, std::min(goal_.most_tolerance, diagonal_));
    if (low == high || faces_at(low) <= goal_.faces) return low;
    for (int step = 0; step < steps; ++step) {
      const double middle = std::sqrt(low * high);
      (faces_at(middle) > goal_.faces ? low : high) = middle;
    }
    return high;
  }

  std::vector<double> lengths_at(double tolerance) const {
    std::vector<double> lengths;
    lengths.reserve(demands_.size());
    for (const Demand& demand : demands_) lengths.push_back(1 / std::sqrt(density(demand, tolerance)));
    return lengths;
  }

  double faces_with(std::span<const double> lengths) const {
    double faces = 0;
    for (std::size_t v = 0; v < lengths.size(); ++v) faces += demands_[v].area / (lengths[v] * lengths[v]);
    return faces / equilateral_area;
  }

 private:
  /// One over the square of the edge length.
  double density(const Demand& demand, double tolerance) const {
    const double longest = std::clamp(demand.longest, shortest_, longest_);
    return std::clamp(demand.error_rate / tolerance, 1 / (longest * longest), 1 / (shortest_ * shortest_));
  }

  double faces_at(double tolerance) const {
    double faces = 0;
    for (const Demand& demand : demands_) faces += demand.area * density(demand, tolerance);
    return faces / equilateral_area;
  }

  const SizingGoal& goal_;
  std::vector<Demand> demands_;
  double diagonal_;
  double longest_;
  double shortest_;
};

}  // namespace

Sizing choose_sizing(const DrapedMesh& draped, const SizingGoal& goal) {
  const Sizer sizer(draped, goal);
  Sizing sizing;
  sizing.tolerance = sizer.tolerance_for_count();
  sizing.lengths = sizer.lengths_at(sizing.tolerance);
  grade_lengths(draped.mesh(), sizing.lengths);
  sizing.faces = sizer.faces_with(sizing.lengths);
  if (!goal.is_a_count()) return sizing;

  // Grading adds faces, and a flat surface has no use for any. The count decides in both cases.
  const double scale = std::sqrt(sizing.faces / goal.faces);
  for (double& length : sizing.lengths) length = std::max(scale * length, shortest_to_span(draped.input(), goal.faces));
  return {std::move(sizing.lengths), sizing.tolerance * scale * scale, static_cast<double>(goal.faces)};
}

void grade_lengths(const EditableMesh& mesh, std::vector<double>& lengths) {
  // Per unit of distance. Subdivision folds a mesh whose neighbouring edges differ by much more.
  constexpr double most_growth = 0.6;
  std::vector<int> work = numbers_below(mesh.vertex_slots());
  std::vector<bool> waiting(work.size(), true);
  for (std::size_t i = 0; i < work.size(); ++i) {
    const int v = work[i];
    waiting[v] = false;
    const auto limit = [&](int neighbour) {
      if (lengths[neighbour] <= lengths[v]) return;
      const double most = lengths[v] + most_growth * (mesh.position(neighbour) - mesh.position(v)).norm();
      if (lengths[neighbour] <= most) return;
      lengths[neighbour] = most;
      if (!waiting[neighbour]) work.push_back(neighbour);
      waiting[neighbour] = true;
    };
    mesh.for_each_neighbour(v, limit);
  }
}

}  // namespace subfield
