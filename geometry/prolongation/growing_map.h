#pragma once

#include "subfield/geometry/prolongation/held_map.h"
#include "subfield/geometry/prolongation/vertex_forest.h"

namespace subfield {

/// A seamless map on a mesh to which vertices return. Its vertices have the forest's numbers.
///
/// The map is each face's image, in a plane of its own that the matching turns into the neighbour's. Moving a vertex
/// changes no translation across a seam, so an integer-grid map stays one.
///
/// An edit at a vertex reads and writes only the faces around it, and their corners.
class GrowingMap {
 public:
  /// `coarse` is on the decimation's mesh. `forest` must outlive this.
  GrowingMap(const HeldMap& coarse, const Decimation& decimation, const TriangleMesh& original,
             const VertexForest& forest);

  /// The map on the original mesh, once all vertices have returned. Its creases and corners are those of `coarse`.
  HeldMap on_original(const TriangleMesh& original) const;

  int tail(int h) const { return faces_[face_of(h)].tails[h % 3]; }
  int head(int h) const { return tail(next(h)); }
  int twin(int h) const { return faces_[face_of(h)].twins[h % 3]; }
  int matching(int h) const { return faces_[face_of(h)].matching[h % 3]; }
  Complex image(int h) const { return faces_[face_of(h)].image[h % 3]; }
  bool is_held(int h) const { return (marks(h) & held_mark) != 0; }
  int n() const { return n_; }
  const Roots& roots() const { return roots_; }

  /// All that a walk around the tail of a halfedge needs of its face.
  struct Corner {
    int next_vertex;
    int previous_vertex;
    /// The images of the halfedge, and of the one before it.
    Complex leaving;
    Complex arriving;
    /// The next halfedge out of the vertex, or -1; and the matching on the way there.
    int following;
    int matching;
  };
  Corner corner(int h) const {
    // By tables, as the three cases come in no order that a processor could foresee.
    static constexpr std::array after{1, 2, 0};
    static constexpr std::array before{2, 0, 1};
    const FaceRecord& face = faces_[face_of(h)];
    const int c = h % 3;
    const std::array<Complex, 3> sides{face.image[0], face.image[1], face.image[2]};
    return {face.tails[after[c]], face.tails[before[c]], sides[c],
            sides[before[c]],     face.twins[before[c]], face.matching[before[c]]};
  }

  const Vec3& position(int v) const { return vertices_[v].position; }
  /// On the boundary, it is the boundary halfedge.
  int outgoing(int v) const { return vertices_[v].outgoing; }
  bool on_boundary(int v) const { return twin(outgoing(v)) < 0; }
  /// Whether it is a cone, or else has to keep its place in the plane.
  bool is_pinned(int v) const { return vertices_[v].is_pinned; }
  int numerator(int v) const { return vertices_[v].numerator; }

  /// Asks the cache for the vertex, its collapse, and the faces that return with it.
  [[gnu::always_inline]] void prefetch_vertex(int v) const {
    __builtin_prefetch(&vertices_[v]);
    __builtin_prefetch(&forest_.collapse_of(v));
    __builtin_prefetch(&faces_[coarse_faces_ + 2 * v]);
    __builtin_prefetch(&faces_[coarse_faces_ + 2 * v + 1]);
  }

  /// Visits the halfedges out of the tail of `first`, counter-clockwise, up to the boundary or all the way round.
  template <class Visit>
  void for_each_from(int first, const Visit& visit) const {
    int h = first;
    do {
      visit(h);
      h = twin(prev(h));
    } while (h >= 0 && h != first);
  }

  /// Undoes the collapse. The new edge has no length in the plane, so its faces have no area yet. Returns its halfedge
  /// out of the returning vertex, which has no holonomy.
  int split_vertex(const Collapse& collapse);

  /// For the new edge of a split: the tail of `h` takes over the head's cone and pin, and leaves it without holonomy.
  void hand_over_cone(int h);
  /// Moves this many whole turns of the angle sum from the head of `h` to its tail, which becomes a cone.
  void hand_over_turns(int h, int turns);

  /// The edge need no longer lie on an isoline.
  void release(int h);

  void move_corner(int h, Complex shift) {
    static constexpr std::array<double, 3> of_first{-1, 1, 0};
    static constexpr std::array<double, 3> of_second{0, -1, 1};
    EdgePair& image = faces_[face_of(h)].image;
    image = {image.first + of_first[h % 3] * shift, image.second + of_second[h % 3] * shift};
  }

 private:
  static constexpr std::uint8_t crease_mark = 1;
  static constexpr std::uint8_t held_mark = 2;
  static constexpr std::uint8_t released_mark = 4;
  static constexpr std::uint8_t seam_mark = 8;

  /// All that an edit needs of a face lies in one line of the cache.
  struct FaceRecord {
    EdgePair image;
    std::array<int, 3> tails;
    std::array<int, 3> twins;
    std::array<std::uint8_t, 3> matching;
    std::array<std::uint8_t, 3> marks;
  };
  struct VertexRecord {
    Vec3 position;
    int outgoing;
    std::int16_t numerator;
    bool is_pinned;
    bool is_corner;
  };

  std::uint8_t marks(int h) const { return faces_[face_of(h)].marks[h % 3]; }
  int halfedge_between(int from, int to) const;
  /// Makes twins of the two. `g` may be -1.
  void join(int h, int g, int matching, std::uint8_t marks);
  /// Puts the new face of halfedge `outer` between halfedge `inner` and its twin. Its halfedge `beside` meets `inner`.
  void wedge_in(int inner, int outer, int beside);
  /// The sum of the matchings that a walk around the tail of `first` crosses.
  int holonomy_from(int first) const;
  /// The two meshes number their faces differently, so the rings of these vertices are walked in both at once.
  void copy_rings(int begin, int end, const Topology& original, HeldMap& map, Buffer<std::uint8_t>& all_marks) const;

  const VertexForest& forest_;
  int n_;
  Roots roots_;
  /// Those of the decimation come first. Then each vertex has two places for the faces that return with it.
  Buffer<FaceRecord> faces_;
  int coarse_faces_;
  Buffer<VertexRecord> vertices_;
};

}  // namespace subfield
