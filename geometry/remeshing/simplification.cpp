#include "subfield/geometry/remeshing/simplification.h"

#include <algorithm>

#include <Eigen/LU>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/remeshing/mesh_quality.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// A weighted sum of squared distances from planes, as a function of a point's offset from its vertex.
struct Quadric {
  Eigen::Matrix3d quadratic = Eigen::Matrix3d::Zero();
  Vec3 linear = Vec3::Zero();
  double constant = 0;

  double at(const Vec3& offset) const { return offset.dot(quadratic * offset + 2 * linear) + constant; }
  Vec3 best_offset() const { return -(quadratic.inverse() * linear); }

  /// The same function, for a vertex that lies `shift` from this one's.
  Quadric seen_from(const Vec3& shift) const { return {quadratic, linear + quadratic * shift, at(shift)}; }
  Quadric operator+(const Quadric& other) const {
    return {quadratic + other.quadratic, linear + other.linear, constant + other.constant};
  }
};

Quadric quadric_of(const EditableMesh& mesh, int v) {
  // A little of the squared distance from the vertex itself keeps flat regions evenly meshed.
  constexpr double evenness = 0.004;
  Quadric quadric;
  mesh.for_each_outgoing(v, [&](int h) {
    const Vec3 area = mesh.area_vector(h) / 6;
    quadric.quadratic += area.normalized() * area.transpose() + evenness * area.norm() * Eigen::Matrix3d::Identity();
    for (const int side : {h, prev(h)}) {
      const Vec3 across = area.normalized().cross(mesh.edge(side));
      if (mesh.is_sharp(side)) quadric.quadratic += across * across.transpose();
    }
  });
  return quadric;
}

class Simplification {
 public:
  explicit Simplification(DrapedMesh& draped) : draped_(draped), mesh_(draped.mesh()), quadrics_(mesh_.vertex_slots()) {
    parallel_for(mesh_.vertex_slots(), [&](int v) { quadrics_[v] = quadric_of(mesh_, v); });
  }

  /// Makes the cheapest collapses of which no two share a vertex. `eagerness` is the share of all edges that it tries.
  void run_pass(int faces, double eagerness, DrapedMesh::Girth girth) {
    std::vector<std::pair<double, int>> ranked = ranked_edges();
    const auto tried = ranked.begin() + static_cast<std::ptrdiff_t>(eagerness * static_cast<double>(ranked.size()));
    std::nth_element(ranked.begin(), tried, ranked.end());
    std::sort(ranked.begin(), tried);
    std::vector<VertexPair> edges;
    for (auto edge = ranked.begin(); edge != tried; ++edge)
      edges.push_back({mesh_.tail(edge->second), mesh_.head(edge->second)});

    std::vector<bool> touched(mesh_.vertex_slots(), false);
    for (const auto& [from, to] : edges) {
      if (mesh_.face_count() <= faces) break;
      if (touched[from] || touched[to]) continue;
      const int h = mesh_.find_halfedge(from, to);
      if (try_collapse(h, girth) || try_collapse(mesh_.twin(h), girth)) touched[from] = touched[to] = true;
    }
    quadrics_ = gathered(quadrics_, draped_.compact());
  }

 private:
  /// Of both ends, seen from the head.
  Quadric joint_quadric(int h) const {
    return quadrics_[mesh_.head(h)] + quadrics_[mesh_.tail(h)].seen_from(mesh_.edge(h));
  }

  /// The error of collapsing `h`. Only a smooth vertex can move to where that is least.
  double cost_of(int h) const {
    if (h < 0 || !mesh_.can_leave_along(h)) return std::numeric_limits<double>::infinity();
    const Quadric joint = joint_quadric(h);
    return joint.at(mesh_.kind(mesh_.head(h)) == VertexKind::smooth ? joint.best_offset() : Vec3::Zero());
  }

  /// A cost and the halfedge that has it, for each edge that might be collapsed.
  std::vector<std::pair<double, int>> ranked_edges() const {
    const std::vector<int> owners = parallel_filter(mesh_.halfedge_slots(), [&](int h) { return mesh_.owns_edge(h); });
    std::vector<std::pair<double, int>> ranked(owners.size());
    parallel_for(static_cast<int>(owners.size()), [&](int i) {
      const int h = owners[i];
      ranked[i] = {cost_of(h), h};
      const bool is_symmetric =
          mesh_.kind(mesh_.tail(h)) == VertexKind::smooth && mesh_.kind(mesh_.head(h)) == VertexKind::smooth;
      if (!is_symmetric) ranked[i] = std::min(ranked[i], {cost_of(mesh_.twin(h)), mesh_.twin(h)});
    });
    std::erase_if(ranked, [](const auto& edge) { return !std::isfinite(edge.first); });
    return ranked;
  }

  bool try_collapse(int h, DrapedMesh::Girth girth) {
    if (h < 0 || std::isinf(draped_.collapse_error(h, girth))) return false;
    const int kept = mesh_.head(h);
    const Quadric joint = joint_quadric(h);
    if (!draped_.collapse(h)) return false;
    quadrics_[kept] = joint;
    if (mesh_.kind(kept) != VertexKind::smooth) return true;
    const Vec3 offset = quadrics_[kept].best_offset();
    if (draped_.try_move(kept, mesh_.position(kept) + offset)) quadrics_[kept] = quadrics_[kept].seen_from(offset);
    return true;
  }

  DrapedMesh& draped_;
  const EditableMesh& mesh_;
  std::vector<Quadric> quadrics_;
};

}  // namespace

void simplify(DrapedMesh& draped, int faces) {
  constexpr int max_passes = 100;
  constexpr double least_progress = 0.02;  // Of the faces.
  const EditableMesh& mesh = draped.mesh();
  Simplification simplification(draped);
  // Costs go stale within a pass, so it tries only the cheapest edges, and more only if those are stuck.
  double eagerness = 0.2;
  DrapedMesh::Girth girth = DrapedMesh::Girth::keep;
  for (int pass = 0; pass < max_passes && mesh.face_count() > faces; ++pass) {
    const int before = mesh.face_count();
    simplification.run_pass(faces, eagerness, girth);
    // Flips open collapses that bad faces had blocked.
    if (pass % 2 == 0 || mesh.face_count() <= faces) flip_edges(draped);
    if (before - mesh.face_count() > least_progress * before) continue;
    if (before == mesh.face_count() && girth == DrapedMesh::Girth::ignore) return;
    if (eagerness == 1) girth = DrapedMesh::Girth::ignore;
    eagerness = std::min(1.0, 2 * eagerness);
  }
}

}  // namespace subfield
