#include "subfield/geometry/fields/phase_field.h"

#include <unordered_map>

#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/interruption.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

/// The angle of the N-RoSy nearest to each face's vectors.
std::vector<double> mean_angles(const TriangleMesh& mesh, const DirectionalField& field) {
  std::vector<double> angles(mesh.face_count());
  parallel_for(mesh.face_count(), [&](int f) {
    const FaceFrame frame(mesh, f);
    const double first = std::arg(frame.flatten(field.vector(f, 0)));
    double sum = 0;
    for (int k = 1; k < field.n; ++k) {
      const double gap = std::remainder(std::arg(frame.flatten(field.vector(f, k))) - first - pi, 2 * pi) + pi;
      sum += gap - 2 * pi * k / field.n;
    }
    angles[f] = first + sum / field.n;
  });
  return angles;
}

/// `angle` modulo `period`, nearest to zero. Symmetric meshes put turns exactly half-way, where rounding would choose
/// the side; the bias chooses it instead.
double least_turn(double angle, double period) {
  constexpr double bias = 1e-7;
  return std::remainder(angle + bias, period) - bias;
}

}  // namespace

PhaseField::PhaseField(const TriangleMesh& mesh, int n, std::vector<double> angles, std::span<const int> matching)
    : mesh_(&mesh),
      n_(n),
      angles_(std::move(angles)),
      defects_(mesh.vertex_count()),
      turns_(mesh.halfedge_count(), 0.0) {
  const Buffer<EdgePair> flat = flat_triangles(mesh);
  transport_ = transport_angles(mesh, flat);
  parallel_for(mesh.vertex_count(), [&](int v) { defects_[v] = 2 * pi - angle_sum(mesh, flat, v); });
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (mesh.twin(h) < h) continue;
    turns_[h] = matching.empty() ? least_turn(unmatched_turn(h), 2 * pi / n)
                                 : least_turn(unmatched_turn(h) + 2 * pi * matching[h] / n, 2 * pi);
    turns_[mesh.twin(h)] = -turns_[h];
  }
}

PhaseField::PhaseField(const TriangleMesh& mesh, const DirectionalField& field)
    : PhaseField(mesh, field.n, mean_angles(mesh, field), field.matching) {}

double PhaseField::unmatched_turn(int h) const {
  return angles_[face_of(mesh_->twin(h))] - angles_[face_of(h)] - transport_[h];
}

int PhaseField::numerator(int v) const {
  if (mesh_->on_boundary(v)) return 0;
  double total = defects_[v];
  mesh_->for_each_outgoing(v, [&](int h) { total += turns_[prev(h)]; });
  return static_cast<int>(std::lround(total * n_ / (2 * pi)));
}

std::vector<Singularity> PhaseField::singularities() const {
  std::vector<Singularity> found;
  for (int v = 0; v < mesh_->vertex_count(); ++v) {
    if (const int count = numerator(v); count != 0) found.push_back({v, count});
  }
  return found;
}

Buffer<int> PhaseField::matching() const {
  Buffer<int> matching(mesh_->halfedge_count(), 0);
  for (int h = 0; h < mesh_->halfedge_count(); ++h) {
    if (mesh_->twin(h) < 0) continue;
    matching[h] = modulo(static_cast<int>(std::lround((turns_[h] - unmatched_turn(h)) * n_ / (2 * pi))), n_);
  }
  return matching;
}

void PhaseField::hold_edges(std::span<const Lock> locks) {
  held_ = held_edges(*mesh_, locks);
  on_held_line_.assign(held_.empty() ? 0 : mesh_->vertex_count(), false);
  for (int h = 0; h < std::ssize(held_); ++h) {
    if (held_[h]) on_held_line_[mesh_->tail(h)] = on_held_line_[mesh_->head(h)] = true;
  }
}

int PhaseField::first_of_sector(int member) const {
  if (!on_held_line(mesh_->tail(member))) return mesh_->outgoing(mesh_->tail(member));
  int h = member;
  while (!is_held(h) && mesh_->twin(h) >= 0) h = next(mesh_->twin(h));
  return h;
}

int PhaseField::move_index_to_nearest(int from, int sign, const std::function<bool(int)>& accepts, int max_hops) {
  int asked_last = -1;
  const auto vertex_accepts = [&](int member) {
    asked_last = mesh_->tail(member);
    return !on_held_line(asked_last) && accepts(asked_last);
  };
  return move_index_to_sector(from, sign, vertex_accepts, max_hops) ? asked_last : -1;
}

bool PhaseField::move_index_to_sector(int from, int sign, const std::function<bool(int)>& accepts, int max_hops) {
  // Sectors are known by their first halfedge.
  std::unordered_map<int, int> reached_by{{first_of_sector(from), -1}};
  std::vector<int> front{from};
  int last_step = -1;
  for (int hops = 0; hops < max_hops && last_step < 0 && !front.empty(); ++hops) {
    for (const int member : std::exchange(front, {})) {
      for_each_in_sector(member, [&](int h) {
        const int to = mesh_->head(h);
        if (last_step >= 0 || mesh_->twin(h) < 0 || is_held(h)) return;
        if (!reached_by.emplace(first_of_sector(next(h)), h).second) return;
        if (accepts(next(h))) last_step = h;
        if (on_held_line(to) || !mesh_->on_boundary(to)) front.push_back(next(h));
      });
    }
  }
  spend(std::ssize(reached_by));
  for (int h = last_step; h >= 0; h = reached_by[first_of_sector(h)]) move_index_along(h, sign);
  return last_step >= 0;
}

void PhaseField::move_index_along(int h, int sign) {
  turns_[h] += std::copysign(2 * pi / n_, sign);
  turns_[mesh_->twin(h)] = -turns_[h];
}

void PhaseField::rotate(int f, double rotation) {
  angles_[f] += rotation;
  for (int h = 3 * f; h < 3 * f + 3; ++h) {
    if (mesh_->twin(h) < 0) continue;
    turns_[h] -= rotation;
    turns_[mesh_->twin(h)] = -turns_[h];
  }
}

void PhaseField::relax(std::span<const double> reference, std::span<const double> stiffness) {
  const TriangleMesh& mesh = *mesh_;
  const std::vector<double> weights = dual_weights(mesh);
  Eigen::VectorXd rhs = Eigen::VectorXd::Zero(mesh.face_count());
  const SparseMatrix laplacian = sparse_rows(mesh.face_count(), mesh.face_count(), [&](int f, RowBuilder& row) {
    if (std::isfinite(stiffness[f])) row.add(f, stiffness[f]);
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (mesh.twin(h) < 0) continue;
      row.add(f, weights[h]);
      row.add(face_of(mesh.twin(h)), -weights[h]);
      rhs[f] += weights[h] * (turns_[h] - (reference.empty() ? 0 : reference[h]));
    }
  });

  const Components components(mesh);
  std::vector<bool> anchored(components.count(), false);
  std::vector<int> pinned;
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (std::isinf(stiffness[f])) pinned.push_back(f);
    if (stiffness[f] > 0) anchored[components.of_face[f]] = true;
  }
  for (int c = 0; c < components.count(); ++c) {
    if (!anchored[c]) pinned.push_back(components.first_face[c]);
  }

  const Eigen::VectorXd rotation = PinnedCholesky(laplacian, pinned).solve(rhs);
  for (int f = 0; f < mesh.face_count(); ++f) rotate(f, rotation[f]);
}

DirectionalField PhaseField::rosy() const {
  Buffer<Vec3> vectors(mesh_->faces().size() * n_);
  parallel_for(mesh_->face_count(), [&](int f) {
    const FaceFrame frame(*mesh_, f);
    Vec3* out = &vectors[static_cast<std::size_t>(f) * n_];
    for (int k = 0; k < n_; ++k) {
      const bool opposite = n_ % 2 == 0 && 2 * k >= n_;
      out[k] = opposite ? Vec3(-out[k - n_ / 2]) : frame.lift(std::polar(1.0, angles_[f] + 2 * pi * k / n_));
    }
  });
  return {.n = n_, .vectors = std::move(vectors), .matching = matching(), .singularities = singularities()};
}

}  // namespace subfield
