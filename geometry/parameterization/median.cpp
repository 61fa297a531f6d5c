#include <algorithm>

#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

struct WeighedFace {
  /// s + 1/s, for the ratio s of the singular values. It grows with s, and takes no root but that of the area.
  double stretch;
  double area;
  bool operator<(const WeighedFace& other) const { return stretch < other.stretch; }
};

[[gnu::always_inline]] inline WeighedFace weigh(const TriangleMesh& mesh, const CornerUVs& uv, int f) {
  const auto [a, b, c] = mesh.edges(f);
  const Complex p = uv[3 * f + 1] - uv[3 * f];
  const Complex q = uv[3 * f + 2] - uv[3 * f + 1];
  const double area = a.cross(b).norm();
  const double areas = area * std::abs(cross(p, q));
  const double trace = std::norm(p) * b.squaredNorm() + std::norm(q) * a.squaredNorm() - 2 * dot(p, q) * a.dot(b);
  return {areas > 0 ? trace / areas : std::numeric_limits<double>::infinity(), area};
}

/// The least stretch that, with all below it, covers `area`. The faces must be sorted.
double stretch_covering(std::span<const WeighedFace> faces, double area) {
  for (const WeighedFace& face : faces) {
    area -= face.area;
    if (area <= 0) return face.stretch;
  }
  return faces.back().stretch;
}

/// Two stretches between which the median most likely lies, from a few thousand faces.
std::pair<double, double> likely_range(const TriangleMesh& mesh, const CornerUVs& uv) {
  constexpr int polled_faces = 4000;
  constexpr double margin = 0.03;  // Of the area: over three standard deviations.
  std::vector<WeighedFace> poll;
  double area = 0;
  const int stride = (mesh.face_count() / polled_faces) | 1;  // Odd, so as to meet each child of a face alike.
  for (int f = 0; f < mesh.face_count(); f += stride) area += poll.emplace_back(weigh(mesh, uv, f)).area;
  std::sort(poll.begin(), poll.end());
  return {stretch_covering(poll, (0.5 - margin) * area), stretch_covering(poll, (0.5 + margin) * area)};
}

/// The faces, by where their stretch lies against a range.
struct Census {
  double area_below = 0;
  double area_above = 0;
  double area_within = 0;
  std::vector<WeighedFace> within;

  double half_area() const { return (area_below + area_within + area_above) / 2; }
  bool holds_median() const { return !within.empty() && std::max(area_below, area_above) <= half_area(); }
};

Census take_census(const TriangleMesh& mesh, const CornerUVs& uv, std::pair<double, double> range) {
  const auto count_face = [&](int f, Census& part) {
    prefetch_corners(mesh, f);
    prefetch_ahead(uv[3 * f], 3);
    const WeighedFace face = weigh(mesh, uv, f);
    // Either is as likely, so no branch may depend on which.
    const int is_below = int{face.stretch < range.first};
    const int is_above = int{face.stretch > range.second};
    part.area_below += is_below * face.area;
    part.area_above += is_above * face.area;
    if (is_below + is_above == 0) part.within.push_back(face);
  };
  Census all;
  for (const Census& part : parallel_partials<Census>(mesh.face_count(), count_face)) {
    all.area_below += part.area_below;
    all.area_above += part.area_above;
    all.within.insert(all.within.end(), part.within.begin(), part.within.end());
  }
  for (const WeighedFace& face : all.within) all.area_within += face.area;
  return all;
}

/// As `stretch_covering`, for faces in any order, in linear time.
double select_covering(std::span<WeighedFace> faces, double area) {
  while (faces.size() > 1) {
    const std::size_t half = faces.size() / 2;
    std::nth_element(faces.begin(), faces.begin() + static_cast<std::ptrdiff_t>(half), faces.end());
    double lower_area = 0;
    for (const WeighedFace& face : faces.first(half)) lower_area += face.area;
    faces = lower_area >= area ? faces.first(half) : faces.subspan(half);
    if (lower_area < area) area -= lower_area;
  }
  return faces[0].stretch;
}

}  // namespace

double median_distortion(const TriangleMesh& mesh, const CornerUVs& uv) {
  require_uvs_fit(mesh, uv);
  Census census = take_census(mesh, uv, likely_range(mesh, uv));
  if (!census.holds_median()) census = take_census(mesh, uv, {0, std::numeric_limits<double>::infinity()});
  const double half = select_covering(census.within, census.half_area() - census.area_below) / 2;
  return std::max(1.0, half + std::sqrt(std::max(0.0, half * half - 1)));
}

}  // namespace subfield
