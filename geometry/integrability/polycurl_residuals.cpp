#include "subfield/geometry/integrability/polycurl_residuals.h"

#include "subfield/geometry/mesh/metric.h"

namespace subfield::polycurl {
namespace {

// The energy is the sum of the residuals' squares, so a residual carries the root of its term's weight. Smoothness
// starts at a weight of 1; curl is what must go, and the barrier must not bend a frame that is far from collapse.
constexpr double root_curl_weight = 3.1622776601683795;      // sqrt(10)
constexpr double root_barrier_weight = 0.31622776601683794;  // sqrt(0.1)

/// What an edge compares between its faces. `Real` and `ComplexValue` are numbers, or their derivatives.
template <class Real, class ComplexValue>
struct Polynomials {
  /// alpha^2 + beta^2 and alpha^2 beta^2.
  ComplexValue vector_sum;
  ComplexValue vector_product;
  /// a^2 + b^2, a^2 - b^2 and a b.
  Real sum;
  Real difference;
  Real product;
};

/// The slopes of a real and an imaginary part.
using ComplexSlope = Eigen::Matrix<double, 2, 4>;

Polynomials<double, Complex> values_of(const FrameAtEdge& frame) {
  const Complex alpha = frame.alpha;
  const Complex beta = frame.beta;
  const double a = frame.a();
  const double b = frame.b();
  return {.vector_sum = alpha * alpha + beta * beta,
          .vector_product = alpha * alpha * beta * beta,
          .sum = a * a + b * b,
          .difference = a * a - b * b,
          .product = a * b};
}

/// Of a holomorphic function, from its derivatives in the turned alpha and beta.
ComplexSlope holomorphic_slope(const FrameAtEdge& frame, Complex by_alpha, Complex by_beta) {
  by_alpha *= std::conj(frame.direction);
  by_beta *= std::conj(frame.direction);
  ComplexSlope slope;
  slope.row(0) << by_alpha.real(), -by_alpha.imag(), by_beta.real(), -by_beta.imag();
  slope.row(1) << by_alpha.imag(), by_alpha.real(), by_beta.imag(), by_beta.real();
  return slope;
}

Polynomials<Slope, ComplexSlope> slopes_of(const FrameAtEdge& frame) {
  const Complex alpha = frame.alpha;
  const Complex beta = frame.beta;
  const double a = frame.a();
  const double b = frame.b();
  const Slope da(frame.direction.real(), frame.direction.imag(), 0, 0);
  const Slope db(0, 0, frame.direction.real(), frame.direction.imag());
  return {.vector_sum = holomorphic_slope(frame, 2.0 * alpha, 2.0 * beta),
          .vector_product = holomorphic_slope(frame, 2.0 * alpha * beta * beta, 2.0 * alpha * alpha * beta),
          .sum = 2 * (a * da + b * db),
          .difference = 2 * (a * da - b * db),
          .product = b * da + a * db};
}

}  // namespace

EdgeResiduals edge_residuals(const FrameAtEdge& own, const FrameAtEdge& other, double smoothness) {
  const double root_smoothness = std::sqrt(smoothness);
  const auto here = values_of(own);
  const auto there = values_of(other);
  EdgeResiduals residuals;
  residuals.segment<2>(vector_square_sum) = root_smoothness * as_vector(here.vector_sum - there.vector_sum);
  residuals.segment<2>(vector_square_product) = root_smoothness * as_vector(here.vector_product - there.vector_product);
  residuals[component_square_sum] = root_curl_weight * (here.sum - there.sum);
  residuals[component_square_product] =
      root_curl_weight * (here.product * here.product - there.product * there.product);
  residuals[component_quotient] =
      root_curl_weight * (here.difference * there.product - there.difference * here.product);
  return residuals;
}

EdgeSlopes edge_slopes(const FrameAtEdge& own, const FrameAtEdge& other, double smoothness) {
  const double root_smoothness = std::sqrt(smoothness);
  const auto here = values_of(own);
  const auto there = values_of(other);
  const auto slope = slopes_of(own);
  EdgeSlopes slopes;
  slopes.middleRows<2>(vector_square_sum) = root_smoothness * slope.vector_sum;
  slopes.middleRows<2>(vector_square_product) = root_smoothness * slope.vector_product;
  slopes.row(component_square_sum) = root_curl_weight * slope.sum;
  slopes.row(component_square_product) = 2 * root_curl_weight * here.product * slope.product;
  slopes.row(component_quotient) =
      root_curl_weight * (there.product * slope.difference - there.difference * slope.product);
  return slopes;
}

FaceResidual order_barrier(const Frame& frame, double onset) {
  // From 0 at the onset to 1 at a flat frame.
  const double depth = 1 - frame_area(frame) / onset;
  if (depth <= 0) return {};
  if (depth >= 1) return {.value = std::numeric_limits<double>::infinity()};
  // A cubic, so that the barrier sets in with two continuous derivatives.
  const double spline = 1 - depth * depth * depth;
  const Eigen::Vector4d area_gradient(frame[3], -frame[2], -frame[1], frame[0]);
  return {.value = root_barrier_weight * (1 / spline - 1),
          .gradient = -root_barrier_weight * 3 * depth * depth / (onset * spline * spline) * area_gradient};
}

}  // namespace subfield::polycurl
