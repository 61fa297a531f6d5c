#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/quad_shape.h"
#include "subfield/geometry/quantization/quad_rings.h"
#include "subfield/geometry/remeshing/contacts.h"

namespace subfield {

/// Two quads that share no vertex, and pass through each other where the input has no contact.
struct QuadCrossing {
  std::array<int, 2> quads;
  Vec3 point;
};

/// A quad's two triangles, of points or of vertices. Programs draw it with the diagonal from corner 0.
template <class Corner>
std::array<std::array<Corner, 3>, 2> triangles_of(const std::array<Corner, 4>& corners, int diagonal = 0) {
  const auto at = [&](int c) { return corners[(diagonal + c) % 4]; };
  return {std::array{at(0), at(1), at(2)}, std::array{at(0), at(2), at(3)}};
}

inline bool share_a_vertex(const Quad& a, const Quad& b) { return std::ranges::find_first_of(a, b) != a.end(); }

/// A quad mesh whose vertices may move a little, and which knows its crossings.
class CrossedQuads {
 public:
  /// The input's tree must outlive it.
  CrossedQuads(const QuadMesh& mesh, const NearestPoint& input);

  const NearestPoint& input() const { return input_; }
  const QuadRings& rings() const { return rings_; }
  const SharedArray<Vec3>& first_positions() const { return first_.vertices; }
  const Buffer<Vec3>& positions() const { return positions_; }
  std::array<Vec3, 4> corners(int q) const { return corners_of(rings_.quad(q), positions_); }

  void move(int v, const Vec3& position);

  /// How many are not where they were at first.
  int moved_vertices() const;

  /// Those that meet the box and are wanted, ascending.
  template <class Predicate>
  std::vector<int> quads_in(const Eigen::AlignedBox3d& box, const Predicate& is_wanted) const {
    std::vector<int> quads;
    tree_.faces_in(widened(box, drift_), quads);
    for (int& half : quads) half /= 2;
    std::erase_if(quads, [&](int q) { return !is_wanted(q) || !box.intersects(bounding_box(corners(q))); });
    sort_unique(quads);
    return quads;
  }

  /// As the quads are drawn. It looks again only where they have moved.
  const std::vector<QuadCrossing>& crossings();
  /// The quads of those crossings that the other diagonals have too, ascending.
  std::vector<int> crossing_quads();

  /// Whether the input has a contact near the place where these two cross, if they do.
  bool cross_as_input_does(int a, int b);

 private:
  QuadMesh first_;
  const NearestPoint& input_;
  QuadRings rings_;
  Buffer<Vec3> positions_;
  /// Over the quads as they were at first, and the farthest that a vertex has gone since.
  NearestPoint tree_;
  double drift_ = 0;
  Contacts contacts_;
  double mean_diagonal_;
  std::vector<QuadCrossing> crossings_;
  /// Per quad, whether it has moved since those were found.
  std::vector<bool> has_moved_;
};

}  // namespace subfield
