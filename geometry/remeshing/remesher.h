#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/remeshing/sizing.h"

namespace subfield {

/// A cage that a tolerance asks for may have this many faces. Its third subdivision takes about 8 GB.
inline constexpr int max_tolerance_faces = 500'000;

/// Makes a well-shaped mesh on an input surface, with the same topology, creases and corners.
///
/// Each round splits long edges, collapses short ones, flips edges and relaxes the vertices (Botsch and Kobbelt 2004),
/// toward the edge lengths of sizing.h.
class Remesher {
 public:
  /// Remeshes `draped`, which must outlive it. Throws InputError if the goal needs more than `max_tolerance_faces`.
  Remesher(DrapedMesh& draped, const SizingGoal& goal);

  /// The distance from the input that the edge lengths were chosen for.
  double tolerance() const { return sizing_.tolerance; }
  /// Later refinement stops short of what this distance would not need.
  void loosen_to(double tolerance) { sizing_.tolerance = tolerance; }

  /// Draws a corner of face `f` toward a point of the input that the mesh has missed, and keeps it there. Nearest
  /// points alone would never lead a mesh into a tip that it has cut off.
  void reach_for(int f, const Vec3& point);

  /// Shortens the edges at these vertices, and remeshes near them only.
  void refine_around(std::span<const int> vertices);

 private:
  /// The edge's length over the one that is wanted there.
  double relative_length(int h) const;
  bool is_active(int h) const { return active_[mesh_.tail(h)] || active_[mesh_.head(h)]; }
  bool is_free(int v) const { return active_[v] && !anchored_[v] && mesh_.kind(v) != VertexKind::corner; }
  std::vector<VertexPair> active_edges_beyond(double relative, bool longer) const;

  void run_round();
  void split_long_edges();
  void collapse_short_edges();
  bool awaits_splits(int v) const;
  void relax_vertices();
  void open_narrow_fans();
  void polish();

  void split(int h);
  double collapse_cost(int h) const;
  void compact();

  DrapedMesh& draped_;
  const EditableMesh& mesh_;
  Sizing sizing_;
  /// Per vertex: whether the mesh may change there.
  std::vector<bool> active_;
  /// Per vertex: whether it has reached for a point, and stays.
  std::vector<bool> anchored_;
};

/// For a mesh that will need no refinement.
void remesh(DrapedMesh& draped, const SizingGoal& goal);

}  // namespace subfield
