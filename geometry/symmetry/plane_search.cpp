#include "subfield/geometry/symmetry/plane_search.h"

#include <algorithm>

#include <Eigen/Eigenvalues>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Every mirror plane holds the centroid, and is across a principal axis.
struct Moments {
  explicit Moments(const TriangleMesh& mesh) {
    struct Sum {
      Eigen::Matrix4d products = Eigen::Matrix4d::Zero();
    };
    const Vec3& origin = mesh.position(0);
    // The middles of a triangle's edges integrate a quadratic exactly.
    const auto add_face = [&](int f, Sum& sum) {
      const double area = mesh.area(f);
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        const Eigen::Vector4d middle = (mesh.corner(h) - origin + mesh.edge(h) / 2).homogeneous();
        sum.products += area * middle * middle.transpose();
      }
    };
    Eigen::Matrix4d means = Eigen::Matrix4d::Zero();
    for (const Sum& sum : parallel_partials<Sum>(mesh.face_count(), add_face)) means += sum.products;
    means /= means(3, 3);
    const Vec3 offset = means.col(3).head<3>();
    centroid = origin + offset;
    axes.compute(means.topLeftCorner<3, 3>() - offset * offset.transpose());
  }

  /// Then the axes are any, as those of a cube or a hexagonal nut are.
  bool has_equal_axes() const {
    constexpr double equal = 0.97;
    const Vec3& values = axes.eigenvalues();
    return values[0] > equal * values[1] || values[1] > equal * values[2];
  }

  Vec3 centroid;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
};

/// Of length 1, and with its largest coordinate positive.
Vec3 pointing_forward(const Vec3& direction) {
  return direction.normalized() * (direction.maxCoeff() >= -direction.minCoeff() ? 1 : -1);
}

/// Takes on those that differ from all that it has.
void add_normal(const Vec3& direction, std::vector<Vec3>& normals) {
  constexpr std::size_t most_normals = 32;
  const double same = std::cos(2 * one_degree);
  if (direction.isZero(0) || normals.size() == most_normals) return;
  const Vec3 normal = pointing_forward(direction);
  if (std::ranges::none_of(normals, [&](const Vec3& other) { return std::abs(other.dot(normal)) > same; }))
    normals.push_back(normal);
}

/// A mirror takes the farthest vertex to one that is as far, or else keeps it. It then does one or the other to the
/// vertex that is farthest from the line to that.
void add_normals_of_tips(const TriangleMesh& mesh, const Vec3& centroid, std::vector<Vec3>& normals) {
  constexpr double as_far = 0.998;
  constexpr double apart = 0.2;
  const auto tip_by = [&](const auto& reach) {
    const auto reach_of = [&](const Vec3& point) { return reach(point - centroid); };
    const Vec3& tip = *std::ranges::max_element(mesh.positions(), {}, reach_of);
    const double farthest = reach_of(tip);
    for (const Vec3& point : mesh.positions()) {
      if (reach_of(point) > as_far * farthest && (point - tip).norm() > apart * farthest)
        add_normal(point - tip, normals);
    }
    return (tip - centroid).normalized();
  };
  const Vec3 first = tip_by([](const Vec3& arm) { return arm.norm(); });
  const Vec3 second = tip_by([&](const Vec3& arm) { return arm.cross(first).norm(); });
  add_normal(first.cross(second), normals);
}

/// The least and the greatest of the vertices' heights along `normal`.
Eigen::AlignedBox1d extent_along(const TriangleMesh& mesh, const Vec3& normal) {
  Eigen::AlignedBox1d extent;
  for (const Vec3& point : mesh.positions()) extent.extend(Eigen::Matrix<double, 1, 1>(normal.dot(point)));
  return extent;
}

/// Whether it meets a sharp edge at about half a right angle, as a plane through a cube's diagonal does.
bool splits_corners(const TriangleMesh& mesh, const MirrorPlane& plane, double gap) {
  const double least_cosine = std::cos(CreaseOptions().angle * one_degree);
  const auto is_split = [&](int h) {
    const double tail = plane.height_of(mesh.corner(h));
    const double head = plane.height_of(mesh.corner(next(h)));
    if (std::min(tail, head) > gap || std::max(tail, head) < -gap) return false;
    const double squared_sine = (head - tail) * (head - tail) / mesh.edge(h).squaredNorm();
    return std::abs(squared_sine - 0.5) < 0.3 &&
           (mesh.twin(h) < 0 || mesh.normal(face_of(h)).dot(mesh.normal(face_of(mesh.twin(h)))) < least_cosine);
  };
  return !parallel_filter(mesh.halfedge_count(), is_split).empty();
}

struct FittedPlane {
  MirrorPlane plane;
  /// At a glance.
  Asymmetry asymmetry;
};

/// The plainest plane that fits: the one in the middle of the extent is exact if the vertices are symmetric. If none
/// does, the best that is within `farthest`.
std::optional<FittedPlane> fit_plane(const MirrorProbe& probe, const MirrorPlane& middle, const Vec3& centroid,
                                     bool may_turn, double farthest) {
  std::optional<FittedPlane> best;
  const auto fits = [&](const MirrorPlane& plane) {
    constexpr double worth_a_change = 0.8;
    const std::optional<Asymmetry> found = probe.glance(plane, farthest);
    if (found && (!best || found->is_of_facets || found->distance < worth_a_change * best->asymmetry.distance))
      best = {plane, *found};
    return found && found->is_of_facets;
  };
  const MirrorPlane central{middle.normal, middle.normal.dot(centroid)};
  if (fits(middle) || fits(central) || !best) return best;
  if (!fits(probe.shifted_to_fit(best->plane)) && may_turn) fits(probe.turned_to_fit(best->plane));
  return best;
}

class PlaneSearch {
 public:
  PlaneSearch(const InputSurface& surface, double cell)
      : surface_(surface), mesh_(surface.mesh()), probe_(surface), moments_(mesh_), cell_(cell) {}

  Mirrors run() {
    std::vector<Vec3> normals{Vec3::UnitX(), Vec3::UnitY(), Vec3::UnitZ()};
    for (const int axis : {2, 1, 0}) add_normal(moments_.axes.eigenvectors().col(axis), normals);
    if (moments_.has_equal_axes()) add_normals_of_tips(mesh_, moments_.centroid, normals);
    auto next = normals.begin();
    while (next != normals.end() && found_.planes.empty()) try_first(*next++);
    if (found_.planes.empty()) return best_of_the_rest();
    while (next != normals.end() && found_.planes.size() == 1) try_further(*next++);
    if (found_.planes.size() == 2) try_further(found_.planes[0].normal.cross(found_.planes[1].normal));
    return found_;
  }

 private:
  std::optional<FittedPlane> plane_across(const Vec3& normal, bool may_turn) const {
    constexpr double slack = 2;  // The plane has yet to be fitted.
    const Eigen::AlignedBox1d extent = extent_along(mesh_, normal);
    // A flat sheet is its own image, and has no halves.
    if (extent.volume() < flat * surface_.diagonal()) return std::nullopt;
    return fit_plane(probe_, {normal, extent.center()[0]}, moments_.centroid, may_turn, slack * near_symmetry);
  }

  /// One through a thin plate would take a second row of cells around its rim. One across an axis is
  /// what the modeller meant, whatever it does to corners.
  bool suits_grid(const MirrorPlane& plane) const {
    constexpr double least_cells = 1.5;
    return extent_along(mesh_, plane.normal).volume() > least_cells * cell_ &&
           (plane.normal.cwiseAbs().maxCoeff() == 1 || !splits_corners(mesh_, plane, flat * surface_.diagonal()));
  }

  void try_first(const Vec3& normal) {
    std::optional<FittedPlane> fitted = plane_across(normal, true);
    if (!fitted) return;
    if (fitted->asymmetry.is_of_facets && suits_grid(fitted->plane)) {
      fitted->asymmetry = probe_.measure(fitted->plane);
      if (fitted->asymmetry.is_of_facets) found_ = {{fitted->plane}, fitted->asymmetry};
    }
    rest_.push_back(*fitted);
  }

  void try_further(Vec3 normal) {
    const double nearly_square = std::sin(2 * one_degree);
    for (const MirrorPlane& plane : found_.planes) {
      if (std::abs(normal.dot(plane.normal)) > nearly_square) return;
      normal = (normal - normal.dot(plane.normal) * plane.normal).normalized();
    }
    const std::optional<FittedPlane> fitted = plane_across(pointing_forward(normal), false);
    if (fitted && fitted->asymmetry.is_of_facets && suits_grid(fitted->plane) &&
        probe_.measure(fitted->plane).is_of_facets)
      found_.planes.push_back(fitted->plane);
  }

  /// One that suits no grid, or else the nearest to a mirror.
  Mirrors best_of_the_rest() {
    const auto rank = [](const FittedPlane& one) { return one.asymmetry.is_of_facets ? 0 : one.asymmetry.distance; };
    std::ranges::stable_sort(rest_, {}, rank);
    Mirrors best{.asymmetry = {near_symmetry, false}};
    for (const FittedPlane& fitted : rest_) {
      if (best.asymmetry.is_of_facets || rank(fitted) >= best.asymmetry.distance) break;
      // A rough figure serves for one that is no mirror, as its quads are compared with the surface in the end.
      constexpr int rough_stride = 8;
      Asymmetry found = probe_.measure(fitted.plane, fitted.asymmetry.is_of_facets ? 1 : rough_stride);
      found.is_of_facets = found.is_of_facets && fitted.asymmetry.is_of_facets;
      if (found.is_of_facets || found.distance < best.asymmetry.distance) best = {{fitted.plane}, found};
    }
    return best;
  }

  /// Of the diagonal.
  static constexpr double flat = 1e-3;

  const InputSurface& surface_;
  const TriangleMesh& mesh_;
  MirrorProbe probe_;
  Moments moments_;
  double cell_;
  Mirrors found_;
  std::vector<FittedPlane> rest_;
};

}  // namespace

Mirrors find_mirrors(const InputSurface& surface, double cell) { return PlaneSearch(surface, cell).run(); }

Mirrors mirror_across(const InputSurface& surface, int axis) {
  const MirrorProbe probe(surface);
  const MirrorPlane middle{Vec3::Unit(axis), extent_along(surface.mesh(), Vec3::Unit(axis)).center()[0]};
  const MirrorPlane plane =
      fit_plane(probe, middle, Moments(surface.mesh()).centroid, false, std::numeric_limits<double>::infinity())
          .value_or(FittedPlane{middle, {}})
          .plane;
  return {{plane}, probe.measure(plane)};
}

}  // namespace subfield
