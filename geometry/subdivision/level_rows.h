#pragma once

#include <array>
#include <map>
#include <span>
#include <vector>

#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/subdivision/ring_masks.h"
#include "subfield/geometry/subdivision/stencils.h"

namespace subfield {

/// One level's stencils as the rows of its matrices. Each `*_row` calls `add(coarse element, weight)` for its entries.
///
/// Under a matching, the rows are those of sheet 0 of the branched operators, and a ring with holonomy is unfolded. An
/// edge is on the sheet of the face that owns it.
class LevelRows {
 public:
  /// The matching must outlive it.
  explicit LevelRows(const Topology& coarse, std::span<const int> matching = {}, int n = 1);

  const Topology& fine() const { return fine_; }

  /// It takes no matching.
  template <class Add>
  void vertex_row(int v, const Add& add) const {
    if (v < mesh_.vertex_count()) {
      const ListedFan& fan = fans_[fan_of_[mesh_.outgoing(v)]];  // All fans of a vertex agree.
      for (const auto& [j, weight] : fan.masks->vertex.terms)
        add(j == RingMasks::centre ? v : neighbour(fan, j), weight);
      return;
    }
    const int h = edges_.owner[v - mesh_.vertex_count()];
    const std::array<int, 4> corners{h, next(h), prev(h), mesh_.is_sharp(h) ? h : prev(mesh_.twin(h))};
    for (const auto& [j, weight] : (mesh_.is_sharp(h) ? odd_boundary_vertex_ : odd_vertex_).terms)
      add(mesh_.tail(corners[j]), weight);
  }

  /// A 1-form changes its sign with its edge's direction. An integrated quantity, such as curl, does not.
  enum class Kind { oriented, integrated };

  /// Of the fine edge that this halfedge owns. Sheet k of coarse edge e is the element N e + k.
  template <class Add>
  void edge_row(int owner, Kind kind, const Add& add) const {
    // The centre child has the highest halfedges of its family, so every edge's owner lies in a corner child.
    const bool oriented = kind == Kind::oriented;
    const int corner = parent_corner(owner);
    const ListedFan& fan = fans_[fan_of_[corner]];
    const EdgeMasks& masks = oriented ? fan.masks->forms : fan.masks->curls;

    // A corner child runs out along one spoke, across, and back in along the next spoke, against its direction.
    const int i = place_[corner];
    const bool outward = owner == first_half(corner);
    const bool across = owner == corner_cut(corner);
    const Taps<RingEdge>& mask = outward ? masks.even[i] : across ? masks.odd[i] : masks.even[i + 1];
    const double fine_sign = outward || across ? 1 : -1;

    // The curl on a crease is a jump between its two sides. It stays on the crease, and the sides do not see it.
    const bool is_jump = !oriented && fine_.is_crease(owner);
    for (const auto& [ring_edge, weight] : (is_jump ? fan.masks->jumps[outward ? 0 : 1] : mask).terms) {
      const auto [h, direction, sheet] = halfedge_of(fan, ring_edge);
      const int element = n_ * edges_.of_halfedge[h] + edge_sheet(h, sheet - sheets_[fan.start + i]);
      if (oriented) add(element, fine_sign * direction * edge_sign(mesh_, h) * weight);
      if (!oriented && mesh_.is_crease(h) == is_jump) add(element, weight);
    }
  }

  /// It takes no matching.
  template <class Add>
  void face_row(int child, const Add& add) const {
    const int f = child / 4;
    if (child % 4 < 3) {
      const int h = 3 * f + child % 4;
      const ListedFan& fan = fans_[fan_of_[h]];
      for (const auto& [j, weight] : fan.masks->faces[place_[h]].terms) add(face_of(spoke(fan, j)), weight);
      return;
    }
    add(f, 0.25);
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (mesh_.is_sharp(h)) continue;
      add(face_of(mesh_.twin(h)), stencil::centre_face_neighbour);
      add(f, -stencil::centre_face_neighbour);
    }
  }

 private:
  /// A fan whose halfedges are listed in `spokes_`.
  struct ListedFan {
    int start;
    int faces;
    const RingMasks* masks;
  };
  void add_fan(Fan fan);

  int spoke(const ListedFan& fan, int j) const { return spokes_[fan.start + j]; }
  /// On an open fan's last spoke, the fan has only this halfedge, which points at the centre.
  int last_spoke(const ListedFan& fan) const { return prev(spoke(fan, fan.faces - 1)); }
  int neighbour(const ListedFan& fan, int j) const {
    return j < fan.faces ? mesh_.head(spoke(fan, j)) : mesh_.tail(last_spoke(fan));
  }

  struct DirectedHalfedge {
    int halfedge;
    /// 1 if it points as the ring orients its edge, and else -1.
    double direction;
    /// Of its face.
    int sheet;
  };
  DirectedHalfedge halfedge_of(const ListedFan& fan, const RingEdge& edge) const {
    if (edge.index == fan.faces) return {last_spoke(fan), -1, sheets_[fan.start + fan.faces - 1]};
    const int h = spoke(fan, edge.index);
    return {edge.kind == RingEdge::Kind::rim ? next(h) : h, 1, sheets_[fan.start + edge.index]};
  }

  /// From the sheet of the face of `h`, which lies between -N and N.
  int edge_sheet(int h, int face_sheet) const {
    const int sheet = face_sheet + (matching_.empty() || mesh_.owns_edge(h) ? 0 : matching_[h]);
    return sheet < 0 ? sheet + n_ : sheet < n_ ? sheet : sheet - n_;
  }

  Topology mesh_;
  std::span<const int> matching_;
  int n_;
  Edges edges_;
  Topology fine_;
  std::vector<ListedFan> fans_;
  std::vector<int> spokes_;
  /// For each of those, the sheet of its face.
  std::vector<int> sheets_;
  /// Per halfedge, the fan of its tail that it lies in, and its first place there.
  std::vector<int> fan_of_;
  std::vector<int> place_;
  std::map<RingShape, RingMasks> masks_;
  Taps<int> odd_vertex_;
  Taps<int> odd_boundary_vertex_;
};

}  // namespace subfield
