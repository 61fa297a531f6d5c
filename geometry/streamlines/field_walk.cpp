#include "subfield/geometry/streamlines/field_walk.h"

#include <limits>
#include <tuple>
#include <utility>

namespace subfield {
namespace {

/// The least cosine between a vector and an edge along which it is followed. Beyond it, the edge is a sink.
constexpr double least_edge_cosine = 0.85;

double cosine_between(const Vec3& a, const Vec3& b) { return a.normalized().dot(b.normalized()); }

}  // namespace

Vec3 FieldWalk::direction(int face, int sheet) const {
  const Vec3& vector = field_.vector(face, sheet);
  return heading_.imag() == 0 ? Vec3(heading_.real() * vector)
                              : Vec3(heading_.real() * vector + heading_.imag() * mesh_.normal(face).cross(vector));
}

Vec3 FieldWalk::rates(int face, int sheet) const {
  const auto [a, b, c] = mesh_.edges(face);
  const Vec3 across = direction(face, sheet).cross(a.cross(b));
  return {across.dot(b), across.dot(c), across.dot(a)};
}

std::optional<FieldWalk::Step> FieldWalk::step() {
  constexpr double at_vertex = 1 - 1e-9;
  if (!at_) return std::nullopt;
  const FieldPoint from = *std::exchange(at_, std::nullopt);
  Vec3 to = Vec3::Unit(edge_end_.value_or(0));
  int left_behind = -1;
  if (!std::exchange(edge_end_, std::nullopt)) {
    const Vec3 rate = rates(from.face, from.sheet);
    double time = std::numeric_limits<double>::infinity();
    for (int c = 0; c < 3; ++c) {
      if (rate[c] < 0 && from.weights[c] / -rate[c] < time)
        std::tie(time, left_behind) = std::pair(from.weights[c] / -rate[c], c);
    }
    if (left_behind < 0) return std::nullopt;
    to = (from.weights + time * rate).cwiseMax(0);
    to[left_behind] = 0;
    if (!(to.sum() > 0)) return std::nullopt;
    to /= to.sum();
  }

  at_ = {from.face, from.sheet, to};
  if (int corner = 0; to.maxCoeff(&corner) > at_vertex) {
    pass_vertex(3 * from.face + corner);
  } else {
    cross_edge(next(3 * from.face + left_behind));
  }
  return Step{from, to};
}

void FieldWalk::cross_edge(int h) {
  const FieldPoint before = std::exchange(at_, std::nullopt).value();
  const int t = mesh_.twin(h);
  if (t < 0) return;
  FieldPoint beyond{face_of(t), (before.sheet + field_.matching[h]) % field_.n, Vec3::Zero()};
  beyond.weights[t % 3] = before.weights[next(h) % 3];
  beyond.weights[next(t) % 3] = before.weights[h % 3];
  if (!(rates(beyond.face, beyond.sheet)[prev(t) % 3] > 0)) {
    const double cosine = cosine_between(direction(beyond.face, beyond.sheet), mesh_.edge(t));
    if (!(std::abs(cosine) > least_edge_cosine && cosine * direction(before.face, before.sheet).dot(mesh_.edge(t)) > 0))
      return;
    edge_end_ = (cosine > 0 ? next(t) : t) % 3;
  }
  at_ = beyond;
}

void FieldWalk::pass_vertex(int corner) {
  const int v = mesh_.tail(corner);
  int sheet = std::exchange(at_, std::nullopt).value().sheet;
  if (holonomy(mesh_, field_.matching, field_.n, v) != 0) return;
  for (int h = mesh_.outgoing(v); h != corner; h = mesh_.twin(prev(h)))
    sheet = modulo(sheet - field_.matching[prev(h)], field_.n);

  // It goes on through a face, or else along the interior edge that points most nearly its way.
  double best_cosine = least_edge_cosine;
  mesh_.for_each_outgoing(v, [&](int h) {
    const Vec3 rate = rates(face_of(h), sheet);
    const bool leads_into_face = rate[next(h) % 3] >= 0 && rate[prev(h) % 3] >= 0 && rate[h % 3] < 0;
    const double cosine = leads_into_face ? 2 : cosine_between(direction(face_of(h), sheet), mesh_.edge(h));
    if (cosine > best_cosine && (leads_into_face || mesh_.twin(h) >= 0)) {
      best_cosine = cosine;
      at_ = {face_of(h), sheet, Vec3::Unit(h % 3)};
      edge_end_ = leads_into_face ? std::nullopt : std::optional(next(h) % 3);
    }
    sheet = (sheet + field_.matching[prev(h)]) % field_.n;
  });
}

}  // namespace subfield
