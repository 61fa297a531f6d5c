#pragma once

#include <bit>
#include <functional>
#include <optional>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

Vec3 nearest_on_segment(const Vec3& query, const Vec3& a, const Vec3& b);
Vec3 nearest_on_triangle(const Vec3& query, const Vec3& a, const Vec3& b, const Vec3& c);

/// Several times as many steps as cross a face of a decimation.
inline constexpr int longest_walk = 200;

/// From face to face, across the edge beyond which the point lies farthest, until it lies over one. Unlike a search in
/// space, this stays on its side of a thin wall. Over a bend the point may lie over none; the walk then finds no new
/// face, and ends at the nearest that it has met. It also ends after `most_steps`, up to `longest_walk`.
int walk_toward(const TriangleMesh& mesh, int start, const Vec3& point, int most_steps = longest_walk);

/// Finds the point of a surface that is nearest to any other. Safe to query from several threads.
///
/// It is a four-way tree of boxes over the faces in Morton order (Lauterbach et al. 2009). Unlike CGAL's AABB tree it
/// can skip faces and stop early, starts from a guess and not from the root, and takes a subdivided mesh's faces in the
/// order that they have.
class NearestPoint {
 public:
  /// `morton` is for a mesh from `in_morton_order` whose faces are all small. Its order then serves as it is.
  enum class FaceOrder { any, morton };
  explicit NearestPoint(const TriangleMesh& mesh, FaceOrder order = FaceOrder::any);

  struct Hit {
    Vec3 point;
    int face = 0;
    double squared_distance = 0;
  };

  const TriangleMesh& mesh() const { return mesh_; }

  /// `guess` is any face. The nearer it is, the faster the search, so pass the last hit of a query nearby.
  Hit find(const Vec3& query, int guess = 0) const;

  /// The same, but any point within `near_enough` ends the search.
  Hit find_within(const Vec3& query, int guess, double near_enough) const;

  /// Among `guess` and the faces that `accepts`.
  Hit find_among(const Vec3& query, int guess, const std::function<bool(int)>& accepts) const;

  /// Among the faces that `accepts`; nothing if none is nearer than `farthest`.
  std::optional<Hit> find_nearby(const Vec3& query, double farthest, const std::function<bool(int)>& accepts) const;

  /// Appends the faces that meet the box, and a few that are only near it.
  void faces_in(const Eigen::AlignedBox3d& box, std::vector<int>& faces) const {
    faces_below(0, {to_box_space(box.min()), to_box_space(box.max())}, faces);
  }

  /// For a face that stands for one which has changed: from now on, `faces_in` finds it in this box too.
  void widen(int f, const Eigen::AlignedBox3d& box);

  /// On face `f` alone.
  Hit hit_on(int f, const Vec3& query) const { return hit_on(mesh_, f, query); }
  static Hit hit_on(const TriangleMesh& mesh, int f, const Vec3& query);

  /// For a query that has hardly moved since it found `face`: the nearest point of the faces close by. It needs no
  /// tree.
  static Hit follow(const TriangleMesh& mesh, int face, const Vec3& query);

 private:
  /// A number for each child of a node, in one vector register.
  using Lanes = float __attribute__((vector_size(16)));

  struct Node {
    /// The children's boxes, by axis, in the coordinates of `to_box_space`. A missing child's is empty.
    std::array<Lanes, 3> low;
    std::array<Lanes, 3> high;
    /// A node's number; or, for a leaf, the complement of 4 place + units - 1.
    std::array<int, 4> children;
    /// The slot that it has in its parent; -1 for the root. Child i of node n has slot 4 n + i.
    int slot;
  };
  class Builder;
  template <class Accepts>
  class Search;

  template <class Accepts>
  Hit search(const Vec3& query, const Hit& guess, double near_enough, const Accepts& accepts) const;
  void faces_below(int number, const Eigen::AlignedBox3f& box, std::vector<int>& faces) const;
  std::pair<int, int> places_of_leaf(int code) const { return {code / 4, code / 4 + (code % 4 + 1) * unit_size_}; }
  int face_at(int place) const;
  int unit_of(int f) const { return f >> std::countr_zero(static_cast<unsigned>(unit_size_)); }
  /// Centred and scaled to about 1, so that single precision serves any mesh.
  Eigen::Vector3f to_box_space(const Vec3& point) const { return ((point - centre_) * scale_).cast<float>(); }

  TriangleMesh mesh_;
  /// The faces of the mesh's cage, in Morton order.
  Buffer<int> order_;
  /// Per unit, in the order of the faces, the slot of its leaf.
  Buffer<int> leaf_slots_;
  /// The faces that always stay together, a power of 4. A leaf has one to four such *units*.
  int unit_size_;
  Vec3 centre_;
  double scale_;
  Buffer<Node> nodes_;
};

}  // namespace subfield
