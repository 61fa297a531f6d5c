#include "subfield/geometry/prolongation/patches.h"

#include <algorithm>
#include <map>

#include "subfield/geometry/integrability/lock_constraints.h"
#include "subfield/geometry/integrability/polishing.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/parameterization/displacements.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

/// A larger patch would take more than linear time and memory.
constexpr std::size_t most_patch_vertices = 50'000;

int place_in(const std::vector<int>& ascending, int item) {
  const auto found = std::lower_bound(ascending.begin(), ascending.end(), item);
  return found != ascending.end() && *found == item ? static_cast<int>(found - ascending.begin()) : -1;
}

/// The vertices within some rings of the `seeds`, which are faces, in groups that share no face.
std::vector<std::vector<int>> groups_around(const Topology& mesh, const std::vector<int>& seeds, int rings) {
  const std::vector<int> vertices = with_rings(mesh, vertices_of(mesh, seeds), rings);
  DisjointSets joined(static_cast<int>(vertices.size()));
  for (int i = 0; i < std::ssize(vertices); ++i) {
    mesh.for_each_outgoing(vertices[i], [&](int h) {
      if (const int neighbour = place_in(vertices, mesh.head(h)); neighbour >= 0) joined.unite(i, neighbour);
    });
  }
  std::map<int, std::vector<int>> by_root;
  for (int i = 0; i < std::ssize(vertices); ++i) by_root[joined.find(i)].push_back(vertices[i]);
  std::vector<std::vector<int>> groups;
  groups.reserve(by_root.size());
  for (auto& [root, group] : by_root) groups.push_back(std::move(group));
  return groups;
}

/// As `FaceFrame` has it, but without the frame.
EdgePair flat_triangle(const TriangleMesh& mesh, int f) {
  const auto [first, second, third] = mesh.edges(f);
  const double length = first.norm();
  return {length, Complex(first.dot(second), first.cross(second).norm()) / length};
}

double distortion_of(const EdgePair& shape, const EdgePair& image) {
  return image.determinant() > 0 ? Jacobian::between(shape, image).distortion()
                                 : std::numeric_limits<double>::infinity();
}

/// The faces around some vertices, which may move.
class Patch {
 public:
  Patch(HeldMap& map, const std::vector<int>& vertices, const std::multimap<int, Lock>& locks)
      : map_(map), faces_(faces_around(map.mesh, vertices)) {
    double area = 0;
    double image_area = 0;
    for (const int f : faces_) {
      shapes_.push_back(flat_triangle(map.mesh, f));
      area += shapes_.back().determinant();
      image_area += map.images[f].determinant();
      for (auto [lock, end] = locks.equal_range(f); lock != end; ++lock)
        constraints_.push_back(vector_constraint(map.mesh, map.n, map.images[f], lock->second));
    }
    for (LinearConstraint& constraint : constraints_) constraint.face = place_in(faces_, constraint.face);
    for (EdgePair& shape : shapes_) {
      relative_areas_.push_back(shape.determinant() / area * static_cast<double>(faces_.size()));
      shape = Jacobian{std::sqrt(image_area / area), 0}(shape);
    }
    changes_ = displacements(map.level(), moving_among(vertices), faces_);
    for (const int f : faces_) changes_.offset.push_back(map.images[f]);
  }

  /// Those of the patch's faces.
  const Buffer<EdgePair>& images() const { return changes_.offset; }
  const std::vector<double>& relative_areas() const { return relative_areas_; }
  bool can_move() const { return changes_.dimension > 0 && std::isfinite(worst_distortion(images())); }

  double distortion(int i, std::span<const EdgePair> images) const { return distortion_of(shapes_[i], images[i]); }
  double worst_distortion(std::span<const EdgePair> images) const {
    double worst = 1;
    for (int i = 0; i < std::ssize(faces_); ++i) worst = std::max(worst, distortion(i, images));
    return worst;
  }
  /// Its part in the mesh's mean distortion, times the mesh's area.
  double total_distortion(std::span<const EdgePair> images) const {
    double sum = 0;
    for (int i = 0; i < std::ssize(faces_); ++i)
      sum += map_.mesh.area(faces_[i]) * std::min(distortion_cap, distortion(i, images));
    return sum;
  }

  Buffer<EdgePair> polished(const std::vector<double>& weights, const DescentLimits& limits) const {
    return polish(changes_, shapes_, weights, constraints_, limits);
  }

  void accept(const Buffer<EdgePair>& images) {
    changes_.offset = images;
    for (std::size_t i = 0; i < faces_.size(); ++i) map_.images[faces_[i]] = images[i];
  }

 private:
  std::vector<MovingVertex> moving_among(const std::vector<int>& vertices) const {
    const Topology& mesh = map_.mesh;
    const Roots roots(map_.n, 1);
    const auto is_cone = [&](int v) {
      return std::ranges::binary_search(map_.singularities, v, {}, &Singularity::vertex);
    };
    std::vector<MovingVertex> moving;
    bool is_anchored = vertices_of(mesh, faces_).size() > vertices.size();
    for (const int v : vertices) {
      if (is_cone(v) || freedom_of(mesh, map_.held, map_.images, v) == Freedom::pinned) {
        is_anchored = true;
        continue;
      }
      Complex line = 0;
      for_each_corner(map_.level(), roots, v, [&](int h, Complex rotation) {
        const Complex spoke = map_.images[face_of(h)][h % 3];
        if (map_.held[h]) line = std::conj(rotation) * spoke / std::abs(spoke);
      });
      moving.push_back({v, line});
    }
    if (!is_anchored) moving.pop_back();  // A whole component could drift.
    return moving;
  }

  HeldMap& map_;
  std::vector<int> faces_;
  /// At the patch's mean scale.
  Buffer<EdgePair> shapes_;
  std::vector<double> relative_areas_;
  std::vector<LinearConstraint> constraints_;
  ClosedForms changes_;
};

template <class Work>
void for_each_patch(HeldMap& map, const std::vector<std::vector<int>>& groups, std::span<const Lock> locks,
                    const Work& work) {
  std::multimap<int, Lock> locks_by_face;
  for (const Lock& lock : locks) locks_by_face.emplace(lock.face, lock);
  parallel_blocks(static_cast<int>(groups.size()), 1, [&](int i, int) {
    if (groups[i].size() > most_patch_vertices) return;
    if (Patch patch(map, groups[i], locks_by_face); patch.can_move()) work(patch);
  });
}

/// Above this, a face counts as one of the worst.
constexpr double tolerated_distortion = 4;

/// Raises the weights of the bad faces, round by round, for as long as that helps the worst and costs the mean little.
void spread_distortion(Patch& patch, double allowance) {
  constexpr int most_rounds = 8;
  constexpr DescentLimits limits{.most_steps = 15, .negligible_decrease = 1e-3, .shortest_step = 1e-9};
  constexpr double least_weight = 0.01;  // Of a face of the mean area. A sliver starts from here.
  constexpr double most_growth = 10;
  constexpr double aim = 0.8 * tolerated_distortion;
  const double most_total = patch.total_distortion(patch.images()) + allowance;
  std::vector<double> weights = patch.relative_areas();
  // A round that is not kept still shows which faces took the strain.
  Buffer<EdgePair> latest = patch.images();
  for (int round = 0; round < most_rounds && patch.worst_distortion(patch.images()) > tolerated_distortion; ++round) {
    const double bar = std::max(aim, patch.worst_distortion(latest) / 2);
    for (int i = 0; i < std::ssize(weights); ++i) {
      const double excess = patch.distortion(i, latest) / bar;
      if (excess > 1) weights[i] = std::max(weights[i], least_weight) * std::min(most_growth, std::pow(excess, 3));
    }
    latest = patch.polished(weights, limits);
    if (patch.total_distortion(latest) > most_total) return;
    if (patch.worst_distortion(latest) < patch.worst_distortion(patch.images())) patch.accept(latest);
  }
}

}  // namespace

void meet_constraints(HeldMap& map, std::span<const Lock> locks) {
  constexpr int rings = 6;
  constexpr DescentLimits limits{.most_steps = 30, .negligible_decrease = 1e-4, .shortest_step = 1e-9};
  constexpr double most_worsening = 3;  // Constraints that contradict each other could hold only on crushed faces.
  std::vector<int> faces;
  for (const Lock& lock : locks) faces.push_back(lock.face);
  for_each_patch(map, groups_around(map.mesh, faces, rings), locks, [&](Patch& patch) {
    const Buffer<EdgePair> images = patch.polished(patch.relative_areas(), limits);
    const double before = std::max(tolerated_distortion, patch.worst_distortion(patch.images()));
    if (patch.worst_distortion(images) < most_worsening * before) patch.accept(images);
  });
}

int relax_worst_faces(HeldMap& map, std::span<const Lock> locks, double area) {
  struct Round {
    /// It takes the faces that are worse than this, with so many rings around them.
    double distortion;
    int rings;
    /// Of the mean distortion, by all its patches together.
    double allowed_rise;
  };
  constexpr std::array rounds{Round{tolerated_distortion, 1, 5e-4}, Round{tolerated_distortion, 3, 5e-4},
                              Round{20, 6, 5e-3}};
  constexpr std::size_t most_seeds = 1000;
  const TriangleMesh& mesh = map.mesh;
  const auto distortion = [&](int f) { return distortion_of(flat_triangle(mesh, f), map.images[f]); };
  const std::vector<int> bad = parallel_filter(mesh.face_count(), [&](int f) {
    prefetch_corners(mesh, f);
    return distortion(f) > tolerated_distortion;
  });
  for (const Round& round : rounds) {
    std::vector<int> seeds = bad;
    std::erase_if(seeds, [&](int f) { return distortion(f) <= round.distortion; });
    std::ranges::stable_sort(seeds, std::greater(), distortion);
    seeds.resize(std::min(seeds.size(), most_seeds));
    const std::vector<std::vector<int>> groups = groups_around(mesh, seeds, round.rings);
    for_each_patch(map, groups, locks, [&](Patch& patch) {
      spread_distortion(patch, round.allowed_rise * area / static_cast<double>(groups.size()));
    });
  }
  return static_cast<int>(bad.size());
}

}  // namespace subfield
