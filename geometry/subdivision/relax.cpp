#include <algorithm>
#include <bit>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/subdivision/guard.h"
#include "subfield/geometry/subdivision/vertex_star.h"

namespace subfield {
namespace {

/// Whether the ratio of the singular values exceeds `limit`. This runs on every fine face, so it takes no root.
bool stretched(const TriangleMesh& mesh, int f, const EdgePair& image, double limit) {
  const auto [a, b, c] = mesh.edges(f);
  const double trace = std::norm(image.first) * b.squaredNorm() + std::norm(image.second) * a.squaredNorm() -
                       2 * dot(image.first, image.second) * a.dot(b);
  const double bound = (limit + 1 / limit) * image.determinant();
  return trace * trace > bound * bound * a.cross(b).squaredNorm();
}

/// The faces around one vertex, with the energy sum (s + 1/s)^4 of their distortions s as a function of its shift. The
/// energy is convex, and infinite where a face collapses.
class Star {
 public:
  Star(const SeamlessLevel& level, const Roots& roots, std::span<const EdgePair> map, int v) {
    for_each_corner(level, roots, v, [&](int h, Complex rotation) {
      const EdgePair flat = FaceFrame(level.mesh, face_of(h)).edges;
      const Jacobian now = Jacobian::between(flat, map[face_of(h)]);
      corners_.push_back({now, Jacobian::between(flat, move_corner({}, h % 3, rotation))});
    });
  }

  /// One Newton step, shortened until it lowers the energy.
  Complex step() const {
    Eigen::Vector2d gradient = Eigen::Vector2d::Zero();
    Eigen::Matrix2d hessian = Eigen::Matrix2d::Zero();
    for (const auto& [now, rate] : corners_) {
      const Complex da = now.a * std::conj(rate.a);
      const Complex db = now.b * std::conj(rate.b);
      const double det = now.determinant();
      const double ratio = (std::norm(now.a) + std::norm(now.b)) / det;
      const Eigen::Vector2d d_det = 2 * Eigen::Vector2d((da - db).real(), (da - db).imag()) / det;
      const Eigen::Vector2d d_ratio = 2 * Eigen::Vector2d((da + db).real(), (da + db).imag()) / det - ratio * d_det;
      const Eigen::Matrix2d dd_ratio = 4 * std::norm(rate.a) / det * Eigen::Matrix2d::Identity() -
                                       d_ratio * d_det.transpose() - d_det * d_ratio.transpose();
      gradient += 4 * ratio * ratio * ratio * d_ratio;
      hessian += 4 * ratio * ratio * (ratio * dd_ratio + 3 * d_ratio * d_ratio.transpose());
    }
    const Eigen::Vector2d newton = -(hessian.inverse() * gradient);
    const double before = energy(0);
    for (double length = 2; length > 1e-3; length /= 2) {
      const Complex shift(length * newton.x(), length * newton.y());
      if (energy(shift) < before) return shift;
    }
    return 0;
  }

 private:
  double energy(Complex shift) const {
    double sum = 0;
    for (const auto& [now, rate] : corners_) {
      const Jacobian moved{now.a + shift * rate.a, now.b + shift * rate.b};
      if (!(moved.determinant() > 0)) return std::numeric_limits<double>::infinity();
      const double ratio = (std::norm(moved.a) + std::norm(moved.b)) / moved.determinant();
      sum += ratio * ratio * ratio * ratio;
    }
    return sum;
  }

  struct Corner {
    Jacobian now;
    /// The Jacobian's change per unit of shift.
    Jacobian rate;
  };
  std::vector<Corner> corners_;
};

}  // namespace

void relax_level(const SeamlessLevel& level, std::span<const double> cage_limits, std::span<EdgePair> map) {
  constexpr int max_sweeps = 12;
  const TriangleMesh& mesh = level.mesh;
  const Roots roots(level.n, 1);
  const int shift = std::countr_zero(map.size() / cage_limits.size());
  const auto too_stretched = [&](int f) { return stretched(mesh, f, map[f], cage_limits[f >> shift]); };
  std::vector<int> faces = parallel_filter(mesh.face_count(), too_stretched);
  for (int sweep = 0; sweep < max_sweeps && !faces.empty(); ++sweep) {
    const std::vector<int> vertices = vertices_of(mesh, faces_around(mesh, vertices_of(mesh, faces)));
    for (const int v : vertices) {
      if (mesh.on_boundary(v) || holonomy(mesh, level.matching, level.n, v) != 0) continue;
      move_vertex(level, roots, map, v, Star(level, roots, map, v).step());
    }
    faces = faces_around(mesh, vertices);
    std::erase_if(faces, [&](int f) { return !too_stretched(f); });
  }
}

}  // namespace subfield
