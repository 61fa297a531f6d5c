#include "subfield/geometry/prolongation/seam_shortening.h"

#include <algorithm>

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

class SeamShortening {
 public:
  SeamShortening(HeldMap& map, const std::vector<bool>& avoided)
      : map_(map), mesh_(map.mesh), avoided_(avoided), roots_(map.n, 1), degrees_(mesh_.vertex_count(), 0) {
    for (const int h : parallel_filter(mesh_.halfedge_count(), [&](int i) -> bool { return map.seams[i]; })) {
      if (degrees_[mesh_.tail(h)]++ == 0) open_.push_back(mesh_.tail(h));
    }
  }

  /// Each change takes a seam off an avoided edge, or else shortens it. So it ends.
  void run() {
    while (!open_.empty()) {
      for (const int v : std::exchange(open_, {})) improve_at(v);
    }
  }

 private:
  /// Avoided edges count first.
  using Cost = std::pair<int, double>;

  /// Halfedges of faces that a seam could pass on the other side of.
  struct Detour {
    std::vector<int> faces;
    /// The first is that of one of the faces.
    std::vector<int> old_path;
    std::vector<int> new_path;
  };

  bool is_avoided(int h) const { return !avoided_.empty() && avoided_[h]; }
  /// Whether a seam may gain or lose the vertex.
  bool is_plain(int v) const { return !mesh_.on_boundary(v) && holonomy(mesh_, map_.matching, map_.n, v) == 0; }

  void improve_at(int v) {
    std::vector<int> leaving;
    mesh_.for_each_outgoing(v, [&](int h) {
      if (map_.seams[h]) leaving.push_back(h);
    });
    if (leaving.size() == 1 && is_plain(v)) return set_seam(leaving[0], false);
    if (leaving.size() == 2 && is_plain(v) && (take(around_fan(leaving[0])) || take(around_fan(leaving[1])))) return;
    for (const int h : leaving) {
      if (is_avoided(h) && take(around_polygon(h))) return;
    }
  }

  /// Along the rim of the faces from the seam `first` to the vertex's other one.
  Detour around_fan(int first) const {
    Detour detour{.faces = {}, .old_path = {first}, .new_path = {}};
    for (int h = first; detour.old_path.size() == 1; h = mesh_.twin(prev(h))) {
      detour.faces.push_back(face_of(h));
      detour.new_path.push_back(next(h));
      if (map_.seams[prev(h)]) detour.old_path.push_back(prev(h));
    }
    return detour;
  }

  /// Around the part of a polygon that lies to the left of its diagonal.
  Detour around_polygon(int diagonal) const {
    Detour detour{.faces = {face_of(diagonal)}, .old_path = {diagonal}, .new_path = {}};
    std::vector<int> sides{prev(diagonal), next(diagonal)};
    while (!sides.empty()) {
      const int h = sides.back();
      sides.pop_back();
      const bool leads_on = is_avoided(h) && !map_.seams[h] && std::ssize(detour.faces) < most_detour_faces;
      if (!leads_on) {
        detour.new_path.push_back(h);
        continue;
      }
      detour.faces.push_back(face_of(mesh_.twin(h)));
      sides.insert(sides.end(), {prev(mesh_.twin(h)), next(mesh_.twin(h))});
    }
    return detour;
  }

  Cost cost_of(const std::vector<int>& path) const {
    Cost cost{0, 0};
    for (const int h : path) cost = {cost.first + int{is_avoided(h)}, cost.second + mesh_.edge(h).norm()};
    return cost;
  }

  /// A path that touched another seam, the boundary or itself would cut a piece off the disc.
  bool is_clear(const std::vector<int>& path) const {
    std::vector<int> inner;
    for (const int h : path) {
      if (mesh_.twin(h) < 0 || map_.seams[h]) return false;
      if (h != path.front()) inner.push_back(mesh_.tail(h));
    }
    std::sort(inner.begin(), inner.end());
    return std::adjacent_find(inner.begin(), inner.end()) == inner.end() &&
           std::all_of(inner.begin(), inner.end(), [&](int v) { return degrees_[v] == 0 && !mesh_.on_boundary(v); });
  }

  bool take(const Detour& detour) {
    constexpr double shorter = 1 - 1e-6;  // Rounding breaks no tie.
    const auto [old_avoided, old_length] = cost_of(detour.old_path);
    if (cost_of(detour.new_path) >= Cost{old_avoided, shorter * old_length} || !is_clear(detour.new_path)) return false;
    const int turns = map_.matching[detour.old_path.front()];
    for (const int f : detour.faces) turn_face(f, turns);
    for (const int h : detour.old_path) set_seam(h, false);
    for (const int h : detour.new_path) set_seam(h, true);
    return true;
  }

  void turn_face(int f, int turns) {
    map_.images[f] = Jacobian{roots_[turns], 0}(map_.images[f]);
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      map_.matching[h] = modulo(map_.matching[h] - turns, map_.n);
      map_.matching[mesh_.twin(h)] = modulo(-map_.matching[h], map_.n);
    }
  }

  void set_seam(int h, bool is_seam) {
    for (const int side : {h, mesh_.twin(h)}) {
      map_.seams[side] = is_seam;
      degrees_[mesh_.tail(side)] += is_seam ? 1 : -1;
      open_.push_back(mesh_.tail(side));
    }
  }

  /// No polygon has an inner vertex, so its faces form a tree. This bounds the walk if the marks are not a polygon's.
  static constexpr int most_detour_faces = 10'000;

  HeldMap& map_;
  const TriangleMesh& mesh_;
  const std::vector<bool>& avoided_;
  Roots roots_;
  /// Per vertex, its seams.
  Buffer<int> degrees_;
  /// Vertices whose seams have changed since they were looked at.
  std::vector<int> open_;
};

}  // namespace

void shorten_seams(HeldMap& map, const std::vector<bool>& avoided) { SeamShortening(map, avoided).run(); }

}  // namespace subfield
