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

  /// Takes the edges that these locks hold (held_lines.h) as walls, which no index crosses.
  void hold_edges(std::span<const Lock> locks);
  bool holds_edges() const { return !held_.empty(); }
  bool is_held(int h) const { return !held_.empty() && held_[h]; }
  bool on_held_line(int v) const { return !on_held_line_.empty() && on_held_line_[v]; }

  /// Visits the halfedges out of the tail of `member`, counter-clockwise, in its *sector*: the faces from one held edge
  /// to the next. A vertex on no held line has one sector.
  template <class Visit>
  void for_each_in_sector(int member, const Visit& visit) const {
    const int first = first_of_sector(member);
    int h = first;
    do {
      visit(h);
      h = is_held(prev(h)) ? -1 : mesh_->twin(prev(h));
    } while (h >= 0 && h != first);
  }

  static constexpr int any_distance = std::numeric_limits<int>::max();

  /// Moves 1 / N of index (or -1 / N if `sign` is negative) from the sector of halfedge `from` along the fewest edges
  /// to a vertex that `accepts` it, and returns that vertex; -1 if there is none within `max_hops`. A boundary vertex
  /// absorbs what it accepts. A vertex on a held line is not asked.
  int move_index_to_nearest(int from, int sign, const std::function<bool(int)>& accepts, int max_hops = any_distance);

  /// The same, but to any sector that `accepts` it, which is given by one of its halfedges. False if there is none.
  bool move_index_to_sector(int from, int sign, const std::function<bool(int)>& accepts, int max_hops = any_distance);

  /// The same from the tail of `h` to its head.
  void move_index_along(int h, int sign);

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
  int first_of_sector(int member) const;

  const TriangleMesh* mesh_;
  int n_;
  std::vector<double> angles_;
  std::vector<double> transport_;
  std::vector<double> defects_;
  std::vector<double> turns_;
  /// Per halfedge and per vertex. Both are empty if no edge is held.
  std::vector<bool> held_;
  std::vector<bool> on_held_line_;
};

}  // namespace subfield
