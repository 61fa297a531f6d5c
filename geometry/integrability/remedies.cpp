#include "subfield/geometry/integrability/remedies.h"

#include <algorithm>

#include "subfield/geometry/cones/cone_pairs.h"
#include "subfield/geometry/cones/sectors.h"
#include "subfield/geometry/cones/singularity_repair.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/integrability/lock_easing.h"
#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {
namespace {

/// A remedy gets a second try before it reaches farther, as the weights and targets are still changing under it.
constexpr int tries_per_reach = 2;

/// Where an attempt failed: at first the defects alone, and then more and more rings around them.
struct Trouble {
  Trouble(const Topology& mesh, const MapDefects& defects, int failure_count)
      : failures(failure_count), vertices(vertices_of(mesh, defects.flipped_faces)) {
    vertices.insert(vertices.end(), defects.wrong_cones.begin(), defects.wrong_cones.end());
    const int rings = (failures - 1) / tries_per_reach;
    vertices = with_rings(mesh, vertices, rings);
    faces = faces_around(mesh, vertices);
  }

  bool includes(const Lock& lock) const { return std::binary_search(faces.begin(), faces.end(), lock.face); }

  int failures;
  std::vector<int> vertices;
  /// Those around the vertices, ascending.
  std::vector<int> faces;
};

/// A flipped face that weighs little is cheaper to leave than to mend.
void weigh_faces_more(MapProblem& problem, const Trouble& trouble) {
  constexpr double mean_weight = 1;  // A tiny face starts from here, or it would take many failures to count at all.
  constexpr double growth = 4;       // As if the face were twice as long.
  for (const int f : trouble.faces) problem.weights[f] = growth * std::max(problem.weights[f], mean_weight);
}

/// A sliver flips under the smallest move of its corners. An equilateral triangle has the most room.
void round_targets(MapProblem& problem, const Trouble& trouble) {
  constexpr double step = 0.25;  // Rounding distorts the map, so it takes four failures to go all the way.
  for (const int f : trouble.faces) problem.roundness[f] = std::min(1.0, problem.roundness[f] + step);
}

/// The edge still runs along an axis of the map, but the vertex opposite it is free again.
void hold_edges_as_isolines(MapProblem& problem, const Trouble& trouble) {
  for (Lock& lock : problem.field.locks) {
    if (trouble.includes(lock)) lock = as_isoline_if_edge(lock);
  }
}

/// Held lines can ask for a strip that is wider at one end than at the other, or one that spirals for ever.
void add_cones_between_creases(MapProblem& problem, const Trouble& trouble) {
  if (!problem.phases.holds_edges()) return;
  if (add_cone_pairs(problem.phases, problem.field.locks, {.faces = trouble.faces}) > 0) problem.phases_edited = true;
}

void release_aligned_edges(MapProblem& problem, const Trouble& trouble) {
  std::erase_if(problem.field.locks, [&](const Lock& lock) {
    return lock.kind != Lock::Kind::vector && held_halfedge(problem.mesh, lock) < 0 && trouble.includes(lock);
  });
}

void move_singularities(MapProblem& problem, const Trouble& trouble) {
  // In edges. It doubles, so that the last failures find a partner across much of a cage.
  const int reach = 1 << (trouble.failures / tries_per_reach);
  cancel_or_move_singularities(problem.phases, trouble.vertices, reach);
  problem.phases_edited = true;
}

void release_hard_constraints(MapProblem& problem, const Trouble& trouble) {
  std::erase_if(problem.field.locks,
                [&](const Lock& lock) { return lock.kind == Lock::Kind::vector && trouble.includes(lock); });
}

void release_creases(MapProblem& problem, const Trouble& trouble) {
  std::erase_if(problem.field.locks,
                [&](const Lock& lock) { return held_halfedge(problem.mesh, lock) >= 0 && trouble.includes(lock); });
  problem.phases.hold_edges(problem.field.locks);
}

struct Remedy {
  /// It is applied after this failure, and after every later one.
  int from_failure;
  void (*apply)(MapProblem&, const Trouble&);
};

/// From what costs the user least to what costs most.
constexpr std::array remedies{
    // These keep every singularity and every aligned line, so they get two attempts to themselves.
    Remedy{.from_failure = 1, .apply = weigh_faces_more},
    Remedy{.from_failure = 1, .apply = round_targets},
    Remedy{.from_failure = 1, .apply = hold_edges_as_isolines},
    // These give up what the field's design chose.
    Remedy{.from_failure = 2, .apply = add_cones_between_creases},
    Remedy{.from_failure = 3, .apply = release_aligned_edges},
    Remedy{.from_failure = 3, .apply = move_singularities},
    // This gives up what the user asked for face by face, so it waits until singularities have had their turn.
    Remedy{.from_failure = 6, .apply = release_hard_constraints},
    // A crease that is no isoline spoils the map for a CAD part, so this is the last resort.
    Remedy{.from_failure = 8, .apply = release_creases},
};

/// Releasing a lock is often enough. Up to this failure, the remedies after one that does so wait for the next attempt.
constexpr int last_failure_with_release_alone = 4;

}  // namespace

void prevent_failures(MapProblem& problem) {
  problem.phases.hold_edges(problem.field.locks);
  const bool made_room = make_room_in_sectors(problem.phases);
  const bool split_cones = split_impossible_cones(problem.phases);
  const std::vector<int> twisted = twisted_tori(problem.mesh, problem.field);
  constexpr int pairs_for_a_torus = 2;  // No flat torus has just one (Izmestiev et al. 2013).
  for (const int& f : twisted)
    add_cone_pairs(problem.phases, problem.field.locks, {.faces = {&f, 1}, .least_pairs = pairs_for_a_torus});
  problem.phases_edited = made_room || split_cones || !twisted.empty();
  problem.follow_phases();
  problem.field.locks = affordable_locks(problem.mesh, problem.field);
}

void give_way(MapProblem& problem, const MapDefects& defects, int failures) {
  const Trouble trouble(problem.mesh, defects, failures);
  const std::size_t locks_before = problem.field.locks.size();
  for (const Remedy& remedy : remedies) {
    if (failures < remedy.from_failure) continue;
    remedy.apply(problem, trouble);
    const bool released = problem.field.locks.size() < locks_before;
    if (released && failures <= last_failure_with_release_alone) break;
  }
  // Last, so that the faces whose locks were just released are free to turn.
  problem.follow_phases();
}

}  // namespace subfield
