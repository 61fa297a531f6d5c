#pragma once

#include <limits>

#include "subfield/geometry/remeshing/editable_mesh.h"

namespace subfield {

struct CollapseRules {
  /// Collapsing ends at about this many faces.
  int faces = 0;
  /// No tip that is higher than this is cut off.
  double most_height = 0;
  /// A boundary may lose a sharp bend that stands out by less than this, as the rim of a scan has them everywhere.
  double negligible_bend = 0;
  /// No vertex is removed that stands for more area than this.
  double most_area = std::numeric_limits<double>::infinity();
  /// Whether sharp lines keep vertices between them, for a mesh that cannot be split later to give a field room.
  bool keeps_lines_apart = false;
  /// Whether needles and caps go before all else. They then return last, when no other vertex needs their room.
  bool takes_slivers_first = false;
  /// Whether close numbers are close vertices, so that runs of them can be collapsed side by side.
  bool is_in_morton_order = false;
};

/// Weighs the collapses of one vertex at a time. Each thread needs its own.
class CollapseChooser {
 public:
  CollapseChooser(const EditableMesh& mesh, const CollapseRules& rules) : mesh_(mesh), rules_(rules) {}

  /// The halfedge out of `v` whose collapse leaves the best faces; -1 if none leaves good enough ones.
  int best_collapse(int v);

  /// That along the shortest edge, if it plainly leaves good faces; or else the best. It takes half the time.
  /// `neighbours` are those of `v`, counter-clockwise.
  int good_collapse(int v, std::span<const int> neighbours);

 private:
  /// A face, from one neighbour to the next. Places are relative to the vertex.
  struct Wedge {
    int halfedge;
    int from_vertex;
    int to_vertex;
    Vec3 from;
    Vec3 to;
    Vec3 normal;
    double rim_squared;
  };

  void read_star(int v);
  bool cuts_off_tip(const Vec3& spoke) const;
  /// For a smooth vertex, by `spokes_`.
  bool leaves_good_faces(std::size_t target) const;
  /// A vertex on a line leaves along it, and only where that is nearly straight.
  bool keeps_line(const Wedge& target) const;
  /// Whether a smooth vertex would go into a sharp line, and leave a new edge from there to a vertex on a line.
  bool joins_lines(const Wedge& target) const;
  /// The least quality of the new faces, each times the cosine by which it turns. It stops at `to_beat`.
  double score_of(const Wedge& target, double to_beat) const;

  const EditableMesh& mesh_;
  const CollapseRules& rules_;
  Buffer<Wedge> faces_;
  Buffer<Vec3> spokes_;
  Vec3 normal_;
  double worst_quality_ = 1;
};

}  // namespace subfield
