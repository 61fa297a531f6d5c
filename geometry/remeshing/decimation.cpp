#include "subfield/geometry/remeshing/decimation.h"

#include <algorithm>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The faces around one vertex, read once for all the collapses that are weighed.
class Star {
 public:
  void read(const EditableMesh& mesh, int v) {
    faces_.clear();
    normal_ = Vec3::Zero();
    worst_quality_ = 1;
    const Vec3& centre = mesh.position(v);
    mesh.for_each_outgoing(v, [&](int h) {
      const Vec3 from = mesh.position(mesh.head(h)) - centre;
      const Vec3 to = mesh.position(mesh.tail(prev(h))) - centre;
      faces_.push_back({h, mesh.head(h), mesh.tail(prev(h)), from, to, from.cross(to).normalized()});
      normal_ += from.cross(to);
      worst_quality_ = std::min(worst_quality_, triangle_quality(Vec3::Zero(), from, to));
    });
    // The sides of a crease have no normal in common.
    normal_ = mesh.kind(v) == VertexKind::smooth ? normal_.normalized() : Vec3::Zero();
  }

  /// The collapse that leaves the best faces; -1 if none leaves good enough ones.
  int best_collapse(const EditableMesh& mesh, double most_height) const {
    constexpr double sound_quality = 0.3;
    constexpr double tolerated_loss = 0.7;  // Of the quality, among faces that are bad already.
    double best_score = worst_quality_ < sound_quality ? tolerated_loss * worst_quality_ : sound_quality;
    int best = -1;
    for (const Wedge& target : faces_) {
      if (!keeps_line(mesh, target) || cuts_off_tip(target, most_height)) continue;
      const double score = score_of(target, best_score);
      if (score <= best_score) continue;
      best_score = score;
      best = target.halfedge;
    }
    return best;
  }

 private:
  /// A face, from one neighbour to the next. Places are relative to the centre.
  struct Wedge {
    int halfedge;
    int from_vertex;
    int to_vertex;
    Vec3 from;
    Vec3 to;
    Vec3 normal;
  };

  bool cuts_off_tip(const Wedge& target, double most_height) const {
    constexpr double steep = 0.3;  // The sine of the edge's slope.
    const double height = std::abs(target.from.dot(normal_));
    return height > most_height && height > steep * target.from.norm();
  }

  /// A vertex on a line leaves along it, and only where that is nearly straight.
  bool keeps_line(const EditableMesh& mesh, const Wedge& target) const {
    constexpr double least_cosine = 0.8;
    if (mesh.kind(mesh.tail(target.halfedge)) == VertexKind::smooth) return true;
    if (!mesh.is_sharp(target.halfedge)) return false;
    const auto behind = std::find_if(faces_.begin(), faces_.end(), [&](const Wedge& face) {
      return mesh.is_sharp(prev(face.halfedge)) && face.to_vertex != target.from_vertex;
    });
    return -behind->to.normalized().dot(target.from.normalized()) > least_cosine;
  }

  /// The least quality of the new faces, each times the cosine by which it turns. It stops at `to_beat`.
  double score_of(const Wedge& target, double to_beat) const {
    constexpr double least_cosine = 0.5;
    double score = 1;
    for (const Wedge& face : faces_) {
      if (face.from_vertex == target.from_vertex || face.to_vertex == target.from_vertex) continue;
      const Vec3 normal = (face.from - target.from).cross(face.to - target.from).normalized();
      // On a noisy surface a face's own normal says little, and that of the whole star says more.
      const double cosine = std::max(normal.dot(face.normal), normal.dot(normal_));
      score = std::min(score, cosine < least_cosine ? 0 : cosine * triangle_quality(target.from, face.from, face.to));
      if (score <= to_beat) break;
    }
    return score;
  }

  std::vector<Wedge> faces_;
  Vec3 normal_;
  double worst_quality_ = 1;
};

class Decimation {
 public:
  Decimation(EditableMesh& mesh, double most_height)
      : mesh_(mesh),
        most_height_(most_height),
        removable_(parallel_filter(mesh.vertex_slots(),
                                   [&](int v) { return mesh.has_vertex(v) && mesh.kind(v) != VertexKind::corner; })),
        areas_(mesh.vertex_slots(), 0.0),
        blocked_in_pass_(mesh.vertex_slots(), -1),
        stuck_(mesh.vertex_slots(), false) {
    parallel_for(static_cast<int>(removable_.size()), [&](int i) {
      mesh.for_each_outgoing(removable_[i], [&](int h) { areas_[removable_[i]] += mesh.area_vector(h).norm(); });
    });
  }

  /// False if no vertex is left to try.
  bool run_pass(int faces) {
    const std::vector<int> chosen = choose_vertices((mesh_.face_count() - faces + 1) / 2);
    std::vector<int> collapses(chosen.size());
    // No two are neighbours, so a collapse changes no face that the choice of another has read.
    parallel_blocks(static_cast<int>(chosen.size()), default_block / 8, [&](int begin, int end) {
      Star star;
      for (int i = begin; i < end; ++i) {
        star.read(mesh_, chosen[i]);
        collapses[i] = star.best_collapse(mesh_, most_height_);
      }
    });
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      if (collapses[i] >= 0 && mesh_.can_collapse(collapses[i])) {
        collapse(collapses[i]);
      } else {
        stuck_[chosen[i]] = true;
      }
    }
    std::erase_if(removable_, [&](int v) { return !mesh_.has_vertex(v); });
    ++pass_;
    return !chosen.empty();
  }

 private:
  /// At most `wanted` light vertices, of which no two are neighbours.
  std::vector<int> choose_vertices(int wanted) {
    const double heaviest = heaviest_to_remove(wanted);
    std::vector<int> chosen;
    for (const int v : removable_) {
      if (stuck_[v] || blocked_in_pass_[v] == pass_ || areas_[v] > heaviest) continue;
      chosen.push_back(v);
      if (std::ssize(chosen) == wanted) break;
      mesh_.for_each_neighbour(v, [&](int neighbour) { blocked_in_pass_[neighbour] = pass_; });
    }
    return chosen;
  }

  /// The heaviest quarter waits for its neighbours to catch up. When few are wanted, only the lightest are taken, so
  /// that the last pass does not thin out one end of the mesh.
  double heaviest_to_remove(int wanted) const {
    constexpr int candidates_per_choice = 2;
    std::vector<double> areas;
    for (const int v : removable_) {
      if (!stuck_[v]) areas.push_back(areas_[v]);
    }
    if (areas.empty()) return 0;
    const auto heaviest =
        areas.begin() + std::min<std::ptrdiff_t>(std::ssize(areas) * 3 / 4, candidates_per_choice * wanted);
    std::nth_element(areas.begin(), heaviest, areas.end());
    return *heaviest;
  }

  /// The neighbours share the vertex's area, and each gets another try.
  void collapse(int h) {
    const int v = mesh_.tail(h);
    neighbours_.clear();
    mesh_.for_each_outgoing(v, [&](int out) { neighbours_.push_back(mesh_.head(out)); });
    for (const int neighbour : neighbours_) {
      areas_[neighbour] += areas_[v] / static_cast<double>(neighbours_.size());
      stuck_[neighbour] = false;
    }
    mesh_.collapse(h);
  }

  EditableMesh& mesh_;
  double most_height_;
  std::vector<int> removable_;
  /// Per vertex, the area that it stands for, up to a common factor.
  std::vector<double> areas_;
  std::vector<int> blocked_in_pass_;
  /// Per vertex: it had no good collapse, and its ring has not changed since.
  std::vector<bool> stuck_;
  std::vector<int> neighbours_;
  int pass_ = 0;
};

}  // namespace

void decimate(EditableMesh& mesh, int faces, double most_height) {
  // A pass removes about a fifth, so these are far more than any mesh needs that gives way at all.
  constexpr int max_passes = 200;
  if (mesh.face_count() <= faces) return;
  Decimation decimation(mesh, most_height);
  for (int pass = 0; pass < max_passes && mesh.face_count() > faces; ++pass) {
    if (!decimation.run_pass(faces)) return;
  }
}

}  // namespace subfield
