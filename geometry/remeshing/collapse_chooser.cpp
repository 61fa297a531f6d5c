#include "subfield/geometry/remeshing/collapse_chooser.h"

#include <algorithm>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/nearest_point.h"

namespace subfield {

void CollapseChooser::read_star(int v) {
  faces_.clear();
  normal_ = Vec3::Zero();
  worst_quality_ = 1;
  const Vec3& centre = mesh_.position(v);
  mesh_.for_each_outgoing(v, [&](int h) {
    const Vec3 from = mesh_.position(mesh_.head(h)) - centre;
    const Vec3 to = mesh_.position(mesh_.tail(prev(h))) - centre;
    const Vec3 area = from.cross(to);
    const double size = area.norm();
    const double rim_squared = (to - from).squaredNorm();
    faces_.push_back({h, mesh_.head(h), mesh_.tail(prev(h)), from, to, area * (size > 0 ? 1 / size : 0), rim_squared});
    normal_ += area;
    worst_quality_ =
        std::min(worst_quality_, triangle_quality(size, from.squaredNorm() + to.squaredNorm() + rim_squared));
  });
  // The sides of a crease have no normal in common.
  normal_ = mesh_.kind(v) == VertexKind::smooth ? normal_.normalized() : Vec3::Zero();
}

int CollapseChooser::best_collapse(int v) {
  constexpr double sound_quality = 0.3;
  constexpr double tolerated_loss = 0.7;  // Of the quality, among faces that are bad already.
  read_star(v);
  double best_score = worst_quality_ < sound_quality ? tolerated_loss * worst_quality_ : sound_quality;
  int best = -1;
  for (const Wedge& target : faces_) {
    if (!keeps_line(target) || cuts_off_tip(target.from)) continue;
    const double score = score_of(target, best_score);
    if (score <= best_score || (rules_.keeps_lines_apart && joins_lines(target))) continue;
    best_score = score;
    best = target.halfedge;
  }
  return best;
}

int CollapseChooser::good_collapse(int v, std::span<const int> neighbours) {
  if (mesh_.kind(v) != VertexKind::smooth) return best_collapse(v);
  spokes_.resize(neighbours.size());
  normal_ = Vec3::Zero();
  std::size_t nearest = 0;
  double least = std::numeric_limits<double>::infinity();
  Vec3 before = mesh_.position(neighbours.back()) - mesh_.position(v);
  for (std::size_t i = 0; i < neighbours.size(); ++i) {
    const Vec3 spoke = spokes_[i] = mesh_.position(neighbours[i]) - mesh_.position(v);
    normal_ += std::exchange(before, spoke).cross(spoke);
    nearest = spoke.squaredNorm() < least ? i : nearest;
    least = std::min(least, spoke.squaredNorm());
  }
  normal_.normalize();
  const bool is_good = mesh_.kind(neighbours[nearest]) == VertexKind::smooth && !cuts_off_tip(spokes_[nearest]) &&
                       leaves_good_faces(nearest);
  return is_good ? mesh_.find_halfedge(v, neighbours[nearest]) : best_collapse(v);
}

bool CollapseChooser::leaves_good_faces(std::size_t target) const {
  constexpr double good_quality = 0.45;
  const auto from_target = [&](std::size_t steps) -> Vec3 {
    const std::size_t i = target + steps;
    return spokes_[i < spokes_.size() ? i : i - spokes_.size()] - spokes_[target];
  };
  double worst = 1;
  for (std::size_t i = 1; i + 1 < spokes_.size(); ++i) {
    const Vec3 from = from_target(i);
    const Vec3 to = from_target(i + 1);
    const double squares = from.squaredNorm() + to.squaredNorm() + (to - from).squaredNorm();
    worst = std::min(worst, triangle_quality(from.cross(to).dot(normal_), squares));
  }
  return worst > good_quality;
}

bool CollapseChooser::cuts_off_tip(const Vec3& spoke) const {
  constexpr double steep = 0.3;  // The sine of the edge's slope.
  const double height = std::abs(spoke.dot(normal_));
  return height > rules_.most_height && height > steep * spoke.norm();
}

bool CollapseChooser::keeps_line(const Wedge& target) const {
  constexpr double least_cosine = 0.8;
  if (mesh_.kind(mesh_.tail(target.halfedge)) == VertexKind::smooth) return true;
  if (!mesh_.is_sharp(target.halfedge)) return false;
  const auto behind = std::find_if(faces_.begin(), faces_.end(), [&](const Wedge& face) {
    return mesh_.is_sharp(prev(face.halfedge)) && face.to_vertex != target.from_vertex;
  });
  if (-behind->to.normalized().dot(target.from.normalized()) > least_cosine) return true;
  const bool on_boundary = mesh_.twin(target.halfedge) < 0;
  return on_boundary && nearest_on_segment(Vec3::Zero(), behind->to, target.from).norm() < rules_.negligible_bend;
}

bool CollapseChooser::joins_lines(const Wedge& target) const {
  const auto is_on_line = [&](int v) { return mesh_.kind(v) != VertexKind::smooth; };
  if (is_on_line(mesh_.tail(target.halfedge)) || !is_on_line(target.from_vertex)) return false;
  return std::any_of(faces_.begin(), faces_.end(), [&](const Wedge& face) {
    const bool is_new_neighbour = face.from_vertex != target.from_vertex && face.from_vertex != target.to_vertex &&
                                  face.to_vertex != target.from_vertex;
    return is_new_neighbour && is_on_line(face.from_vertex);
  });
}

double CollapseChooser::score_of(const Wedge& target, double to_beat) const {
  constexpr double least_cosine = 0.5;
  double score = 1;
  for (const Wedge& face : faces_) {
    if (face.from_vertex == target.from_vertex || face.to_vertex == target.from_vertex) continue;
    const Vec3 from = face.from - target.from;
    const Vec3 to = face.to - target.from;
    const Vec3 area = from.cross(to);
    // On a noisy surface a face's own normal says little, and that of the whole star says more.
    const double shadow = std::max(area.dot(face.normal), area.dot(normal_));
    if (!(shadow > 0) || shadow * shadow < least_cosine * least_cosine * area.squaredNorm()) return 0;
    score = std::min(score, triangle_quality(shadow, from.squaredNorm() + to.squaredNorm() + face.rim_squared));
    if (score <= to_beat) break;
  }
  return score;
}

}  // namespace subfield
