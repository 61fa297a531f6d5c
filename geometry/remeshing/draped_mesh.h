#pragma once

#include <optional>
#include <vector>

#include "subfield/geometry/remeshing/crossing_guard.h"
#include "subfield/geometry/remeshing/editable_mesh.h"
#include "subfield/geometry/remeshing/input_surface.h"

namespace subfield {

/// A mesh that is edited while it lies on an input surface: smooth vertices on their patches, crease vertices on their
/// lines, and corners where they were. It knows which edits are safe; `Remesher` decides which are wanted.
class DrapedMesh {
 public:
  /// It begins as the input, decimated to `most_faces`. The input must outlive it.
  DrapedMesh(const InputSurface& input, int most_faces);

  /// From now on it refuses any edit that would make it cross itself, as `CrossingGuard` does. That takes twice as
  /// long.
  void refuse_crossings(double reach) { guard_.emplace(mesh_, input_.nearest(), reach); }

  const InputSurface& input() const { return input_; }
  /// Without the guides. It must be compact.
  TriangleMesh to_mesh() const;
  const EditableMesh& mesh() const { return mesh_; }

  /// Splits the edge in the middle, moves the new vertex onto the input, and returns it.
  int split(int h);

  /// Whether a thin part must keep enough edges around it to stay about as thick under subdivision.
  enum class Girth { keep, ignore };

  /// How far the collapse of `h` would move the surface. Infinite if it is impossible, would turn a face over, or
  /// would make a sliver.
  double collapse_error(int h, Girth girth = Girth::keep) const;
  /// This and `flip` return false if the edit would make a crossing that is refused.
  bool collapse(int h);

  /// Whether the edge can be flipped without folding, and without moving the surface by more than `tolerance`.
  bool is_safe_to_flip(int h, double tolerance) const;
  bool flip(int h);

  /// A point of the input.
  struct Place {
    Vec3 position;
    /// For a smooth vertex: the input's face.
    int face = 0;
    /// For a crease vertex: the length along its line.
    double along = 0;
  };
  Place place_near(int smooth_vertex, const Vec3& point) const;
  /// The same on the vertex's line, and well between its two neighbours there.
  Place place_on_line(int crease_vertex, const Vec3& point) const;
  /// The place that divides the line between the vertex's two neighbours as their `weights`, by vertex, say.
  Place place_between_neighbours(int crease_vertex, std::span<const double> weights) const;

  /// False, and nothing moves, if that would turn a face over.
  bool try_move(int v, const Vec3& position);
  /// Moves the vertex to the place; or only half-way, or not at all, where that would turn a face over.
  void move_toward(int v, const Place& place);

  /// As `EditableMesh::compact`.
  std::vector<int> compact();

 private:
  /// The lengths along its line of both ends of a sharp halfedge. They differ by less than a loop's length.
  std::pair<double, double> span_of(int h) const;
  bool pinches(int h) const;
  /// Whether the guard lets `v` go there. The faces that it shares with vertex `joined` then vanish.
  bool may_go(int v, const Vec3& position, int joined = -1);

  const InputSurface& input_;
  EditableMesh mesh_;
  /// Per crease vertex, the length along its line.
  std::vector<double> along_;
  std::optional<CrossingGuard> guard_;
};

}  // namespace subfield
