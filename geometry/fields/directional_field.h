#pragma once

/// @file
/// A field of N vectors on each face.

#include <span>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// An interior vertex around which the field turns by `numerator` / N of a full turn.
struct Singularity {
  /// Its number in the mesh.
  int vertex = 0;
  /// Its index, times N.
  int numerator = 0;
  /// Of both members.
  bool operator==(const Singularity&) const = default;
};

/// A hard constraint that a field meets, and that later steps must keep.
///
/// A *constraint* asks that a vector of some face follow a direction. It comes from the user (`Constraint`), or from a
/// boundary edge, a feature edge or the curvature. A weighted constraint only pulls on the field while that is
/// designed, and is then forgotten. A hard one that the designed field meets becomes a *lock*, which travels with the
/// field. Curl removal holds each lock exactly, as one or two linear constraints on the map. Where no valid map can
/// do that, it eases the lock to a kind that asks less, or releases it.
struct Lock {
  /// What is held.
  enum class Kind {
    /// A vector points this way.
    vector,
    /// A boundary or feature edge: a vector is tangent to it, and its image in the plane runs along that vector's axis.
    edge,
    /// An edge of which only the image is held. For N = 4, the next vector is then at right angles to it.
    isoline,
    /// An isoline on the outline of a quad mesh to come. It is held as a crease is, even on a mesh that has none.
    outline
  };

  /// Whether a vector must point along `direction`, and not only an image along an axis.
  bool holds_vector() const { return kind == Kind::vector || kind == Kind::edge; }

  /// The face that it is on.
  int face = 0;
  /// Of length 1, in that face.
  Vec3 direction = Vec3::Zero();
  /// What it holds.
  Kind kind = Kind::vector;
};

/// N tangent vectors on each face, and how they join across edges.
struct DirectionalField {
  /// N.
  int n = 1;
  /// F x N, counter-clockwise in each face.
  SharedArray<Vec3> vectors;
  /// Across halfedge h, vector k becomes the neighbour's vector (k + matching[h]) mod N. In [0, N); 0 on the boundary.
  SharedArray<int> matching;
  /// Ascending by vertex.
  std::vector<Singularity> singularities = {};
  /// What later steps must keep.
  std::vector<Lock> locks = {};

  /// Vector `k` of face `f`.
  const Vec3& vector(int f, int k) const { return vectors[static_cast<std::size_t>(f) * n + k]; }
};

/// Throws InputError unless the field's sizes, matching and singularities fit the mesh.
void require_field_fits(const Topology& mesh, const DirectionalField& field);

/// Throws InputError unless `n` is between 1 and `max_degree`.
void require_degree(int n);

/// The sum of the matchings counter-clockwise around `v`, which is its numerator modulo `n`; 0 on the boundary.
int holonomy(const Topology& mesh, std::span<const int> matching, int n, int v);

/// Each vertex's numerator, 0 where it is regular.
std::vector<int> numerators(const Topology& mesh, std::span<const Singularity> singularities);

}  // namespace subfield
