#pragma once

/// @file
/// What the jobs start from.

#include <memory>
#include <optional>
#include <span>
#include <variant>

#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/polygons.h"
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
  /// Whether the mesh is a decimation's.
  bool is_decimated() const { return !original_vertices.empty(); }

  /// Whether it is mostly of quads, as a modeller's cage is.
  bool is_quad_cage() const { return polygons && is_mostly_quads(*polygons); }
  /// Whether no face may be split: a decimation's collapses could not be undone then, and a cage would lose its quads.
  bool keeps_faces() const { return is_decimated() || is_quad_cage(); }
  /// Its `polygons`, or else its triangles.
  std::shared_ptr<const Polygons> all_polygons() const;

  /// A new mesh for this surface. `nearest` is its map to this one's.
  Surface remeshed(TriangleMesh other, SourceMap nearest) const;
  /// The same for this mesh with some faces split. `parents` has the face of this one for each of the new ones.
  Surface split(TriangleMesh parts, std::span<const int> parents) const;
  /// The same for its Loop subdivision, of any number of levels.
  Surface subdivided(TriangleMesh fine) const;
  /// The same for one or more levels of Catmull-Clark subdivision.
  Surface subdivided(TriangleMesh fine, Polygons quads, int levels) const;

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
  /// Those of the user's file, or the quads of a subdivision. Null if there are only triangles.
  std::shared_ptr<const Polygons> polygons;
  /// How many levels of Catmull-Clark subdivision made the mesh. `Topology::levels` counts only Loop's.
  int catmull_clark_levels = 0;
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
