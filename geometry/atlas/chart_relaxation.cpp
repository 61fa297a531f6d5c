#include "subfield/geometry/atlas/chart_relaxation.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "subfield/geometry/atlas/stretch.h"
#include "subfield/geometry/integrability/distortion_energy.h"
#include "subfield/geometry/solvers/element_system.h"
#include "subfield/geometry/solvers/line_search.h"

namespace subfield {
namespace {

/// (P + Q) (1 + 1 / det^2) / 2, with P = |a|^2, Q = |b|^2 and det = P - Q. It is 1 for a rotation.
double symmetric_dirichlet(const Jacobian& j) {
  const double det = j.determinant();
  return det > 0 ? (std::norm(j.a) + std::norm(j.b)) * (1 + 1 / (det * det)) / 2
                 : std::numeric_limits<double>::infinity();
}

FaceModel symmetric_dirichlet_model(const Jacobian& j) {
  constexpr double least_curvature = 1e-3;
  const double sum = std::norm(j.a) + std::norm(j.b);
  const double inverse = 1 / j.determinant();
  const double cube = inverse * inverse * inverse;
  // The derivatives by P and Q.
  const double even = (1 + inverse * inverse) / 2;
  const Eigen::Vector2d first(even - sum * cube, even + sum * cube);
  const double bend = 3 * sum * cube * inverse;
  const Eigen::Matrix2d second{{bend - 2 * cube, -bend}, {-bend, bend + 2 * cube}};

  const Eigen::Vector2d lengths(std::sqrt(std::norm(j.a)), std::sqrt(std::norm(j.b)));
  PolarHessian hessian{4 * lengths.asDiagonal() * second * lengths.asDiagonal(), 2 * first};
  hessian.lengths.diagonal() += 2 * first;
  return {components({2 * first[0] * j.a, 2 * first[1] * j.b}),
          hessian.positive_definite(least_curvature).cartesian(j)};
}

/// Its true shape, but no lower than that over its longest edge.
EdgePair rest_shape(const TriangleMesh& mesh, int f, double least_height) {
  const std::array<Vec3, 3> edges = mesh.edges(f);
  const auto c = std::ranges::max_element(edges, {}, [](const Vec3& e) { return e.squaredNorm(); }) - edges.begin();
  const double base = edges[c].norm();
  const Vec3& to_apex = edges[(c + 1) % 3];
  std::array<Complex, 3> flat;
  flat[c] = std::max(base, least_height);
  flat[(c + 1) % 3] = {to_apex.dot(edges[c]) / base, std::max(to_apex.cross(edges[c]).norm() / base, least_height)};
  flat[(c + 2) % 3] = -flat[c] - flat[(c + 1) % 3];
  return {flat[0], flat[1]};
}

class ChartRelaxation {
 public:
  ChartRelaxation(const TriangleMesh& mesh, const Chart& chart, double least_height)
      : point_of_(chart.point_numbers()), points_(*std::ranges::max_element(point_of_) + 1) {
    for (int h = 0; h < chart.halfedge_count(); ++h) points_[point_of_[h]] = chart.uv[h];
    rest_.reserve(chart.face_count());
    for (const int f : chart.faces) area_ += rest_.emplace_back(rest_shape(mesh, f, least_height)).determinant();
  }

  void run(Chart& chart) {
    constexpr int most_steps = 50;
    constexpr double negligible = 2e-3;  // Of the energy, which is at least 1.
    double energy = energy_at(points_);
    if (energy < 1 + negligible) return;

    ElementSystem<2> system = empty_system();
    for (int step = 0; step < most_steps; ++step) {
      const Eigen::VectorXcd direction = newton_direction(system);
      const double before = energy;
      const double length = backtrack({1, 1e-8}, [&](double share) {
        energy = energy_at(points_ + share * direction);
        return energy < before;
      });
      points_ += length * direction;
      if (length == 0 || before - energy < negligible * length * energy) break;
    }
    for (int h = 0; h < chart.halfedge_count(); ++h) chart.uv[h] = points_[point_of_[h]];
  }

 private:
  int face_count() const { return static_cast<int>(rest_.size()); }
  double weight_of(int f) const { return rest_[f].determinant() / area_; }

  Jacobian jacobian_of(int f, const Eigen::VectorXcd& points) const {
    const auto corner = [&](int c) { return points[point_of_[3 * f + c]]; };
    return Jacobian::between(rest_[f], {corner(1) - corner(0), corner(2) - corner(1)});
  }

  double energy_at(const Eigen::VectorXcd& points) const {
    double sum = 0;
    for (int f = 0; f < face_count(); ++f) sum += weight_of(f) * symmetric_dirichlet(jacobian_of(f, points));
    return sum;
  }

  /// In the order of their points.
  std::array<int, 3> corners_of(int f) const {
    std::array corners{3 * f, 3 * f + 1, 3 * f + 2};
    std::ranges::sort(corners, {}, [&](int h) { return point_of_[h]; });
    return corners;
  }

  ElementSystem<2> empty_system() const {
    std::vector<int> first{0};
    std::vector<int> nodes;
    for (int f = 0; f < face_count(); ++f) {
      for (const int h : corners_of(f)) nodes.push_back(point_of_[h]);
      first.push_back(3 * f + 3);
    }
    return {static_cast<int>(points_.size()), first, nodes};
  }

  /// How the Jacobian of its face changes as a corner moves.
  Eigen::Matrix<double, 4, 2> derivative_by(int h) const {
    const Jacobian by_u = Jacobian::between(rest_[face_of(h)], move_corner({}, h % 3, 1));
    Eigen::Matrix<double, 4, 2> derivative;
    derivative << components(by_u), components({Complex(0, 1) * by_u.a, Complex(0, 1) * by_u.b});
    return derivative;
  }

  Eigen::VectorXcd newton_direction(ElementSystem<2>& system) const {
    Eigen::VectorXd descent = Eigen::VectorXd::Zero(2 * points_.size());
    system.clear();
    for (int f = 0; f < face_count(); ++f) {
      const FaceModel model = symmetric_dirichlet_model(jacobian_of(f, points_));
      const std::array<int, 3> corners = corners_of(f);
      const std::array by{derivative_by(corners[0]), derivative_by(corners[1]), derivative_by(corners[2])};
      for (int i = 0; i < 3; ++i)
        descent.segment<2>(2L * point_of_[corners[i]]) -= weight_of(f) * by[i].transpose() * model.gradient;
      system.add(
          f, [&](int i, int j) -> Eigen::Matrix2d { return weight_of(f) * by[i].transpose() * model.hessian * by[j]; });
    }
    // The energy does not see a shift, so a spring holds one point.
    system.add(0,
               [&](int i, int) -> Eigen::Matrix2d { return Eigen::Matrix2d::Identity() * (i == 0 ? 1 / area_ : 0); });
    system.factor();
    const Eigen::VectorXd direction = system.solve(descent);
    return Eigen::Map<const Eigen::VectorXcd>(reinterpret_cast<const Complex*>(direction.data()), points_.size());
  }

  std::vector<int> point_of_;
  Eigen::VectorXcd points_;
  std::vector<EdgePair> rest_;
  /// Twice that of all faces at rest.
  double area_ = 0;
};

}  // namespace

void scale_to_true_area(const TriangleMesh& mesh, Chart& chart) {
  double area = 0;
  for (const int f : chart.faces) area += mesh.area(f);
  const double scale = std::sqrt(area / chart.area());
  const Complex origin = chart.uv[0];
  for (Complex& point : chart.uv) point = scale * (point - origin);
}

void relax(const TriangleMesh& mesh, Chart& chart, double least_height) {
  scale_to_true_area(mesh, chart);
  ChartRelaxation(mesh, chart, least_height).run(chart);
}

}  // namespace subfield
