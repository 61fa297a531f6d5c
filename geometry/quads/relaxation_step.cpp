#include "subfield/geometry/quads/relaxation_step.h"

#include <algorithm>

namespace subfield {
namespace {

/// A number for each of four quads, in one vector register.
using Four = Eigen::Array4f;

/// Eigen's own is an estimate, which differs from processor to processor.
Four exact_sqrt(Four values) {
  for (float& value : values) value = std::sqrt(value);
  return values;
}

/// A vector for each of four quads.
struct FourVectors {
  Four x;
  Four y;
  Four z;

  static FourVectors all(const Vec3& vector) {
    const Eigen::Vector3f single = vector.cast<float>();
    return {Four::Constant(single.x()), Four::Constant(single.y()), Four::Constant(single.z())};
  }

  template <class VectorOf>
  static FourVectors of(const std::array<int, 4>& corners, const VectorOf& vector_of) {
    const auto single = [&](int i) -> Eigen::Vector3f { return Vec3(vector_of(corners[i])).cast<float>(); };
    const auto [a, b, c, d] = std::array{single(0), single(1), single(2), single(3)};
    return {{a.x(), b.x(), c.x(), d.x()}, {a.y(), b.y(), c.y(), d.y()}, {a.z(), b.z(), c.z(), d.z()}};
  }

  FourVectors operator-() const { return {-x, -y, -z}; }
  FourVectors operator-(const FourVectors& other) const { return {x - other.x, y - other.y, z - other.z}; }
  FourVectors operator*(const Four& factor) const { return {x * factor, y * factor, z * factor}; }
  Four dot(const FourVectors& other) const { return x * other.x + y * other.y + z * other.z; }
  Four norm() const { return exact_sqrt(dot(*this)); }
  FourVectors cross(const FourVectors& other) const {
    return {y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x};
  }
};

/// As `QuadShape`, for four quads that have their corner 0 at the origin.
struct FourShapes : QuadCorners<FourVectors, Four> {
  FourShapes(const FourVectors& second, const FourVectors& third, const FourVectors& fourth)
      : QuadCorners{third.cross(fourth - second), {second, third - second, fourth - third, -fourth}} {
    normal = normal * normal.norm().inverse();
    for (int c = 0; c < 4; ++c) {
      inverse_lengths[c] = directions[c].norm().inverse();
      directions[c] = directions[c] * inverse_lengths[c];
    }
  }

  Four scaled_jacobian() const { return sine(0).min(sine(1)).min(sine(2).min(sine(3))); }

  std::array<Four, 4> inverse_lengths;
};

/// The weight of a corner's squared cosine. It falls off at first, so that the many good corners do not take on the
/// skew that the few at an irregular vertex must have, and rises toward a flat corner.
Four corner_weight(const Four& cosine) {
  constexpr float small_cosine = 0.1F;
  constexpr float least_squared_sine = 0.01F;
  const Four squared_sine = (1 - cosine.square()).max(least_squared_sine);
  return small_cosine / (exact_sqrt(small_cosine * small_cosine + cosine.square()) * squared_sine.square());
}

/// The weighted least-squares problem for one vertex's step, in its tangents.
class StepModel {
 public:
  explicit StepModel(const std::array<Vec3, 2>& tangents)
      : tangents_{FourVectors::all(tangents[0]), FourVectors::all(tangents[1])} {}

  /// The three corners and two sides of each quad that depend on its corner 0. `counts` is 1 for a quad, or 0.
  void add_quads(const FourShapes& shapes, const Four& rest_ahead, const Four& rest_last, const Four& counts) {
    const auto& [ahead, second, third, last] = shapes.directions;
    const Four& over_ahead = shapes.inverse_lengths[0];
    const Four& over_last = shapes.inverse_lengths[3];
    const auto add_corner = [&](const Four& cosine, const FourVectors& gradient) {
      add(cosine, gradient, counts * corner_weight(cosine));
    };
    const Four own = shapes.cosine(0);
    add_corner(own, ahead * (own * over_ahead - over_last) - last * (own * over_last - over_ahead));
    add_corner(shapes.cosine(1), (second - ahead * -shapes.cosine(1)) * over_ahead);
    add_corner(shapes.cosine(3), (-third - last * shapes.cosine(3)) * over_last);

    // The residual is sinh of the logarithm of the length over its rest length, so that no side shrinks away.
    constexpr float side_weight = 0.1F;
    const auto add_side = [&](const Four& rest_length, const Four& over_length, const FourVectors& gradient) {
      const Four shrink = rest_length * over_length;
      const Four stretch = shrink.inverse();
      add(0.5F * (stretch - shrink), gradient * (0.5F * (stretch + shrink) * over_length), side_weight * counts);
    };
    add_side(rest_ahead, over_ahead, -ahead);
    add_side(rest_last, over_last, last);
  }

  Eigen::Vector2d best_step() const {
    constexpr double damping = 1e-6;  // On a line, the second tangent is zero.
    const Eigen::Matrix2d hessian{{hessian_[0].sum(), hessian_[1].sum()}, {hessian_[1].sum(), hessian_[2].sum()}};
    const Eigen::Vector2d gradient(gradient_[0].sum(), gradient_[1].sum());
    return -(hessian + damping * hessian.trace() * Eigen::Matrix2d::Identity()).inverse() * gradient;
  }

 private:
  void add(const Four& residual, const FourVectors& gradient, const Four& weight) {
    const Four first = gradient.dot(tangents_[0]);
    const Four second = gradient.dot(tangents_[1]);
    gradient_[0] += weight * residual * first;
    gradient_[1] += weight * residual * second;
    hessian_[0] += weight * first * first;
    hessian_[1] += weight * first * second;
    hessian_[2] += weight * second * second;
  }

  std::array<FourVectors, 2> tangents_;
  std::array<Four, 2> gradient_{Four::Zero(), Four::Zero()};
  /// Its upper triangle.
  std::array<Four, 3> hessian_{Four::Zero(), Four::Zero(), Four::Zero()};
};

}  // namespace

[[gnu::flatten]] RelaxationStep relaxation_step(const DrapedQuads& draped, int v, const std::array<Vec3, 2>& tangents) {
  const QuadRings& rings = draped.rings();
  // Places are taken from the vertex, and in the size of a quad, so that single precision serves any mesh.
  const double unit = std::sqrt(draped.mean_quad_area());
  const double per_unit = 1 / unit;
  const auto place_at = [&](int corner) -> Vec3 {
    return (draped.positions()[rings.tail(corner)] - draped.positions()[v]) * per_unit;
  };

  StepModel model(tangents);
  double least_soundness = 1;
  float most_inverse_length = 0;
  const std::span<const int> ring = rings.sides_from(v);
  for (std::size_t first = 0; first < ring.size(); first += 4) {
    // Where fewer than four are left, the last one fills the other places, and does not count there.
    std::array<int, 4> corners{};
    Four counts;
    Four rest_ahead;
    Four rest_last;
    for (int i = 0; i < 4; ++i) {
      corners[i] = ring[std::min(first + i, ring.size() - 1)];
      counts[i] = first + i < ring.size() ? 1 : 0;
      rest_ahead[i] = static_cast<float>(draped.rest_length(corners[i]) * per_unit);
      rest_last[i] = static_cast<float>(draped.rest_length(previous_side(corners[i])) * per_unit);
    }
    const FourShapes shapes(FourVectors::of(corners, [&](int c) { return place_at(next_side(c)); }),
                            FourVectors::of(corners, [&](int c) { return place_at(next_side(next_side(c))); }),
                            FourVectors::of(corners, [&](int c) { return place_at(previous_side(c)); }));
    model.add_quads(shapes, rest_ahead, rest_last, counts);

    const Four tilt = shapes.normal.dot(FourVectors::of(corners, [&](int c) { return draped.grid().normals[c / 4]; }));
    const double soundness =
        std::min<double>(shapes.scaled_jacobian().minCoeff(), DrapedQuads::facing(tilt.minCoeff()));
    least_soundness = tilt.allFinite() ? std::min(least_soundness, soundness) : 0;
    most_inverse_length =
        std::max(most_inverse_length, shapes.inverse_lengths[0].max(shapes.inverse_lengths[3]).maxCoeff());
  }
  return {unit * model.best_step(), least_soundness, unit / most_inverse_length};
}

}  // namespace subfield
