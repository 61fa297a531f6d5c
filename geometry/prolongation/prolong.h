#pragma once

/// @file
/// Carrying a map from a decimation back to its mesh.

#include <vector>

#include "subfield/geometry/fields/rosy_options.h"
#include "subfield/geometry/remeshing/decimation.h"

namespace subfield {

/// The options of `prolong`.
struct ProlongationOptions {
  /// Those that the field was designed with, on the original mesh's faces. The hard ones are to hold there too.
  std::vector<Constraint> constraints = {};
  /// For the field of an integer-grid map: `QuantizedField::grid_lines`.
  std::vector<int> grid_lines = {};
  /// Per halfedge of the original, whether seams are to keep off it, as off the diagonal of a polygon. May be empty.
  std::vector<bool> avoided_by_seams = {};
  /// Is told the share of the vertices that have returned.
  ProgressObserver progress = {};
};

/// The result of `prolong`.
struct ProlongedField {
  /// The original's vertices and faces, with the creases and corners of the mesh that the field was on.
  TriangleMesh mesh;
  /// The map's gradients.
  DirectionalField field;
  /// A halfedge of each edge along which the field is combed, ascending. `IntegrationOptions` takes them.
  std::vector<int> seams;
  /// A halfedge of each crease and boundary edge that lies on one of the `grid_lines`, ascending.
  std::vector<int> grid_lines;
};

/// What `prolong` had to give up or mend.
struct ProlongationReport {
  /// Hard constraints that do not hold on the original's faces.
  int released_constraints = 0;
  /// Edges of the original that lie on a line which the field followed, but on no isoline.
  int released_edges = 0;
  /// Faces that were so distorted that the map around them was solved again.
  int relaxed_faces = 0;
};

/// About the most memory that a process needs to read a mesh, prolong a field to it, and integrate that.
constexpr double prolongation_bytes(double faces, double n) { return (230 + 24 * n) * faces; }

/// Carries the map of a curl-free field from a decimation back to the `original` mesh, in linear time, and returns the
/// field of its gradients. `coarse` is the decimation's mesh, with any creases and corners.
///
/// A valid map stays valid, and an integer-grid map stays one. The singularities keep their places in the plane, but
/// may pass to a neighbouring vertex. Creases and boundaries that the field follows stay isolines.
///
/// Throws InputError unless N is 3 or more, the field is curl-free, and the three meshes belong together.
ProlongedField prolong(const TriangleMesh& original, const Decimation& decimation, const TriangleMesh& coarse,
                       const DirectionalField& field, const ProlongationOptions& options = {},
                       ProlongationReport* report = nullptr);

}  // namespace subfield
