#include "subfield/geometry/cages/corner_balance.h"

#include <cmath>
#include <optional>
#include <span>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/subdivision/stencils.h"

namespace subfield {
namespace {

/// One fan of a corner. An open one has a spoke more than it has faces.
class CornerFan {
 public:
  CornerFan(const TriangleMesh& cage, Fan fan) : corner_(cage.tail(fan.first)), closed_(fan.closed) {
    cage.for_each_in_fan(fan, [&](int h) {
      faces_.push_back(face_of(h));
      neighbours_.push_back(cage.head(h));
      normal_ += cage.area_vector(face_of(h));
    });
    if (!closed_) neighbours_.push_back(cage.tail(ends_of(cage, fan).arriving));
    normal_.normalize();
  }

  int spoke_count() const { return static_cast<int>(neighbours_.size()); }
  int neighbour(int spoke) const { return neighbours_[spoke]; }

  /// The first face to fold, if any does. The spokes of one level are all that those of the next depend on.
  std::optional<int> swept_face(std::span<const Vec3> positions) const {
    constexpr int deepest_level = 8;  // Beyond it, a cage of 2,000 faces has over 500 million.
    const std::vector<Vec3> in_cage = spokes_at(positions);
    std::vector<Vec3> spokes = in_cage;
    for (int level = 1; level <= deepest_level; ++level) {
      spokes = subdivided(spokes);
      for (int i = 0; i < face_count(); ++i) {
        const Vec3 normal = face_normal(spokes, i);
        if (normal.dot(normal_) <= 0 && normal.dot(face_normal(in_cage, i)) <= 0) return faces_[i];
      }
    }
    return std::nullopt;
  }

  bool can_drift() const { return closed_ || face_count() >= 4; }

  /// A spoke's part in the drift: the left eigenvector for the largest eigenvalue of Loop's rule on the spokes.
  double drift_weight(int spoke) const {
    if (closed_) return 1;
    const double step = pi / face_count();
    return is_sharp(spoke) ? std::sin(step) / (2 * std::cos(step) - 1) : std::sin(step * spoke);
  }

  /// In the tangent plane. Along the normal, it only makes the corner more pointed.
  Vec3 drift(std::span<const Vec3> positions) const {
    const std::vector<Vec3> spokes = spokes_at(positions);
    Vec3 sum = Vec3::Zero();
    for (int i = 0; i < spoke_count(); ++i) sum += drift_weight(i) * spokes[i];
    return sum - sum.dot(normal_) * normal_;
  }

 private:
  int face_count() const { return static_cast<int>(faces_.size()); }
  bool is_sharp(int spoke) const { return !closed_ && (spoke == 0 || spoke == face_count()); }
  int after(int spoke) const { return (spoke + 1) % spoke_count(); }
  int before(int spoke) const { return (spoke + spoke_count() - 1) % spoke_count(); }
  Vec3 face_normal(const std::vector<Vec3>& spokes, int i) const { return spokes[i].cross(spokes[after(i)]); }

  std::vector<Vec3> spokes_at(std::span<const Vec3> positions) const {
    std::vector<Vec3> spokes(spoke_count());
    for (int i = 0; i < spoke_count(); ++i) spokes[i] = positions[neighbours_[i]] - positions[corner_];
    return spokes;
  }

  std::vector<Vec3> subdivided(const std::vector<Vec3>& spokes) const {
    const Vec3 centre = Vec3::Zero();
    std::vector<Vec3> halves(spoke_count());
    for (int i = 0; i < spoke_count(); ++i) {
      halves[i] = is_sharp(i) ? stencil::odd_boundary_vertex(centre, spokes[i])
                              : stencil::odd_vertex(centre, spokes[i], spokes[before(i)], spokes[after(i)]);
    }
    return halves;
  }

  int corner_;
  bool closed_;
  std::vector<int> faces_;
  std::vector<int> neighbours_;
  Vec3 normal_ = Vec3::Zero();
};

std::vector<CornerFan> corner_fans(const TriangleMesh& cage) {
  std::vector<CornerFan> fans;
  for (const int v : cage.corners()) cage.for_each_fan(v, [&](Fan fan) { fans.emplace_back(cage, fan); });
  return fans;
}

/// Moves the vertex, unless that would flatten one of its faces.
void slide_vertex(const TriangleMesh& cage, int v, const Vec3& step, Buffer<Vec3>& positions) {
  constexpr double least_area_share = 0.25;
  const Vec3 place = positions[v] + step;
  bool has_room = true;
  cage.for_each_outgoing(v, [&](int h) {
    const Vec3 before = cage.area_vector(face_of(h));
    const Vec3 after = (positions[cage.head(h)] - place).cross(positions[cage.tail(prev(h))] - place);
    has_room = has_room && after.dot(before) > least_area_share * before.squaredNorm();
  });
  if (has_room) positions[v] = place;
}

/// By the least motion of the fan's smooth neighbours.
void halve_drift(const TriangleMesh& cage, const CornerFan& fan, Buffer<Vec3>& positions) {
  std::vector<int> free_spokes;
  double squared_weights = 0;
  for (int i = 0; i < fan.spoke_count(); ++i) {
    if (cage.kind(fan.neighbour(i)) != VertexKind::smooth) continue;
    free_spokes.push_back(i);
    squared_weights += fan.drift_weight(i) * fan.drift_weight(i);
  }
  const Vec3 change = -fan.drift(positions) / 2;
  for (const int i : free_spokes)
    slide_vertex(cage, fan.neighbour(i), fan.drift_weight(i) / squared_weights * change, positions);
}

}  // namespace

std::vector<int> faces_swept_at_corners(const TriangleMesh& cage) {
  std::vector<int> faces;
  for (const CornerFan& fan : corner_fans(cage)) {
    if (const std::optional<int> face = fan.swept_face(cage.positions())) faces.push_back(*face);
  }
  return faces;
}

TriangleMesh balanced_at_corners(const TriangleMesh& cage) {
  constexpr int sweeps = 10;  // Corners that share neighbours disturb each other.
  const std::vector<CornerFan> fans = corner_fans(cage);
  Buffer<Vec3> positions(cage.positions().begin(), cage.positions().end());
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const CornerFan& fan : fans) {
      if (fan.can_drift() && fan.swept_face(positions)) halve_drift(cage, fan, positions);
    }
  }
  return {cage, std::move(positions)};
}

}  // namespace subfield
