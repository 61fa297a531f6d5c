#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/sharp_lines.h"

namespace subfield {

/// Which of the original mesh's sharp lines a halfedge lies on, and in which direction.
class LineTag {
 public:
  /// On none.
  LineTag() = default;
  LineTag(int line, bool forward) : code_(2 * line + (forward ? 0 : 1)) {}

  bool is_sharp() const { return code_ >= 0; }
  int line() const { return code_ / 2; }
  bool is_forward() const { return code_ % 2 == 0; }

 private:
  int code_ = -1;
};

/// A triangle mesh whose edges can be split, flipped and collapsed. No edit changes its topology, or that of its sharp
/// lines. Halfedges are numbered as in `Topology`. A removed element leaves a gap in the numbers until `compact`.
class EditableMesh {
 public:
  /// `lines` are `sharp_lines(mesh)`.
  EditableMesh(const TriangleMesh& mesh, std::span<const SharpLine> lines);

  /// These two count the gaps too.
  int vertex_slots() const { return static_cast<int>(outgoing_.size()); }
  int halfedge_slots() const { return static_cast<int>(tails_.size()); }
  int face_count() const { return face_count_; }
  bool has_vertex(int v) const { return outgoing_[v] >= 0; }
  bool has_halfedge(int h) const { return tails_[h] >= 0; }

  int tail(int h) const { return tails_[h]; }
  int head(int h) const { return tails_[next(h)]; }
  int twin(int h) const { return twins_[h]; }
  int outgoing(int v) const { return outgoing_[v]; }
  bool owns_edge(int h) const { return has_halfedge(h) && (twin(h) < 0 || h < twin(h)); }
  LineTag line_tag(int h) const { return tags_[h]; }
  bool is_sharp(int h) const { return tags_[h].is_sharp(); }
  VertexKind kind(int v) const { return kinds_[v]; }

  /// A face of the original mesh in the same patch as face `f`. Edits hand it down.
  int origin(int f) const { return origins_[f]; }
  void set_origin(int f, int original_face) { origins_[f] = original_face; }

  const Vec3& position(int v) const { return positions_[v]; }
  void move(int v, const Vec3& position) { positions_[v] = position; }
  Vec3 edge(int h) const { return position(head(h)) - position(tail(h)); }
  /// Twice the area of the face of `h`, along its normal, if the tail of `h` lay at `apex`.
  Vec3 area_vector(int h, const Vec3& apex) const {
    return (position(head(h)) - apex).cross(position(tail(prev(h))) - apex);
  }
  Vec3 area_vector(int h) const { return area_vector(h, position(tail(h))); }

  /// Visits the halfedges out of `v`, one per face, counter-clockwise.
  template <class Visit>
  void for_each_outgoing(int v, const Visit& visit) const {
    for (int h = outgoing(v); h >= 0; h = next_around(h, outgoing(v))) visit(h);
  }

  /// The same for the fan in which `member` lies.
  template <class Visit>
  void for_each_in_fan_of(int member, const Visit& visit) const {
    const int first = first_of_fan(member);
    for (int h = first; h >= 0; h = is_sharp(prev(h)) ? -1 : next_around(h, first)) visit(h);
  }

  /// The mean normal, by area, of the fan in which `member` lies.
  Vec3 fan_normal(int member) const;

  /// Visits the halfedges out of `v`, each with the normal of its fan.
  template <class Visit>
  void for_each_with_fan_normal(int v, const Visit& visit) const {
    Vec3 normal = Vec3::Zero();
    for_each_outgoing(v, [&](int h) {
      if (h == outgoing(v) || is_sharp(h)) normal = fan_normal(h);
      visit(h, normal);
    });
  }

  /// On the boundary, a vertex has one neighbour more than it has halfedges.
  template <class Visit>
  void for_each_neighbour(int v, const Visit& visit) const {
    for_each_outgoing(v, [&](int h) {
      visit(head(h));
      if (twin(prev(h)) < 0) visit(tail(prev(h)));
    });
  }

  /// Asks the cache for the vertex and its first face, if it still has one.
  [[gnu::always_inline]] void prefetch_vertex(int v) const {
    __builtin_prefetch(&positions_[v]);
    if (!has_vertex(v)) return;
    __builtin_prefetch(&tails_[outgoing(v)]);
    __builtin_prefetch(&twins_[outgoing(v)]);
  }

  /// The halfedge from `from` to `to`; -1 if there is none.
  int find_halfedge(int from, int to) const;

  /// Whether the tail of `h` may leave along it: a smooth vertex along any edge, and a crease vertex along its line.
  bool can_leave_along(int h) const {
    return kind(tail(h)) == VertexKind::smooth || (kind(tail(h)) == VertexKind::crease && is_sharp(h));
  }
  /// Whether it may, and the topology stays if it goes into the head.
  bool can_collapse(int h) const;
  /// Removes the tail of `h`, and the faces on its edge. All else keeps its number.
  void collapse(int h) { deduct_faces(collapse_uncounted(h)); }
  /// The same in two steps, for collapses that run side by side. The first returns the number of faces that went.
  int collapse_uncounted(int h);
  void deduct_faces(int count) { face_count_ -= count; }

  /// Removes the face of a boundary halfedge, whose third corner is smooth. The boundary then runs through that.
  void peel(int h);

  bool can_flip(int h) const;
  void flip(int h);

  /// Puts a new vertex on the edge, and returns it. `h` then ends there.
  int split(int h, const Vec3& position);

  /// Closes the gaps, and returns the number that each vertex had.
  std::vector<int> compact();

  /// With the same numbers, so there must be no gaps.
  TriangleMesh to_mesh() const;

 private:
  /// A side of a face, while that is rebuilt.
  struct Side {
    int tail;
    int twin;
    LineTag tag;
  };
  Side side(int h) const { return {tails_[h], twins_[h], tags_[h]}; }
  void set_side(int h, const Side& side);

  /// The next halfedge out of the same vertex; -1 at the boundary, or back at `first`.
  int next_around(int h, int first) const { return twin(prev(h)) == first ? -1 : twin(prev(h)); }
  int first_of_fan(int member) const;
  /// Starts the ring of the tail of `h` there, or at the boundary if it has one.
  void restart_ring(int h);
  int common_neighbour_count(int a, int b) const;
  /// Splits the face of `h` at `middle`, and returns the new second half of `h`.
  int split_face(int h, int middle);

  Buffer<int> tails_;
  Buffer<int> twins_;
  Buffer<LineTag> tags_;
  Buffer<int> origins_;
  Buffer<int> outgoing_;
  Buffer<Vec3> positions_;
  Buffer<VertexKind> kinds_;
  int face_count_;
};

}  // namespace subfield
