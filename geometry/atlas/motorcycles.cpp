#include "subfield/geometry/atlas/motorcycles.h"

#include <cmath>
#include <optional>
#include <queue>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {
namespace {

struct Motorcycle {
  /// How far it has come, in the map.
  double distance = 0;
  /// The corner at which it is, and the axis that it follows in the plane of that face.
  int corner = 0;
  int axis = 0;
  /// To the left of its isoline.
  double offset = 0;

  bool operator>(const Motorcycle& other) const {
    return std::tie(distance, corner, axis) > std::tie(other.distance, other.corner, other.axis);
  }
};

class Race {
 public:
  Race(const Topology& mesh, std::span<const Complex> uv, const std::vector<bool>& diagonals)
      : mesh_(mesh), uv_(uv), diagonals_(diagonals), cut_(mesh.halfedge_count()), is_reached_(mesh.vertex_count()) {}

  void start_at(int v) {
    is_reached_[v] = true;
    mesh_.for_each_outgoing(v, [&](int h) {
      for (int axis = 0; axis < 4; ++axis) {
        if (is_in_corner({0, h, axis})) riders_.push({0, h, axis});
      }
    });
  }

  std::vector<bool> run() && {
    while (!riders_.empty()) {
      const Motorcycle rider = riders_.top();
      riders_.pop();
      advance(rider);
    }
    return std::move(cut_);
  }

 private:
  bool is_diagonal(int h) const { return !diagonals_.empty() && diagonals_[h]; }
  /// With the rider's axis as u.
  Complex seen_by(const Motorcycle& rider, int h) const { return quarter_turned(edge_image(uv_, h), -rider.axis); }

  bool is_in_corner(const Motorcycle& rider) const {
    return seen_by(rider, rider.corner).imag() <= 0 && seen_by(rider, prev(rider.corner)).imag() < 0;
  }

  /// At the same vertex, in the face across `h`. That is the corner's own halfedge, or the one before.
  Motorcycle across(Motorcycle rider, int h) const {
    rider.axis = (rider.axis + Transition(mesh_, uv_, h).turns) % 4;
    rider.corner = h == rider.corner ? next(mesh_.twin(h)) : mesh_.twin(h);
    return rider;
  }

  /// Takes the side to the left of its isoline or that to the right, whichever keeps it nearer and is straighter.
  void advance(const Motorcycle& rider) {
    constexpr double weight_of_turn = 1.5;
    Motorcycle right = rider;
    while (is_diagonal(right.corner)) right = across(right, right.corner);
    Motorcycle left = rider;
    while (is_diagonal(prev(left.corner))) left = across(left, prev(left.corner));
    const Complex to_right = seen_by(right, right.corner);
    const Complex to_left = -seen_by(left, prev(left.corner));
    const auto cost_of = [&](Complex step) {
      return std::abs(rider.offset + step.imag()) + weight_of_turn * (std::abs(step) - step.real());
    };
    const bool goes_left = to_right.real() <= 0 || (to_left.real() > 0 && cost_of(to_left) < cost_of(to_right));

    const int h = goes_left ? prev(left.corner) : right.corner;
    if (mesh_.twin(h) < 0) return;
    cut_[h] = cut_[mesh_.twin(h)] = true;
    const Complex step = goes_left ? to_left : to_right;
    Motorcycle moved{rider.distance + std::abs(step), goes_left ? h : next(h), goes_left ? left.axis : right.axis,
                     rider.offset + step.imag()};
    const int v = mesh_.tail(moved.corner);
    if (is_reached_[v] || mesh_.on_boundary(v)) return;
    is_reached_[v] = true;
    for (int faces = mesh_.valence(v); faces > 0 && !is_in_corner(moved); --faces) moved = across(moved, moved.corner);
    riders_.push(moved);
  }

  const Topology& mesh_;
  std::span<const Complex> uv_;
  const std::vector<bool>& diagonals_;
  std::vector<bool> cut_;
  std::vector<bool> is_reached_;
  std::priority_queue<Motorcycle, std::vector<Motorcycle>, std::greater<>> riders_;
};

}  // namespace

std::vector<bool> motorcycle_cuts(const Topology& mesh, std::span<const Complex> uv, std::span<const Singularity> cones,
                                  const std::vector<bool>& diagonals) {
  Race race(mesh, uv, diagonals);
  for (const Singularity& cone : cones) race.start_at(cone.vertex);

  // A tube or a torus may have no cone, and must still be opened.
  const Components components(mesh);
  std::vector<bool> is_open(components.count());
  for (int c = 0; c < components.count(); ++c) is_open[c] = components.euler_characteristic[c] == 1;
  for (const Singularity& cone : cones) is_open[components.of_vertex[cone.vertex]] = true;
  for (int c = 0; c < components.count(); ++c) {
    if (!is_open[c]) race.start_at(mesh.tail(3 * components.first_face[c]));
  }
  return std::move(race).run();
}

}  // namespace subfield
