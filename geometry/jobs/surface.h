#pragma once

/// @file
/// What the jobs start from.

#include <memory>
#include <optional>
#include <span>
#include <variant>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// A mesh, with where it came from. The jobs start from one, and each of their results is one.
struct Surface {
  /// A mesh that is its own source.
  Surface(TriangleMesh own) : mesh(std::move(own)) {}

  /// The mesh that the user gave: `input`, or else this one.
  const TriangleMesh& imported() const { return input ? *input : mesh; }
  /// `source`, or else the map of the mesh to itself.
  std::shared_ptr<const SourceMap> source_map() const;
  /// Whether the mesh is the imported one or its subdivision, with no cage fitted in between.
  bool is_own_cage() const;
  /// Whether the mesh is a decimation's, whose faces must not be split.
  bool is_decimated() const { return !original_vertices.empty(); }

  /// A new mesh for this surface. `nearest` is its map to this one's.
  Surface remeshed(TriangleMesh other, SourceMap nearest) const;
  /// The same for this mesh with some faces split. `parents` has the face of this one for each of the new ones.
  Surface split(TriangleMesh parts, std::span<const int> parents) const;
  /// The same for its subdivision, of any number of levels.
  Surface subdivided(TriangleMesh fine) const;

  /// With its creases and corners.
  TriangleMesh mesh;
  /// From the numbers of the mesh, or of its cage, to those of the user's file. Null if they are the same.
  std::shared_ptr<const SourceMap> source;
  /// The imported mesh, once another has replaced it.
  std::optional<TriangleMesh> input;
  /// The distance from that, over its diagonal, which a fitted cage was to keep.
  std::optional<double> tolerance;
  /// Of a subdivided mesh: where the cage's vertices lay.
  SharedArray<Vec3> cage_vertices;
  /// Of a decimation: each vertex's number in the mesh that was decimated.
  SharedArray<int> original_vertices;
  /// Whether it still has the faces that it was given with, so that their attributes fit it.
  bool has_given_faces = true;
  /// Whether it is the user's own mesh under a new map, of which exports change nothing else.
  bool is_unwrapped = false;
};

/// The ways to choose creases that need no threshold.
enum class Creases {
  /// Those that the mesh has. If it has none, and the job needs them: its feature lines.
  automatic,
  /// No edge is a crease, and no vertex a corner.
  none
};

/// Which edges of a job's input are creases.
using CreaseChoice = std::variant<Creases, CreaseOptions>;

}  // namespace subfield
