#include "subfield/geometry/integrability/polycurl.h"

#include <algorithm>

#include <fmt/core.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/combing.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/element_system.h"

namespace subfield {
namespace {

using Eigen::Vector4d;

/// A face's frame {alpha, beta, -alpha, -beta} is the four numbers of alpha and beta.
Vector4d frame_of(const Eigen::VectorXd& x, int f) { return x.segment<4>(4 * f); }

/// The quantities of a frame at an edge that must agree with the neighbour's, whichever vector matches which, and their
/// derivatives. In coordinates along the edge: the real and imaginary parts of alpha^2 + beta^2 and of alpha^2 beta^2,
/// for smoothness; and, of the components a and b along it, a^2 + b^2, a^2 - b^2 and a b, for curl.
struct EdgeSide {
  EdgeSide(const Vector4d& frame, Complex direction) {
    const Complex turn = std::conj(direction);
    const Complex alpha = turn * Complex(frame[0], frame[1]);
    const Complex beta = turn * Complex(frame[2], frame[3]);
    const auto set_complex = [&](int row, Complex z, Complex by_alpha, Complex by_beta) {
      value.segment<2>(row) << z.real(), z.imag();
      by_alpha *= turn;
      by_beta *= turn;
      slope.row(row) << by_alpha.real(), -by_alpha.imag(), by_beta.real(), -by_beta.imag();
      slope.row(row + 1) << by_alpha.imag(), by_alpha.real(), by_beta.imag(), by_beta.real();
    };
    set_complex(0, alpha * alpha + beta * beta, 2.0 * alpha, 2.0 * beta);
    set_complex(2, alpha * alpha * beta * beta, 2.0 * alpha * beta * beta, 2.0 * alpha * alpha * beta);
    const double a = alpha.real();
    const double b = beta.real();
    const Eigen::RowVector4d da(direction.real(), direction.imag(), 0, 0);
    const Eigen::RowVector4d db(0, 0, direction.real(), direction.imag());
    value.tail<3>() << a * a + b * b, a * a - b * b, a * b;
    slope.bottomRows<3>() << 2 * (a * da + b * db), 2 * (a * da - b * db), b * da + a * db;
    along = {a, b};
  }

  Eigen::Matrix<double, 7, 1> value;
  Eigen::Matrix<double, 7, 4> slope;
  Complex along;
};

/// The weighted residuals of one edge: smoothness (4), PolyCurl (2), and the quotient term that keeps the order (1).
struct EdgeTerm {
  EdgeTerm(const EdgeSide& left, const EdgeSide& right, double smoothness) {
    const double smooth = std::sqrt(smoothness);
    constexpr double curl = 3.1622776601683795;  // The root of the weight 10.
    const auto& l = left.value;
    const auto& r = right.value;
    residual << smooth * (l - r).head<4>(), curl * (l[4] - r[4]), curl * (l[6] * l[6] - r[6] * r[6]),
        curl * (l[5] * r[6] - r[5] * l[6]);
    const auto against = [&](const EdgeSide& own, const EdgeSide& other) {
      Eigen::Matrix<double, 7, 4> d;
      d << smooth * own.slope.topRows<4>(), curl * own.slope.row(4), 2 * curl * own.value[6] * own.slope.row(6),
          curl * (other.value[6] * own.slope.row(5) - other.value[5] * own.slope.row(6));
      return d;
    };
    slopes = {against(left, right), -against(right, left)};
  }

  Eigen::Matrix<double, 7, 1> residual;
  std::array<Eigen::Matrix<double, 7, 4>, 2> slopes;
};

/// A residual that grows without bound as beta turns onto alpha, and its derivative.
std::pair<double, Vector4d> order_barrier(const Vector4d& frame, double onset) {
  constexpr double weight = 0.31622776601683794;  // The root of 0.1.
  const double rest = 1 - (frame[0] * frame[3] - frame[1] * frame[2]) / onset;
  if (rest <= 0) return {0, Vector4d::Zero()};
  if (rest >= 1) return {std::numeric_limits<double>::infinity(), Vector4d::Zero()};
  const double spline = 1 - rest * rest * rest;
  return {weight * (1 / spline - 1),
          -weight * 3 * rest * rest / (onset * spline * spline) * Vector4d(frame[3], -frame[2], -frame[1], frame[0])};
}

class PolyCurlProblem {
 public:
  PolyCurlProblem(const TriangleMesh& mesh, const Eigen::VectorXd& start, std::span<const Lock> locks)
      : mesh_(mesh), start_(start), anchor_(mesh.face_count(), 0.0), system_(make_system()) {
    for (const Lock& lock : locks) anchor_[lock.face] = 100;
    const Buffer<EdgePair> flat = flat_triangles(mesh);
    for (int h = 0; h < mesh.halfedge_count(); ++h)
      directions_.push_back(flat[face_of(h)][h % 3] / mesh.edge(h).norm());
  }

  /// One damped Gauss-Newton step.
  void step(Eigen::VectorXd& x, double smoothness, double damping) {
    Eigen::VectorXd gradient = Eigen::VectorXd::Zero(x.size());
    system_.clear();
    for (int e = 0; e < std::ssize(edges_); ++e) {
      const EdgeTerm term = edge_term(x, e, smoothness);
      gradient.segment<4>(4 * face_of(edges_[e])) += term.slopes[0].transpose() * term.residual;
      gradient.segment<4>(4 * face_of(mesh_.twin(edges_[e]))) += term.slopes[1].transpose() * term.residual;
      system_.add(
          e, [&](int i, int j) -> Eigen::Matrix4d { return term.slopes[i].transpose().lazyProduct(term.slopes[j]); });
    }
    for (int f = 0; f < mesh_.face_count(); ++f) {
      const std::pair<double, Vector4d> barrier = order_barrier(frame_of(x, f), onset(f));
      gradient.segment<4>(4 * f) +=
          barrier.first * barrier.second + anchor_[f] * (frame_of(x, f) - frame_of(start_, f));
      system_.add(static_cast<int>(edges_.size()) + f, [&](int, int) -> Eigen::Matrix4d {
        return barrier.second * barrier.second.transpose() + (damping + anchor_[f]) * Eigen::Matrix4d::Identity();
      });
    }
    system_.factor();
    const Eigen::VectorXd direction = -system_.solve(gradient);
    const double before = energy(x, smoothness);
    for (double length = 1; length > 1e-6; length /= 2) {
      if (energy(x + length * direction, smoothness) >= before) continue;
      x += length * direction;
      return;
    }
  }

  double largest_jump(const Eigen::VectorXd& x) const {
    double largest = 0;
    for (const int h : edges_) {
      const Complex left = side(x, h, 1).along;
      Complex right = side(x, mesh_.twin(h), -1).along;
      double least = std::numeric_limits<double>::infinity();
      for (int m = 0; m < 4; ++m, right *= Complex(0, 1)) least = std::min(least, std::norm(left - right));
      largest = std::max(largest, least);
    }
    return std::sqrt(largest);
  }

 private:
  /// An element per interior edge, then one per face.
  ElementSystem<4> make_system() {
    std::vector<int> first{0};
    std::vector<int> nodes;
    for (int h = 0; h < mesh_.halfedge_count(); ++h) {
      if (mesh_.twin(h) < h) continue;
      edges_.push_back(h);
      nodes.insert(nodes.end(), {face_of(h), face_of(mesh_.twin(h))});
      first.push_back(static_cast<int>(nodes.size()));
    }
    for (int f = 0; f < mesh_.face_count(); ++f) {
      nodes.push_back(f);
      first.push_back(static_cast<int>(nodes.size()));
    }
    return {mesh_.face_count(), first, nodes};
  }

  EdgeSide side(const Eigen::VectorXd& x, int h, double sign) const {
    return {frame_of(x, face_of(h)), sign * directions_[h]};
  }
  EdgeTerm edge_term(const Eigen::VectorXd& x, int e, double smoothness) const {
    return {side(x, edges_[e], 1), side(x, mesh_.twin(edges_[e]), -1), smoothness};
  }

  /// The area of a frame below which its barrier acts.
  double onset(int f) const {
    const Vector4d frame = frame_of(start_, f);
    return 0.5 * (frame[0] * frame[3] - frame[1] * frame[2]);
  }

  double energy(const Eigen::VectorXd& x, double smoothness) const {
    return parallel_sum(static_cast<int>(edges_.size()),
                        [&](int e) { return edge_term(x, e, smoothness).residual.squaredNorm(); }) +
           parallel_sum(mesh_.face_count(), [&](int f) {
             return std::pow(order_barrier(frame_of(x, f), onset(f)).first, 2) +
                    anchor_[f] * (frame_of(x, f) - frame_of(start_, f)).squaredNorm();
           });
  }

  const TriangleMesh& mesh_;
  Eigen::VectorXd start_;
  std::vector<double> anchor_;
  std::vector<int> edges_;
  std::vector<Complex> directions_;
  ElementSystem<4> system_;
};

}  // namespace

DirectionalField reduce_polycurl(const TriangleMesh& mesh, const DirectionalField& field,
                                 const PolyCurlOptions& options, PolyCurlReport* report) {
  require_field_fits(mesh, field);
  if (field.n != 4)
    throw InputError(fmt::format("polycurl works on frame fields (N = 4), not N = {}; use the exact method", field.n));
  const ModeProjector projector(4, 1);
  Eigen::VectorXd x(4 * mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) {
    const FaceFrame frame(mesh, f);
    const auto [u, v] = projector.real_and_imaginary(field, f);
    if (!(cross(frame.flatten(u), frame.flatten(v)) > 0)) {
      throw InputError(fmt::format(
          "the frame of face {} is flat or clockwise, which polycurl cannot start from; use the exact method", f));
    }
    x.segment<4>(4 * f) << u.dot(frame.x), u.dot(frame.y), v.dot(frame.x), v.dot(frame.y);
  }
  const double scale = x.norm() / std::sqrt(2.0 * mesh.face_count());
  x /= scale;

  PolyCurlProblem problem(mesh, x, field.locks);
  PolyCurlReport account;
  double smoothness = 1;
  for (int i = 0; i < options.iterations && !account.converged; ++i, smoothness *= 0.5) {
    problem.step(x, smoothness, std::clamp(1e3 * smoothness, 1e-8, 1e-3));  // The damping goes last.
    account.jumps.push_back(problem.largest_jump(x));
    account.converged = account.jumps.back() <= options.tolerance;
  }
  if (report != nullptr) *report = std::move(account);

  Buffer<Vec3> vectors;
  for (int f = 0; f < mesh.face_count(); ++f) {
    const FaceFrame frame(mesh, f);
    const Vec3 alpha = scale * frame.lift({x[4 * f], x[4 * f + 1]});
    const Vec3 beta = scale * frame.lift({x[4 * f + 2], x[4 * f + 3]});
    vectors.insert(vectors.end(), {alpha, beta, -alpha, -beta});
  }
  return comb(mesh, curl_matching(mesh, 4, vectors));
}

}  // namespace subfield
