#include "subfield/geometry/parameterization/map_system.h"

#include <algorithm>
#include <utility>

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

MapSystem::MapSystem(ClosedForms basis, Buffer<EdgePair> reference, std::vector<double> weights,
                     std::span<const LinearConstraint> constraints)
    : basis_(std::move(basis)),
      reference_(std::move(reference)),
      weights_(std::move(weights)),
      rates_(basis_.weights.size()),
      system_(basis_.dimension, basis_.first, basis_.nodes) {
  constexpr double stiffness = 1e7;
  for (int f = 0; f < std::ssize(reference_); ++f) {
    for (int i = basis_.first[f]; i < basis_.first[f + 1]; ++i)
      rates_[i] = Jacobian::between(reference_[f], basis_.weights[i]);
  }
  for (const auto& [f, w] : constraints) {
    const EdgePair& t = reference_[f];
    const Eigen::Vector4d row = components({std::conj(w.first * t.first + w.second * t.second),
                                            std::conj(w.first) * t.first + std::conj(w.second) * t.second});
    constraints_.emplace_back(f, std::sqrt(stiffness * weights_[f]) * row.normalized());
  }
  std::stable_sort(constraints_.begin(), constraints_.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
}

std::vector<Jacobian> MapSystem::jacobians(const Eigen::VectorXd& x) const {
  const Buffer<EdgePair> form = basis_.form(x);
  std::vector<Jacobian> result(form.size());
  parallel_for(static_cast<int>(form.size()), [&](int f) { result[f] = Jacobian::between(reference_[f], form[f]); });
  return result;
}

double MapSystem::penalty(std::span<const Jacobian> jacobians) const {
  double sum = 0;
  for (const auto& [f, row] : constraints_) sum += std::pow(row.dot(components(jacobians[f])), 2);
  return sum;
}

Eigen::Matrix<double, 4, 2> MapSystem::derivative(int i) const {
  Eigen::Matrix<double, 4, 2> d;
  d.col(0) = components(rates_[i]);
  d.col(1) = components({Complex(0, 1) * rates_[i].a, Complex(0, 1) * rates_[i].b});
  if (is_real(i)) d.col(1).setZero();
  return d;
}

void MapSystem::add_gradient(int f, const Eigen::Vector4d& local, Eigen::VectorXd& gradient) const {
  for (int i = basis_.first[f]; i < basis_.first[f + 1]; ++i) {
    gradient.segment<2>(2 * basis_.nodes[i]) += derivative(i).transpose() * local;
  }
}

Eigen::VectorXd MapSystem::assemble(std::span<const Jacobian> jacobians, const std::function<FaceModel(int)>& model) {
  Buffer<FaceModel> faces(reference_.size());
  parallel_blocks(static_cast<int>(faces.size()), default_block / 16, [&](int begin, int end) {
    for (int f = begin; f < end; ++f) faces[f] = model(f);
  });
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(2 * basis_.dimension);
  system_.clear();
  auto constraint = constraints_.begin();
  // For each node of a face: how its Jacobian changes with the node, and how its gradient does.
  std::vector<Eigen::Matrix<double, 4, 2>> derivatives;
  std::vector<Eigen::Matrix<double, 4, 2>> responses;
  for (int f = 0; f < std::ssize(reference_); ++f) {
    FaceModel& face = faces[f];
    face.gradient *= weights_[f];
    face.hessian *= weights_[f];
    for (; constraint != constraints_.end() && constraint->first == f; ++constraint) {
      const Eigen::Vector4d& row = constraint->second;
      face.gradient += 2 * row.dot(components(jacobians[f])) * row;
      face.hessian += 2 * row * row.transpose();
    }
    const int first = basis_.first[f];
    derivatives.clear();
    responses.clear();
    for (int i = first; i < basis_.first[f + 1]; ++i) {
      const Eigen::Matrix<double, 4, 2>& rate = derivatives.emplace_back(derivative(i));
      responses.emplace_back(face.hessian * rate);
      gradient.segment<2>(2 * basis_.nodes[i]) += rate.transpose() * face.gradient;
    }
    system_.add(f, [&](int i, int j) -> Eigen::Matrix2d {
      Eigen::Matrix2d block = derivatives[i].transpose() * responses[j];
      if (i == j && is_real(first + i)) block(1, 1) = 1;  // Nothing else holds the unused part at zero.
      return block;
    });
  }
  return gradient;
}

MapSystem::Step MapSystem::newton_step(std::span<const Jacobian> jacobians,
                                       const std::function<FaceModel(int)>& model) {
  Eigen::VectorXd gradient;
  const auto fill = [&] { gradient = assemble(jacobians, model); };
  if (is_analyzed_) {
    fill();
  } else {
    run_beside([&] { system_.analyze(); }, fill);
    is_analyzed_ = true;
  }
  system_.factor();
  Step step{-system_.solve(gradient)};
  step.slope = step.direction.dot(gradient);
  return step;
}

Eigen::VectorXd MapSystem::nearest(std::span<const EdgePair> target, std::span<const double> emphasis) {
  const std::vector<Jacobian> zero(reference_.size());
  const auto model = [&](int f) {
    const double scale = emphasis.empty() ? 2 : 2 * emphasis[f];
    return FaceModel{-scale * components(Jacobian::between(reference_[f], target[f])),
                     scale * Eigen::Matrix4d::Identity()};
  };
  return newton_step(zero, model).direction;
}

void MapSystem::enforce_constraints(Eigen::VectorXd& x) const {
  constexpr int max_corrections = 12;
  constexpr double least_gain = 10;  // Of the penalty. Where faces are sound, each correction gains many digits.
  double before = std::numeric_limits<double>::infinity();
  for (int i = 0; i < max_corrections && !constraints_.empty(); ++i) {
    const std::vector<Jacobian> now = jacobians(x);
    const double left = penalty(now);
    if (least_gain * left >= std::exchange(before, left)) return;
    Eigen::VectorXd gradient = Eigen::VectorXd::Zero(x.size());
    for (const auto& [f, row] : constraints_) add_gradient(f, 2 * row.dot(components(now[f])) * row, gradient);
    x -= system_.solve(gradient);
  }
}

std::vector<double> relative_areas(const TriangleMesh& mesh) {
  const double mean = total_area(mesh) / mesh.face_count();
  std::vector<double> areas(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) areas[f] = mesh.area(f) / mean;
  return areas;
}

Mode nearest_closed_mode(const TriangleMesh& mesh, std::span<const int> matching, int n, const Mode& mode,
                         std::span<const LinearConstraint> constraints, std::span<const double> emphasis) {
  MapSystem system(ClosedForms(mesh, matching, n, mode.frequency), flat_triangles(mesh), relative_areas(mesh),
                   constraints);
  Eigen::VectorXd x = system.nearest(mode.form, emphasis);
  system.enforce_constraints(x);
  return {mode.frequency, system.basis().form(x)};
}

}  // namespace subfield
