#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "subfield/geometry/quantization/cone_mesh.h"
#include "subfield/geometry/solvers/path_search.h"

namespace subfield {

/// The fewest steps of an edge that leads from a vertex around to itself.
inline constexpr int least_girth = 4;

/// Improves the integer vectors of a cone mesh by inserting and removing strips of cells.
///
/// A strip runs through a closed chain of faces, or from boundary to boundary, and changes each edge that it crosses by
/// one step. So every face stays closed. The search lowers the distortion from the wanted vectors, plus a price on each
/// *fault*: a face without a positive area, or an edge that is too short or points the wrong way. The price of a fault
/// that persists rises, until it pays to mend it at the cost of others. That lengthens only the strips that are too
/// short.
class StripSearch {
 public:
  /// Starts from `round_edges`. The mesh must outlive it.
  StripSearch(const ConeMesh& mesh, const EdgeVectors& wanted);
  /// Starts from vectors without a fault, however far they are from the wanted ones, and takes on none.
  StripSearch(const ConeMesh& mesh, EdgeVectors wanted, EdgeVectors faultless);

  /// What it costs if a face is this triangle, in about squared steps.
  using FaceEnergy = std::function<double(int, const EdgePair&)>;
  /// In the place of the distortion from the wanted vectors.
  void judge_by(FaceEnergy energy) { own_energy_ = std::move(energy); }

  /// False if a fault is left.
  bool run();

  /// Tries up to this many strips that leave no fault, the cheapest first, and applies those whose vectors `accepts`.
  void wander(int most_tries, const std::function<bool(const EdgeVectors&)>& accepts);

  /// Whether these would have no fault.
  bool admits(const EdgeVectors& vectors) const;

  /// From now on, the shortest edge of each of these faces has to be a step longer than it is.
  void widen(std::span<const int> faces);

  const EdgeVectors& vectors() const { return vectors_; }
  /// Per unit of the wanted area.
  double mean_distortion() const;

 private:
  /// A strip's way through one face: halfedge `entry` loses a step along the axis, and the next one, or the one before,
  /// gains it. Its number is 2 node + side, for the node 4 entry + axis.
  struct Crossing;

  /// The node beyond the boundary.
  int outside() const { return 4 * mesh_.halfedge_count(); }
  /// The same place on a strip that is taken backwards.
  int opposite(int node) const;

  double distortion(int f, const EdgePair& triangle) const;
  /// 0 for a sound face.
  double fault(int f, const EdgePair& triangle) const;
  bool has_fault(int f) const { return fault(f, triangle_of(vectors_, f)) > 0; }
  double energy(int f, const EdgePair& triangle) const;

  void update_costs(int f);
  void shift(std::span<const int> crossings, double sign);
  /// Searches on from both ends of a crossing. Returns the node where the cheapest two ways meet, as the one ahead
  /// numbers it, or -1.
  int meeting_node(int crossing, double most_cost, std::span<const int> barred_faces);
  /// The cheapest strip through this crossing, if the rest of it costs less than `most_cost`.
  std::vector<int> strip_through(int crossing, double most_cost, std::span<const int> barred_faces);
  bool apply_if_better(std::span<const int> strip);
  bool improve_at(int crossing);
  /// False if no strip was worth applying.
  bool sweep();

  const ConeMesh& mesh_;
  EdgeVectors wanted_;
  EdgeVectors vectors_;
  FaceEnergy own_energy_;
  /// Per halfedge, in steps.
  std::vector<int> least_lengths_;
  /// Per face, of a fault.
  std::vector<double> prices_;
  /// Per crossing, what it adds to its face's energy.
  std::vector<double> costs_;
  /// Per crossing, its cost when no strip through it was of use. It is not tried again until its face has changed.
  std::vector<double> failed_at_;
  /// From the two ends of a crossing.
  std::array<PathSearch, 2> ways_;
};

}  // namespace subfield
