#include "subfield/geometry/subdivision/factors.h"

#include <cmath>

#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/field_corners.h"
#include "subfield/geometry/subdivision/kernel.h"
#include "subfield/geometry/subdivision/level_rows.h"
#include "subfield/geometry/subdivision/quad_stencils.h"

namespace subfield {
namespace {

constexpr double factor_bytes_per_face = 500;

/// Row i has, on each sheet, the correction along `halfedges[i]`.
SparseMatrix guard_matrix(std::span<const int> halfedges, std::span<const Complex> correction, int n) {
  const Roots roots(n, 1);
  return sparse_rows(std::ssize(halfedges), n, [&](int i, RowBuilder& row) {
    Complex value = 0;
    for_each_packed_entry(halfedges[i], [&](int entry, double sign) { value += sign * correction[entry]; });
    for (int k = 0; k < n && value != 0.0; ++k) row.add(k, dot(roots[k], value));
  });
}

/// Adds `factor` times the value of a packed form on this sheet of halfedge `h`.
void add_on_sheet(RowBuilder& row, int h, int sheet, int n, double factor) {
  for_each_packed_entry(h, [&](int entry, double sign) { row.add(n * entry + sheet, sign * factor); });
}

/// W. With one `block` it gives the mean, and with two half the curl after that.
SparseMatrix to_mean_and_curl(const Topology& mesh, const Edges& edges, std::span<const int> matching, int n,
                              int blocks) {
  return sparse_rows(Eigen::Index{blocks} * edges.count(), n * packed_size(mesh), [&](int i, RowBuilder& row) {
    const int h = edges.owner[i % edges.count()];
    const bool is_mean = i < edges.count();
    if (mesh.twin(h) < 0) return add_on_sheet(row, h, 0, n, is_mean ? 1 : 0);
    add_on_sheet(row, h, 0, n, is_mean ? 0.5 : -0.5);
    add_on_sheet(row, mesh.twin(h), matching[h], n, -0.5);
  });
}

/// W^-1.
SparseMatrix from_mean_and_curl(const Topology& mesh, const Edges& edges, std::span<const int> matching, int n,
                                int blocks) {
  return sparse_rows(packed_size(mesh), Eigen::Index{blocks} * n * edges.count(), [&](int i, RowBuilder& row) {
    const int h = packed_halfedge(i);
    const int mean = n * edges.of_halfedge[h] + (mesh.owns_edge(h) ? 0 : matching[h]);
    row.add(mean, edge_sign(mesh, h));
    if (blocks == 2 && mesh.twin(h) >= 0) row.add(n * edges.count() + mean, -1);
  });
}

void add_taps(RowBuilder& row, const Taps<int>& taps, double factor) {
  for (const auto& [column, weight] : taps.terms) row.add(column, factor * weight);
}

/// Each row of a polygon's vertices reads all of its corners.
void require_quad_factors_fit(const Polygons& polygons, int levels) {
  constexpr double bytes_per_pair = 400;
  double pairs = 0;
  for (int p = 0; p < polygons.count(); ++p) pairs += std::pow(polygons.first[p + 1] - polygons.first[p], 2);
  require_memory(bytes_per_pair * pairs, "the matrices of the cage's polygons");
  require_subdivision_fits(static_cast<double>(polygons.corners.size()) / 2, levels, 3 * factor_bytes_per_face);
}

}  // namespace

std::deque<SparseMatrix> loop_vertex_factors(const Topology& cage, int levels) {
  std::deque<SparseMatrix> factors;
  Topology mesh = cage;
  for (int l = 0; l < levels; ++l) {
    const LevelRows level(mesh);
    sparse_rows(level.fine().vertex_count(), mesh.vertex_count(), [&](int v, RowBuilder& row) {
      level.vertex_row(v, [&](int coarse, double weight) { row.add(coarse, weight); });
    }).swap(factors.emplace_back());
    mesh = level.fine();
  }
  return factors;
}

FormFactors loop_form_factors(const TriangleMesh& cage, const DirectionalField& field, int levels,
                              std::span<const Buffer<Complex>> corrections) {
  require_subdivision_fits(cage.face_count(), levels, factor_bytes_per_face);
  const int n = field.n;
  const int blocks = is_curl_free(cage, field) ? 1 : 2;
  Topology mesh = cut_along_creases(with_corners(cage, field_corners(cage, field)));
  Edges edges(mesh);
  SharedArray<int> matching = field.matching;
  FormFactors factors;
  to_mean_and_curl(mesh, edges, matching, n, blocks).swap(factors.from_forms);
  for (int l = 0; l < levels; ++l) {
    const LevelRows level(mesh, matching, n);
    const int means = n * edges.count();
    edges = Edges(level.fine());
    sparse_rows(Eigen::Index{blocks} * edges.count(), Eigen::Index{blocks} * means, [&](int i, RowBuilder& row) {
      const bool is_mean = i < edges.count();
      level.edge_row(edges.owner[is_mean ? i : i - edges.count()],
                     is_mean ? LevelRows::Kind::oriented : LevelRows::Kind::integrated,
                     [&](int coarse, double weight) { row.add(is_mean ? coarse : means + coarse, weight); });
    }).swap(factors.levels.emplace_back());
    if (!corrections.empty()) guard_matrix(edges.owner, corrections[l], n).swap(factors.guards.emplace_back());
    matching = refine_matching(mesh, matching);
    mesh = level.fine();
  }
  from_mean_and_curl(mesh, edges, matching, n, blocks).swap(factors.to_forms);
  return factors;
}

std::deque<SparseMatrix> catmull_clark_vertex_factors(const TriangleMesh& cage, const Polygons& polygons, int levels) {
  require_quad_factors_fit(polygons, levels);
  const auto symbol = Taps<int>::of;
  std::deque<SparseMatrix> factors;
  Topology mesh = without_diagonal_creases(cage, polygons);
  Polygons faces = polygons;
  for (int l = 0; l < levels; ++l) {
    const PolygonSides sides(mesh, faces);
    const auto along = [&](int s) {
      return symbol(mesh.head(sides.halfedge(s))) - symbol(mesh.tail(sides.halfedge(s)));
    };
    const auto stencils = plain_quad_stencils<Taps<int>>(sides, {}, along);
    const Topology fine = sides.split();
    sparse_rows(fine.vertex_count(), mesh.vertex_count(), [&](int v, RowBuilder& row) {
      const int s = fine.outgoing(v) / 6;
      row.add(mesh.tail(sides.halfedge(s)), 1);
      add_taps(row, stencils.corner(s, quad_corners[fine.outgoing(v) % 6]), 1);
    }).swap(factors.emplace_back());
    mesh = fine;
    faces = sides.quads();
  }
  return factors;
}

FormFactors catmull_clark_form_factors(const TriangleMesh& cage, const Polygons& polygons,
                                       const DirectionalField& field, int levels,
                                       std::span<const Buffer<Complex>> corrections) {
  require_quad_factors_fit(polygons, levels);
  const int n = field.n;
  const TriangleMesh surface = without_diagonal_creases(cage, polygons);
  Topology mesh = with_corners(surface, field_corners(surface, field));
  Polygons faces = polygons;
  const Seams seams = PolygonSides(mesh, faces).seams_around_polygons(field.matching, n);
  SharedArray<int> matching = comb(mesh, field, seams).matching;
  FormFactors factors;
  sparse_rows(std::ssize(faces.corners), n * packed_size(mesh), [&](int s, RowBuilder& row) {
    add_on_sheet(row, faces.corners[s], seams.first_vector[face_of(faces.corners[s])], n, 1);
  }).swap(factors.from_forms);

  const auto turned = [n](Taps<int> taps, int m) {
    for (auto& [column, weight] : taps.terms) column = column / n * n + (column + m) % n;
    return taps;
  };
  for (int l = 0; l < levels; ++l) {
    const PolygonSides sides(mesh, faces);
    const QuadStencils<Taps<int>> stencils(
        sides, {mesh, matching, n}, {}, [n](int s) { return Taps<int>::of(n * s); }, turned);
    sparse_rows(4 * sides.count(), n * sides.count(), [&](int i, RowBuilder& row) {
      add_taps(row, stencils.corner(i / 4, (i + 1) % 4), 1);
      add_taps(row, stencils.corner(i / 4, i % 4), -1);
    }).swap(factors.levels.emplace_back());
    matching = sides.split_matching(matching);
    mesh = sides.split();
    faces = sides.quads();
    if (!corrections.empty()) guard_matrix(faces.corners, corrections[l], n).swap(factors.guards.emplace_back());
  }

  // The form has four entries on a quad: its sides 0 and 1, its diagonal, and its side 2.
  sparse_rows(packed_size(mesh), n * std::ssize(faces.corners), [&](int i, RowBuilder& row) {
    if (i % 4 == 2) row.add(n * (i - 2), 1);
    row.add(n * (i % 4 < 2 ? i : i - 1), 1);
  }).swap(factors.to_forms);
  return factors;
}

}  // namespace subfield
