#pragma once

#include <functional>
#include <span>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {

/// The rotational part of an N-field: an angle per face and an unwrapped turn per edge (Crane et al. 2010). In this
/// form singularities are read off, moved and cancelled. It refers to its mesh, which must outlive it.
class PhaseField {
 public:
  /// `angles` are those of vector 0, in the faces' frames. Without a matching, the principal one is taken.
  PhaseField(const TriangleMesh& mesh, int n, std::vector<double> angles, std::span<const int> matching = {});

  /// The mean rotation of each face's vectors, with the field's matching if it has one.
  PhaseField(const TriangleMesh& mesh, const DirectionalField& field);

  const TriangleMesh& mesh() const { return *mesh_; }
  int n() const { return n_; }
  const std::vector<double>& angles() const { return angles_; }
  /// Per halfedge, how far the field turns on crossing it. The effort is N times this.
  const std::vector<double>& turns() const { return turns_; }
  /// 2 pi less the angles around an interior vertex.
  double angle_defect(int v) const { return defects_[v]; }

  int numerator(int v) const;
  std::vector<Singularity> singularities() const;
  Buffer<int> matching() const;

  /// Moves 1 / N of index (or -1 / N if `sign` is negative) from `v` along the fewest edges to a vertex that `accepts`
  /// it, and returns that vertex; -1 if there is none within `max_hops`. A boundary vertex absorbs what it accepts.
  int move_index_to_nearest(int v, int sign, const std::function<bool(int)>& accepts,
                            int max_hops = std::numeric_limits<int>::max());

  /// Rotates the faces so that the turns are nearest to `reference` (or to zero if it is empty). Singularities stay.
  /// `stiffness` resists each face's rotation, and holds the face if it is infinite.
  void relax(std::span<const double> reference, std::span<const double> stiffness);

  /// Adds `rotation` to the angle of face `f`.
  void rotate(int f, double rotation);

  /// Unit vectors at these angles.
  DirectionalField rosy() const;

 private:
  /// The turn across `h` if vector 0 were matched with vector 0.
  double unmatched_turn(int h) const;

  const TriangleMesh* mesh_;
  int n_;
  std::vector<double> angles_;
  std::vector<double> transport_;
  std::vector<double> defects_;
  std::vector<double> turns_;
};

}  // namespace subfield
