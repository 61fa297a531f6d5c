#include "subfield/geometry/subdivision/cage.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/nearest_point.h"
#include "subfield/geometry/remeshing/remesh.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/matrices.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {
namespace {

using Hits = std::vector<NearestPoint::Hit>;
using Points = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;

Eigen::Map<const Points> as_rows(std::span<const Vec3> points) {
  return {points.data()->data(), std::ssize(points), 3};
}

Buffer<Vec3> from_rows(const Points& rows) {
  Buffer<Vec3> points(rows.rows());
  Eigen::Map<Points>(points.data()->data(), rows.rows(), 3) = rows;
  return points;
}

Hits nearest_points(const NearestPoint& surface, std::span<const Vec3> queries) {
  Hits hits(queries.size());
  parallel_for(static_cast<int>(queries.size()), [&](int i) { hits[i] = surface.find(queries[i]); });
  return hits;
}

std::vector<Vec3> barycentres(const TriangleMesh& mesh) {
  std::vector<Vec3> points(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) points[f] = mesh.barycentre(f);
  return points;
}

Vec3 barycentric(const TriangleMesh& mesh, const NearestPoint::Hit& hit) {
  Vec3 weights;
  for (int c = 0; c < 3; ++c) {
    const int h = next(3 * hit.face + c);
    weights[c] = mesh.edge(h).cross(hit.point - mesh.corner(h)).norm();
  }
  return weights.sum() > 0 ? Vec3(weights / weights.sum()) : Vec3::Constant(1.0 / 3);
}

/// Iterated closest points, in both directions, on the cage's second subdivision.
TriangleMesh fit_vertices(const TriangleMesh& start, const TriangleMesh& input, const NearestPoint& on_input) {
  constexpr int rounds = 4;
  constexpr double fairness = 2e-3;  // The weight that keeps the cage's edges as they began, so that it does not fold.
  const TriangleMesh sampled = subdivide(start, {.levels = 2});
  // The samples sit where one more level puts them, which is near their limit.
  const SparseMatrix to_samples = multiply(loop_matrix(sampled).topRows(sampled.vertex_count()), loop_matrix(start, 2));
  const Eigen::VectorXd sample_weights = vertex_areas(sampled) / total_area(sampled);
  const Eigen::VectorXd input_weights = vertex_areas(input) / total_area(input);
  const SparseMatrix differences =
      sparse_rows(start.halfedge_count(), start.vertex_count(), [&](int h, RowBuilder& row) {
        row.add(start.head(h), 1);
        row.add(start.tail(h), -1);
      });
  const SparseMatrix fair = multiply(transpose(differences), differences) * (fairness / start.face_count());
  const SparseMatrix fixed_part = add(congruence(to_samples, diagonal_matrix(sample_weights)), fair);

  Points cage = as_rows(start.positions());
  for (int round = 0; round < rounds; ++round) {
    const TriangleMesh surface(sampled, from_rows(to_samples * cage));
    const Hits forward = nearest_points(on_input, surface.positions());
    const Hits backward = nearest_points(NearestPoint(surface), input.positions());
    const SparseMatrix to_hits = sparse_rows(input.vertex_count(), cage.rows(), [&](int v, RowBuilder& row) {
      const Vec3 weights = barycentric(surface, backward[v]);
      for (int c = 0; c < 3; ++c) row.add_row(to_samples, surface.faces()[backward[v].face][c], weights[c]);
    });
    Points targets(surface.vertex_count(), 3);
    for (int v = 0; v < surface.vertex_count(); ++v) targets.row(v) = sample_weights[v] * forward[v].point;
    const Points rhs = to_samples.transpose() * targets + fair * as_rows(start.positions()) +
                       to_hits.transpose() * Points(input_weights.asDiagonal() * as_rows(input.positions()));
    const Cholesky cholesky(add(fixed_part, congruence(to_hits, diagonal_matrix(input_weights))));
    for (int axis = 0; axis < 3; ++axis) cage.col(axis) = cholesky.solve(rhs.col(axis));
  }
  return {start, from_rows(cage)};
}

/// The largest distance, and the mean square by area, from `from` to `to`.
std::pair<double, double> one_sided_distance(const TriangleMesh& from, const NearestPoint& to) {
  std::vector<Vec3> samples = barycentres(from);
  samples.insert(samples.end(), from.positions().begin(), from.positions().end());
  const Eigen::VectorXd areas = vertex_areas(from);
  const Hits hits = nearest_points(to, samples);
  double largest = 0;
  double squares = 0;
  for (int i = 0; i < std::ssize(samples); ++i) {
    const double square = (samples[i] - hits[i].point).squaredNorm();
    largest = std::max(largest, square);
    // The weights of the quadrature rule that is exact for quadratics.
    squares += square * (i < from.face_count() ? 0.75 * from.area(i) : 0.25 * areas[i - from.face_count()]);
  }
  return {std::sqrt(largest), squares / areas.sum()};
}

void map_to_nearest(const TriangleMesh& from, const TriangleMesh& to, const NearestPoint& search,
                    std::vector<int>& vertices, std::vector<int>& faces) {
  for (const NearestPoint::Hit& hit : nearest_points(search, barycentres(from))) faces.push_back(hit.face);
  for (const NearestPoint::Hit& hit : nearest_points(search, from.positions())) {
    Eigen::Index corner = 0;
    barycentric(to, hit).maxCoeff(&corner);
    vertices.push_back(to.faces()[hit.face][corner]);
  }
}

}  // namespace

FittedCage fit_cage(const TriangleMesh& input, const CageOptions& options) {
  if (options.faces < 1) throw InputError(fmt::format("a cage cannot have {} faces", options.faces));
  require_subdivision_fits(options.faces, 3, 400);
  const TriangleMesh start = remesh(input, options.faces);
  const NearestPoint on_input(input);
  FittedCage cage{fit_vertices(start, input, on_input), {}};
  map_to_nearest(start, input, on_input, cage.nearest.vertices, cage.nearest.faces);
  map_to_nearest(input, start, NearestPoint(start), cage.nearest.vertex_to_mesh, cage.nearest.face_to_mesh);
  const TriangleMesh surface = subdivide(cage.mesh, {.levels = 3});
  const auto [out_largest, out_square] = one_sided_distance(surface, on_input);
  const auto [back_largest, back_square] = one_sided_distance(input, NearestPoint(surface));
  cage.hausdorff = std::max(out_largest, back_largest);
  cage.rms = std::sqrt((out_square + back_square) / 2);
  return cage;
}

}  // namespace subfield
