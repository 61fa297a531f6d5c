#pragma once

#include "subfield/geometry/types.h"

/// The terms of the PolyCurl energy of Diamanti et al., "Integrable PolyVector Fields" (2015), as weighted residuals.
///
/// A face's frame is the four vectors alpha, beta, -alpha and -beta. The terms are polynomials that stay the same
/// whichever vector is called alpha, so that they compare two faces without a matching.
namespace subfield::polycurl {

/// Alpha and beta in the face's own basis: (Re alpha, Im alpha, Re beta, Im beta).
using Frame = Eigen::Vector4d;
/// A derivative in the four numbers of a frame.
using Slope = Eigen::RowVector4d;

/// The signed area that alpha and beta span. It is positive while they are in counter-clockwise order.
inline double frame_area(const Frame& frame) { return frame[0] * frame[3] - frame[1] * frame[2]; }

/// A face's frame as one of its edges sees it: turned so that the edge lies along the real axis.
struct FrameAtEdge {
  /// `edge_direction` is the unit edge in the face's basis. The two faces of an edge must orient it alike.
  FrameAtEdge(const Frame& frame, Complex edge_direction)
      : direction(edge_direction),
        alpha(std::conj(direction) * Complex(frame[0], frame[1])),
        beta(std::conj(direction) * Complex(frame[2], frame[3])) {}

  /// The vectors' components along the edge. Curl is their jump across it.
  double a() const { return alpha.real(); }
  double b() const { return beta.real(); }

  Complex direction;
  Complex alpha;
  Complex beta;
};

/// The residuals of an interior edge: each is zero if something agrees between its two faces.
enum EdgeTerm {
  /// Smoothness: the two coefficients of the polynomial whose roots are the four vectors. Each is complex, and has a
  /// row for its real part and the next for its imaginary part.
  vector_square_sum = 0,
  vector_square_product = 2,
  /// Curl: the same two coefficients for the vectors' components along the edge, a^2 + b^2 and a^2 b^2.
  component_square_sum = 4,
  component_square_product,
  /// Order: the quotient (a^2 - b^2) / (a b), cross-multiplied. It rules out that the components match mirrored.
  component_quotient,
  edge_term_count
};
using EdgeResiduals = Eigen::Matrix<double, edge_term_count, 1>;
using EdgeSlopes = Eigen::Matrix<double, edge_term_count, 4>;

/// `smoothness` is the weight of the smoothness terms. Exchanging the two faces changes every sign.
EdgeResiduals edge_residuals(const FrameAtEdge& own, const FrameAtEdge& other, double smoothness);

/// The derivative of `edge_residuals` in the frame of `own`.
EdgeSlopes edge_slopes(const FrameAtEdge& own, const FrameAtEdge& other, double smoothness);

struct FaceResidual {
  double value = 0;
  Eigen::Vector4d gradient = Eigen::Vector4d::Zero();
};

/// Keeps alpha and beta in order: zero while the frame's area is above `onset`, and unbounded as it goes to zero.
FaceResidual order_barrier(const Frame& frame, double onset);

}  // namespace subfield::polycurl
