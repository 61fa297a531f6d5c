#include "subfield/geometry/parameterization/complement.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/cut_graph.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/elimination.h"
#include "subfield/geometry/solvers/path_search.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

/// The functions that a v may be, as the columns of a matrix with a row per corner. None is constant on a component.
SparseMatrix seamless_functions(const Topology& mesh, const DirectionalField& field, const Seams& seams,
                                std::span<const int> poles) {
  Buffer<int> node = wedge_numbers(mesh, seams.cut);
  int nodes = std::ranges::max(node) + 1;
  std::vector<bool> at_pole(mesh.vertex_count(), false);
  for (const int v : poles) {
    at_pole[v] = true;
    mesh.for_each_outgoing(v, [&](int h) { node[h] = nodes++; });
  }

  Eliminator eliminator(nodes);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int t = mesh.twin(h);
    if (t < h || !seams.cut[h] || at_pole[mesh.tail(h)] || at_pole[mesh.head(h)]) continue;
    const double sign = seams.combed(mesh, field.matching, field.n, h) == 0 ? 1 : -1;
    Combination gap(node[next(t)]);
    gap.add(node[t], -1);
    gap.add(node[next(h)], sign);
    gap.add(node[h], -sign);
    eliminator.impose(gap, std::max({node[h], node[next(h)], node[t], node[next(t)]}));
  }
  DisjointSets joined(nodes);
  for (int h = 0; h < mesh.halfedge_count(); ++h) joined.unite(node[h], node[next(h)]);
  for (int i = 0; i < nodes; ++i) {
    if (joined.find(i) == i) eliminator.impose(Combination(i), i);
  }

  std::vector<int> column(nodes, -1);
  std::vector<Combination> values;
  int columns = 0;
  for (int i = 0; i < nodes; ++i) {
    if (eliminator.is_free(i)) column[i] = columns++;
    values.push_back(eliminator.resolve(Combination(i)));
  }
  return sparse_rows(mesh.halfedge_count(), columns, [&](int h, RowBuilder& row) {
    for (const auto& [unknown, coefficient] : values[node[h]].terms()) row.add(column[unknown], coefficient.real());
  });
}

/// Each face's area, times the square of its distance from the nearest pole. Around one, the gradient of v has to grow
/// as the inverse of that distance, and so would outweigh all else.
Eigen::VectorXd weights_away_from_poles(const TriangleMesh& mesh, std::span<const int> poles) {
  const Components components(mesh);
  std::vector<bool> has_pole(components.count(), false);
  for (const int v : poles) has_pole[components.of_vertex[v]] = true;
  PathSearch paths(mesh.vertex_count());
  paths.search_everywhere([&](int v) { return std::ranges::binary_search(poles, v); },
                          [&](int v, const auto& reach) {
                            mesh.for_each_outgoing(v, [&](int h) { reach(mesh.head(h), mesh.edge(h).norm(), h); });
                          });
  Eigen::VectorXd weights(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) {
    const auto [a, b, c] = mesh.faces()[f];
    const double distance = std::max({paths.distance(a), paths.distance(b), paths.distance(c)});
    weights[f] = mesh.area(f) * (has_pole[components.of_face[f]] && distance > 0 ? distance * distance : 1);
  }
  return weights;
}

/// The gradient of a function on face `f`, in the face's frame, from its rises along halfedges 0 and 1.
Complex gradient_in_frame(const EdgePair& flat, double first, double second) {
  return Complex(0, 1) * (second * flat.first - first * flat.second) / flat.determinant();
}

/// Marks too the unknowns that are within a few rows of the marked ones.
void widen(const SparseMatrix& rows, std::vector<bool>& marked) {
  constexpr int rings = 3;
  for (int ring = 0; ring < rings; ++ring) {
    const std::vector<int> touched = parallel_filter(static_cast<int>(rows.rows()), [&](int i) {
      for (SparseMatrix::InnerIterator entry(rows, i); entry; ++entry) {
        if (marked[entry.index()]) return true;
      }
      return false;
    });
    for (const int i : touched) {
      for (SparseMatrix::InnerIterator entry(rows, i); entry; ++entry) marked[entry.index()] = true;
    }
  }
}

/// The least-squares fit of `slopes` x to `wanted`. A row that wants a positive slope flips its face without one. So
/// each that comes near zero weighs more in the next solve, which is only for the unknowns around such rows.
Eigen::VectorXd fit_without_flips(const SparseMatrix& slopes, const Eigen::VectorXd& wanted, Eigen::VectorXd weights) {
  constexpr int most_solves = 50;
  constexpr double least_share = 0.02;
  constexpr double growth = 8;
  const int unknowns = static_cast<int>(slopes.cols());
  Eigen::VectorXd x = Eigen::VectorXd::Zero(unknowns);
  Eigen::VectorXd reached = Eigen::VectorXd::Zero(slopes.rows());
  Eigen::VectorXd best = x;
  Eigen::Index fewest_flips = slopes.rows();
  std::vector<bool> is_free(unknowns, false);
  for (int solve = 0; solve < most_solves && fewest_flips > 0; ++solve) {
    const SparseMatrix padding =
        selection(unknowns, parallel_filter(unknowns, [&](int j) { return solve == 0 || is_free[j]; }));
    const SparseMatrix part = multiply(slopes, padding);
    Cholesky cholesky;
    if (!cholesky.factor(congruence(part, diagonal_matrix(weights)))) break;
    x += padding * cholesky.solve(part.transpose() * weights.cwiseProduct(wanted - reached));
    reached = times(slopes, x);
    if (const Eigen::Index flips = (reached.array() <= 0 && wanted.array() > 0).count(); flips < fewest_flips) {
      fewest_flips = flips;
      best = x;
    }
    for (int i = 0; i < slopes.rows(); ++i) {
      if (wanted[i] == 0 || reached[i] >= least_share * wanted[i]) continue;
      weights[i] *= growth;
      for (SparseMatrix::InnerIterator entry(slopes, i); entry; ++entry) is_free[entry.index()] = true;
    }
    widen(slopes, is_free);
  }
  return best;
}

}  // namespace

std::vector<Singularity> critical_points(const Topology& mesh, std::span<const int> matching, int n, const Mode& mode) {
  // An edge's owner decides, so that its two sides agree even where u is level along it.
  const auto rises = [&](int h) {
    const int owner = mesh.owns_edge(h) ? h : mesh.twin(h);
    return (mode.form[face_of(owner)][owner % 3].real() > 0) == (owner == h || matching[h] != 0);
  };
  std::vector<Singularity> found;
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    int changes = 0;
    mesh.for_each_outgoing(v, [&](int h) { changes += int{rises(h) == rises(prev(h))}; });
    if (changes != 2 && !mesh.on_boundary(v)) found.push_back({v, n - n * changes / 2});
  }
  return found;
}

std::vector<int> poles_among(std::span<const Singularity> singularities, int n) {
  std::vector<int> poles;
  for (const auto& [vertex, numerator] : singularities) {
    if (is_pole(numerator, n)) poles.push_back(vertex);
  }
  return poles;
}

void add_complement(const TriangleMesh& mesh, const DirectionalField& field, const Seams& seams,
                    std::span<const int> poles, std::span<Complex> uv) {
  const int faces = mesh.face_count();
  const Buffer<EdgePair> flat = flat_triangles(mesh);

  // Row 2f is the slope of v along the gradient of u, and row 2f + 1 that along its isoline.
  Eigen::VectorXd wanted = Eigen::VectorXd::Zero(2 * faces);
  const SparseMatrix slopes_of_corners = sparse_rows(2 * faces, 3 * faces, [&](int i, RowBuilder& row) {
    const int f = i / 2;
    const Complex gradient = gradient_in_frame(flat[f], edge_image(uv, 3 * f).real(), edge_image(uv, 3 * f + 1).real());
    const Complex direction = std::polar(1.0, std::arg(gradient) + (i % 2) * pi / 2);
    if (i % 2 == 1) wanted[i] = std::abs(gradient);
    for (int c = 0; c < 3; ++c) row.add(3 * f + c, cross(flat[f][(c + 1) % 3], direction) / flat[f].determinant());
  });
  const SparseMatrix functions = seamless_functions(mesh, field, seams, poles);
  const Eigen::VectorXd weights = weights_away_from_poles(mesh, poles).transpose().replicate<2, 1>().reshaped();
  const Eigen::VectorXd v =
      times(functions, fit_without_flips(multiply(slopes_of_corners, functions), wanted, weights));
  for (int h = 0; h < mesh.halfedge_count(); ++h) uv[h].imag(v[h]);
}

}  // namespace subfield
