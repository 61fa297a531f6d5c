#include "subfield/geometry/parameterization/quality.h"

#include <algorithm>
#include <array>
#include <atomic>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/parameterization/complement.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"
#include "subfield/geometry/runtime/vector_units.h"

namespace subfield {
namespace {

EdgePair image(const CornerUVs& uv, int f) { return {uv[3 * f + 1] - uv[3 * f], uv[3 * f + 2] - uv[3 * f + 1]}; }

struct Totals {
  int flipped = 0;
  double area = 0;
  double error = 0;
  double field = 0;
  double distortion = 0;
  double worst_distortion = 0;
  double edge_squares = 0;
  double worst_seam = 0;
  double seam_length = 0;

  void add(const Totals& other) {
    flipped += other.flipped;
    area += other.area;
    error += other.error;
    field += other.field;
    distortion += other.distortion;
    worst_distortion = std::max(worst_distortion, other.worst_distortion);
    edge_squares += other.edge_squares;
    worst_seam = std::max(worst_seam, other.worst_seam);
    seam_length += other.seam_length;
  }
};

class Gauge {
 public:
  Gauge(const TriangleMesh& mesh, const DirectionalField& field, const CornerUVs& uv)
      : mesh_(mesh),
        field_(field),
        uv_(uv),
        roots_(field.n, 1),
        projector_(field.n, 1 % field.n),
        numerators_(numerators(mesh, field.singularities)),
        crossings_(mesh.vertex_count(), 0) {}

  SUBFIELD_WIDE_VECTORS Totals add_faces(int begin, int end) {
    Totals totals;
    // Whether a face has a crossing follows no pattern, so they are gathered without a branch and counted afterwards.
    std::array<int, default_block> crossed;
    int crossed_count = 0;
    for (int f = begin; f < end; ++f) {
      prefetch_ahead(uv_[3 * f], 3);
      prefetch_ahead(mesh_.twins()[3 * f], 3);
      prefetch_ahead(field_.vector(f, 0), field_.n);
      prefetch_corners(mesh_, f);
      add_stretch(f, totals);
      crossed[crossed_count] = crossing_corner(f);
      crossed_count += int{crossed[crossed_count] >= 0};
#pragma GCC unroll 3
      for (int h = 3 * f; h < 3 * f + 3; ++h) {
        if (mesh_.levels() == 0) prefetch_neighbour(mesh_, h, uv_.data(), 3);
        if (mesh_.twin(h) >= 0 && mesh_.twin(h) < h && (field_.matching[h] != 0 || is_seam(mesh_, uv_, h)))
          add_seam(h, totals);
      }
    }
    for (const int h : std::span(crossed).first(crossed_count))
      std::atomic_ref(crossings_[mesh_.tail(h)]).fetch_add(1, std::memory_order_relaxed);
    return totals;
  }

  /// Once all faces are added. The common case needs no angles: no seam, no flip, and a ring that winds once.
  bool has_wrong_cone(int v) const {
    if ((numerators_[v] == 0 && crossings_[v] == 1) || mesh_.on_boundary(v)) return false;
    double sum = 0;
    mesh_.for_each_outgoing(v, [&](int h) { sum += corner_angle(image(uv_, face_of(h)), h % 3); });
    return !is_right_cone(sum, numerators_[v], field_.n);
  }

 private:
  void add_stretch(int f, Totals& totals) {
    const std::array<Vec3, 3> edges = mesh_.edges(f);
    const Vec3& a = edges[0];
    const Vec3& b = edges[1];
    const double twice_area = a.cross(b).norm();
    const double inverse = twice_area > 0 ? 1 / twice_area : 0;
    // Twice the area times the squared Frobenius norm of the Jacobian that has these edge values.
    const auto energy = [&](const EdgePair& g) {
      return inverse * ((g.first.real() * b - g.second.real() * a).squaredNorm() +
                        (g.first.imag() * b - g.second.imag() * a).squaredNorm());
    };
    const EdgePair map = image(uv_, f);
    const auto [u, v] = projector_.real_and_imaginary(field_, f);
    const EdgePair wanted{{u.dot(a), v.dot(a)}, {u.dot(b), v.dot(b)}};
    EdgePair miss{map.first - wanted.first, map.second - wanted.second};
    if (field_.n <= 2) miss = {miss.first.real(), miss.second.real()};
    totals.error += energy(miss);
    totals.field += twice_area * (u.squaredNorm() + v.squaredNorm());
    totals.area += twice_area;
    totals.edge_squares += std::norm(map.first);

    const double det = map.determinant();
    const double half_sum = energy(map) / (2 * std::abs(det));
    const double distortion = det != 0 ? half_sum + std::sqrt(std::max(0.0, half_sum * half_sum - 1))
                                       : std::numeric_limits<double>::infinity();
    if (!(det > 0)) add_flip(f, totals);
    totals.distortion += twice_area * (det > 0 ? std::min(distortion, distortion_cap) : distortion_cap);
    totals.worst_distortion = std::max(totals.worst_distortion, distortion);
  }

  [[gnu::noinline]] void add_seam(int h, Totals& totals) {
    doubt(mesh_.tail(h));
    doubt(mesh_.head(h));
    const int t = mesh_.twin(h);
    const Complex gap = roots_[field_.matching[h]] * (uv_[next(h)] - uv_[h]) + (uv_[next(t)] - uv_[t]);
    const bool v_may_jump =
        is_pole(numerators_[mesh_.tail(h)], field_.n) || is_pole(numerators_[mesh_.head(h)], field_.n);
    totals.worst_seam = std::max(totals.worst_seam, std::abs(v_may_jump ? gap.real() : gap));
    totals.seam_length += mesh_.edge(h).norm();
  }

  [[gnu::noinline]] void add_flip(int f, Totals& totals) {
    ++totals.flipped;
    for (const int v : mesh_.faces()[f]) doubt(v);
  }

  /// The face's corner that spans the direction of the u axis, turning counter-clockwise; or -1. Its height lies
  /// between those of the other two.
  int crossing_corner(int f) const {
    const std::array heights{uv_[3 * f].imag(), uv_[3 * f + 1].imag(), uv_[3 * f + 2].imag()};
    int found = -1;
    for (int c = 0; c < 3; ++c) {
      const int spans = int{heights[next(c)] < heights[c]} * int{heights[prev(c)] >= heights[c]};
      found += spans * (3 * f + c + 1);
    }
    return found;
  }

  void doubt(int v) { std::atomic_ref(crossings_[v]).fetch_or(in_doubt, std::memory_order_relaxed); }

  /// More than any valence.
  static constexpr int in_doubt = 1 << 30;

  const TriangleMesh& mesh_;
  const DirectionalField& field_;
  const CornerUVs& uv_;
  Roots roots_;
  ModeProjector projector_;
  std::vector<int> numerators_;
  /// Per vertex, how often its faces cross the u axis' direction; and `in_doubt` if it is on a seam or a flipped face.
  Buffer<int> crossings_;
};

double share(double part, double whole) { return part == 0 ? 0 : part / whole; }

}  // namespace

void require_uvs_fit(const Topology& mesh, const CornerUVs& uv) {
  if (uv.size() != mesh.twins().size())
    throw InputError("the parameterization does not have a point for each corner of the mesh");
}

MapQuality measure(const TriangleMesh& mesh, const DirectionalField& combed, const CornerUVs& uv) {
  require_field_fits(mesh, combed);
  require_uvs_fit(mesh, uv);
  Gauge gauge(mesh, combed, uv);
  const auto add_block = [&](int begin, int end) { return gauge.add_faces(begin, end); };
  Totals totals;
  for (const Totals& part : parallel_results(mesh.face_count(), add_block)) totals.add(part);
  const std::vector<int> wrong_cones =
      parallel_filter(mesh.vertex_count(), [&](int v) { return gauge.has_wrong_cone(v); });
  return {.flipped_faces = totals.flipped,
          .wrong_cones = static_cast<int>(wrong_cones.size()),
          .seam_error = share(totals.worst_seam, std::sqrt(totals.edge_squares / mesh.face_count())),
          .seam_length = totals.seam_length / std::sqrt(totals.area / 2),
          .integration_error = std::sqrt(share(totals.error, totals.field)),
          .distortion_mean = totals.distortion / totals.area,
          .distortion_max = totals.worst_distortion};
}

std::vector<double> face_distortions(const TriangleMesh& mesh, const CornerUVs& uv) {
  std::vector<double> distortions(mesh.face_count());
  parallel_for(mesh.face_count(), [&](int f) {
    const double distortion = Jacobian::between(FaceFrame(mesh, f).edges, image(uv, f)).distortion();
    distortions[f] = image(uv, f).determinant() > 0 ? distortion : -distortion;
  });
  return distortions;
}

}  // namespace subfield
