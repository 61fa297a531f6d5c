#include "subfield/geometry/cones/trivial_connection.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

void check_places(const Topology& mesh, int n, std::span<const Singularity> wanted) {
  for (const auto& [v, numerator] : wanted) {
    if (v < 0 || v >= mesh.vertex_count()) {
      throw InputError(fmt::format("a singularity is at vertex {}, but the mesh has {}", v, mesh.vertex_count()));
    }
    if (numerator != 0 && mesh.on_boundary(v)) {
      throw InputError(fmt::format("vertex {} is on the boundary, and only interior vertices can be singular", v));
    }
    if (std::abs(static_cast<double>(numerator)) > n * (mesh.valence(v) / 2.0 + 1)) {
      throw InputError(fmt::format("the {} faces around vertex {} cannot carry an index of {}/{}", mesh.valence(v), v,
                                   numerator, n));
    }
  }
}

/// A free boundary absorbs any sum. On other components the sum is the one that `phases` has.
void check_sums(const PhaseField& phases, const std::vector<int>& wanted, std::span<const double> stiffness) {
  const Topology& mesh = phases.mesh();
  const Components components(mesh);
  std::vector<bool> free(components.count(), false);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) < 0 && !std::isinf(stiffness[face_of(h)])) free[components.of_face[face_of(h)]] = true;
  }
  std::vector<std::pair<int, int>> given_and_needed(components.count());
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    given_and_needed[components.of_vertex[v]].first += wanted[v];
    given_and_needed[components.of_vertex[v]].second += phases.numerator(v);
  }
  for (int c = 0; c < components.count(); ++c) {
    const auto [given, needed] = given_and_needed[c];
    if (free[c] || given == needed) continue;
    throw InputError(fmt::format(
        "the singularities' numerators{} add up to {}, but the Poincaré-Hopf theorem needs {} ({})",
        components.count() > 1 ? fmt::format(" on the component of face {}", components.first_face[c]) : "", given,
        needed,
        components.closed[c]
            ? fmt::format("N = {} times the Euler characteristic {}", phases.n(), components.euler_characteristic[c])
            : "with the field aligned to this boundary"));
  }
}

/// The angles along a spanning tree under the turns of least energy that have the wanted indices. They ignore that the
/// field must also close around handles and holes, and so give the nearest way to close it.
std::vector<double> least_turning_angles(const PhaseField& phases, const std::vector<int>& wanted) {
  const TriangleMesh& mesh = phases.mesh();
  const std::vector<double> weights = dual_weights(mesh);
  Eigen::VectorXd rhs(mesh.vertex_count());
  const SparseMatrix laplacian = sparse_rows(mesh.vertex_count(), mesh.vertex_count(), [&](int v, RowBuilder& row) {
    rhs[v] = 2 * pi * wanted[v] / phases.n() - phases.angle_defect(v);
    mesh.for_each_outgoing(v, [&](int h) {
      if (mesh.twin(h) < 0) return;
      row.add(v, 1 / weights[h]);
      row.add(mesh.head(h), -1 / weights[h]);
    });
  });
  std::vector<int> pinned;
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    if (mesh.on_boundary(v)) pinned.push_back(v);
  }
  const Components components(mesh);
  for (int c = 0; c < components.count(); ++c) {
    if (components.closed[c]) pinned.push_back(mesh.tail(3 * components.first_face[c]));
  }
  const Eigen::VectorXd potential = PinnedCholesky(laplacian, pinned).solve(rhs);
  const std::vector<double> transport = transport_angles(mesh, flat_triangles(mesh));
  std::vector<double> angles = phases.angles();
  walk_faces(
      mesh, {}, [](int) {},
      [&](int h) {
        const double turn = (potential[mesh.head(h)] - potential[mesh.tail(h)]) / weights[h];
        angles[face_of(mesh.twin(h))] = angles[face_of(h)] + transport[h] + turn;
      });
  return angles;
}

void move_indices(PhaseField& phases, const std::vector<int>& wanted) {
  const Topology& mesh = phases.mesh();
  const auto surplus = [&](int v) { return phases.numerator(v) - wanted[v]; };
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    for (int sign = surplus(v); sign != 0; sign = surplus(v)) {
      if (phases.move_index_to_nearest(mesh.outgoing(v), sign, [&](int to) { return surplus(to) * sign < 0; }) >= 0)
        continue;
      phases.move_index_to_nearest(mesh.outgoing(v), sign, [&](int to) { return mesh.on_boundary(to); });
    }
  }
}

}  // namespace

void prescribe_singularities(PhaseField& phases, std::span<const Singularity> wanted,
                             std::span<const FaceConstraint> constraints) {
  const TriangleMesh& mesh = phases.mesh();
  const int n = phases.n();
  check_places(mesh, n, wanted);
  const std::vector<int> numerator = numerators(mesh, wanted);
  std::vector<double> stiffness(mesh.face_count(), 0.0);
  for (const FaceConstraint& constraint : constraints)
    stiffness[constraint.face] += constraint.hard() ? constraint.weight : 0;
  check_sums(phases, numerator, stiffness);

  const bool held = std::any_of(constraints.begin(), constraints.end(),
                                [](const FaceConstraint& constraint) { return constraint.hard(); });
  if (!held) phases = PhaseField(mesh, n, least_turning_angles(phases, numerator));
  move_indices(phases, numerator);
  phases.relax({}, stiffness);

  // Now that the turns are smooth, it is clear which of its N vectors should follow a weighted constraint.
  for (const FaceConstraint& constraint : constraints) {
    if (std::isinf(stiffness[constraint.face]) || constraint.weight == 0) continue;
    stiffness[constraint.face] += constraint.weight;
    const double miss = std::remainder(std::arg(constraint.direction) - phases.angles()[constraint.face], 2 * pi / n);
    phases.rotate(constraint.face, miss * constraint.weight / stiffness[constraint.face]);
  }
  if (!constraints.empty()) phases.relax({}, stiffness);

  const std::vector<int> reached = numerators(mesh, find_singularities(mesh, phases.rosy()));
  if (const auto miss = std::mismatch(reached.begin(), reached.end(), numerator.begin()).first; miss != reached.end()) {
    throw InputError(
        fmt::format("these singularities turn the field by over half a turn between two faces at vertex {}; "
                    "refine the mesh there, or spread the indices",
                    miss - reached.begin()));
  }
}

}  // namespace subfield
