#include "subfield/geometry/symmetry/mirror_probe.h"

#include <algorithm>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

constexpr int few_samples = 256;

/// Over the diagonal. Files are rounded, and seldom to more than four digits.
constexpr double rounding_of_files = 2e-4;

/// A chord of this width, between others that turn by this angle, misses its arc by an eighth of their product.
double sag_of_chord(double width, double turn) {
  constexpr double sharp_turn = 50 * one_degree;
  return turn < sharp_turn ? width * turn / 8 : 0;
}

}  // namespace

MirrorProbe::MirrorProbe(const InputSurface& surface) : surface_(surface), few_(surface.even_samples(few_samples)) {}

double MirrorProbe::sag_of(int f) const {
  const TriangleMesh& mesh = surface_.mesh();
  double sag = 0;
  for (const int v : mesh.faces()[f]) {
    mesh.for_each_outgoing(v, [&](int h) {
      if (mesh.twin(h) < 0) {
        int arriving = prev(h);
        while (mesh.twin(arriving) >= 0) arriving = prev(mesh.twin(arriving));
        sag = std::max(sag, sag_of_chord(std::min(mesh.edge(h).norm(), mesh.edge(arriving).norm()),
                                         angle_between(mesh.edge(arriving), mesh.edge(h))));
      } else {
        const Vec3 left = mesh.area_vector(face_of(h));
        const Vec3 right = mesh.area_vector(face_of(mesh.twin(h)));
        sag = std::max(
            sag, sag_of_chord(std::min(left.norm(), right.norm()) / mesh.edge(h).norm(), angle_between(left, right)));
      }
    });
  }
  return sag;
}

double MirrorProbe::allowance(int face, int other_face) const {
  constexpr double margin = 2;  // A face is curved in two directions, and not evenly.
  constexpr double most = 0.005;
  return std::min(most, rounding_of_files + margin * (sag_of(face) + sag_of(other_face)) / surface_.diagonal());
}

void MirrorProbe::compare(const MirrorPlane& plane, const Samples& samples, int i, int& guess, Asymmetry& found) const {
  const double negligible = found.is_of_facets ? rounding_of_files : found.distance;
  const NearestPoint::Hit hit =
      surface_.nearest().find_within(plane.image_of(samples.points[i]), guess, negligible * surface_.diagonal());
  guess = hit.face;
  const double distance = std::sqrt(hit.squared_distance) / surface_.diagonal();
  found.distance = std::max(found.distance, distance);
  if (found.is_of_facets && distance > negligible)
    found.is_of_facets = distance <= allowance(samples.faces[i], hit.face);
}

std::optional<Asymmetry> MirrorProbe::glance(const MirrorPlane& plane, double farthest) const {
  Asymmetry found;
  for (int i = 0, guess = 0; i < few_.count(); ++i) {
    compare(plane, few_, i, guess, found);
    if (found.distance > farthest) return std::nullopt;
  }
  return found;
}

Asymmetry MirrorProbe::measure(const MirrorPlane& plane, int stride) const {
  const auto of_block = [&](int begin, int end) {
    Asymmetry found;
    for (int i = begin, guess = 0; i < end; i += stride) compare(plane, surface_.samples(), i, guess, found);
    return found;
  };
  Asymmetry whole;
  for (const Asymmetry& part : parallel_results(surface_.samples().count(), of_block))
    whole = {std::max(whole.distance, part.distance), whole.is_of_facets && part.is_of_facets};
  return whole;
}

/// Gauss-Newton steps on the images' distances from their nearest faces. The weights make that their sum and not their
/// squares', so that what is symmetric decides.
MirrorPlane MirrorProbe::fitted(MirrorPlane plane, bool may_turn) const {
  constexpr int most_steps = 8;
  constexpr double damping = 1e-6;  // A sphere lets the plane turn freely.
  const double unit = surface_.diagonal();
  const Vec3 centre = bounding_box(few_.points).center();
  std::vector<int> guesses(few_.count(), 0);
  for (int step = 0; step < most_steps; ++step) {
    const Vec3 first = may_turn ? plane.normal.unitOrthogonal() : Vec3::Zero();
    const Vec3 second = plane.normal.cross(first);
    const Vec3 pivot = plane.foot_of(centre);
    Eigen::Matrix3d hessian = Eigen::Matrix3d::Zero();
    Vec3 gradient = Vec3::Zero();
    for (int i = 0; i < few_.count(); ++i) {
      const Vec3 image = plane.image_of(few_.points[i]);
      const NearestPoint::Hit hit = surface_.nearest().find(image, guesses[i]);
      guesses[i] = hit.face;
      const Vec3 normal = surface_.mesh().normal(hit.face);
      const Vec3 arm = (few_.points[i] - pivot) / unit;
      const auto by_tilt = [&](const Vec3& tilt) {
        return -2 * (arm.dot(tilt) * plane.normal + arm.dot(plane.normal) * tilt).dot(normal);
      };
      const Vec3 rates(2 * plane.normal.dot(normal), by_tilt(first), by_tilt(second));
      const double weight = 1 / (std::sqrt(hit.squared_distance) / unit + rounding_of_files);
      hessian += weight * rates * rates.transpose();
      gradient += weight * (image - hit.point).dot(normal) / unit * rates;
    }
    if (hessian.isZero(0)) break;
    const Vec3 change = -(hessian + damping * hessian.trace() * Eigen::Matrix3d::Identity()).inverse() * gradient;
    const Vec3 normal = (plane.normal + change[1] * first + change[2] * second).normalized();
    plane = {normal, normal.dot(pivot) + unit * change[0]};
    if (change.norm() < rounding_of_files / 20) break;
  }
  return plane;
}

bool is_near_crease(const NearestPoint& surface, const Vec3& point, double gap) {
  const TriangleMesh& mesh = surface.mesh();
  const auto has_crease_near = [&](int f) {
    return std::ranges::any_of(std::array{3 * f, 3 * f + 1, 3 * f + 2}, [&](int h) {
      return mesh.is_crease(h) &&
             (nearest_on_segment(point, mesh.corner(h), mesh.corner(next(h))) - point).norm() < gap;
    });
  };
  return surface.find_nearby(point, gap, has_crease_near).has_value();
}

double unmatched_crease_length(const InputSurface& surface, const MirrorPlane& plane, double gap) {
  const TriangleMesh& mesh = surface.mesh();
  return parallel_sum(mesh.halfedge_count(), [&](int h) {
    if (!mesh.is_crease(h) || !mesh.owns_edge(h)) return 0.0;
    return is_near_crease(surface.nearest(), plane.image_of(mesh.corner(h) + mesh.edge(h) / 2), gap)
               ? 0
               : mesh.edge(h).norm();
  });
}

}  // namespace subfield
