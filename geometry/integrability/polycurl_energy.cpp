#include "subfield/geometry/integrability/polycurl_energy.h"

#include <algorithm>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield::polycurl {
namespace {

ElementSystem<4> system_of_edges_and_faces(const Topology& mesh, const std::vector<int>& edges) {
  std::vector<int> first{0};
  std::vector<int> nodes;
  const auto add_element = [&](std::initializer_list<int> faces) {
    nodes.insert(nodes.end(), faces);
    first.push_back(static_cast<int>(nodes.size()));
  };
  for (const int h : edges) add_element({face_of(h), face_of(mesh.twin(h))});
  for (int f = 0; f < mesh.face_count(); ++f) add_element({f});
  return {mesh.face_count(), first, nodes};
}

}  // namespace

Energy::Energy(const TriangleMesh& mesh, Eigen::VectorXd start, std::span<const Lock> locks)
    : mesh_(mesh),
      start_(std::move(start)),
      pull_(mesh.face_count(), 0.0),
      edges_(parallel_filter(mesh.halfedge_count(), [&](int h) { return mesh.twin(h) > h; })),
      system_(system_of_edges_and_faces(mesh, edges_)) {
  constexpr double lock_weight = 100;  // Ten times the curl's, so that the neighbours give way and not the lock.
  for (const Lock& lock : locks) pull_[lock.face] = lock_weight;
  const Buffer<EdgePair> flat = flat_triangles(mesh);
  for (int h = 0; h < mesh.halfedge_count(); ++h) directions_.push_back(flat[face_of(h)][h % 3] / mesh.edge(h).norm());
}

Energy::EdgeSides Energy::sides_of(const Eigen::VectorXd& frames, int h) const {
  const int t = mesh_.twin(h);
  return {{frame_of(frames, face_of(h)), directions_[h]}, {frame_of(frames, face_of(t)), -directions_[t]}};
}

FaceResidual Energy::barrier_of(const Eigen::VectorXd& frames, int f) const {
  constexpr double free_shrinkage = 0.5;  // A frame may lose this much of its first area at no cost.
  return order_barrier(frame_of(frames, f), (1 - free_shrinkage) * frame_area(frame_of(start_, f)));
}

double Energy::value(const Eigen::VectorXd& frames, double smoothness) const {
  const auto of_edge = [&](int e) {
    const auto [left, right] = sides_of(frames, edges_[e]);
    return edge_residuals(left, right, smoothness).squaredNorm();
  };
  const auto of_face = [&](int f) {
    const Frame moved = frame_of(frames, f) - frame_of(start_, f);
    return std::pow(barrier_of(frames, f).value, 2) + pull_[f] * moved.squaredNorm();
  };
  return parallel_sum(static_cast<int>(edges_.size()), of_edge) + parallel_sum(mesh_.face_count(), of_face);
}

Energy::Step Energy::gauss_newton_step(const Eigen::VectorXd& frames, double smoothness, double damping) {
  const int edge_count = static_cast<int>(edges_.size());
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(frames.size());
  system_.clear();

  for (int e = 0; e < edge_count; ++e) {
    const int h = edges_[e];
    const auto [left, right] = sides_of(frames, h);
    const EdgeResiduals residuals = edge_residuals(left, right, smoothness);
    const std::array<EdgeSlopes, 2> slopes{edge_slopes(left, right, smoothness), -edge_slopes(right, left, smoothness)};
    gradient.segment<4>(4 * face_of(h)) += slopes[0].transpose() * residuals;
    gradient.segment<4>(4 * face_of(mesh_.twin(h))) += slopes[1].transpose() * residuals;
    system_.add(e, [&](int i, int j) -> Eigen::Matrix4d { return slopes[i].transpose().lazyProduct(slopes[j]); });
  }

  for (int f = 0; f < mesh_.face_count(); ++f) {
    const FaceResidual barrier = barrier_of(frames, f);
    const Frame moved = frame_of(frames, f) - frame_of(start_, f);
    gradient.segment<4>(4 * f) += barrier.value * barrier.gradient + pull_[f] * moved;
    system_.add(edge_count + f, [&](int, int) -> Eigen::Matrix4d {
      return barrier.gradient * barrier.gradient.transpose() + (damping + pull_[f]) * Eigen::Matrix4d::Identity();
    });
  }

  system_.factor();
  Eigen::VectorXd direction = -system_.solve(gradient);
  return {std::move(gradient), std::move(direction)};
}

double Energy::largest_jump(const Eigen::VectorXd& frames) const {
  double largest_square = 0;
  for (const int h : edges_) {
    const auto [left, right] = sides_of(frames, h);
    // As the complex number a + i b, the next matching is a quarter turn.
    const Complex own(left.a(), left.b());
    Complex matched(right.a(), right.b());
    double least_square = std::numeric_limits<double>::infinity();
    for (int matching = 0; matching < 4; ++matching) {
      least_square = std::min(least_square, std::norm(own - matched));
      matched *= Complex(0, 1);
    }
    largest_square = std::max(largest_square, least_square);
  }
  return std::sqrt(largest_square);
}

}  // namespace subfield::polycurl
