#pragma once

/// @file
/// Designing an N-RoSy field.

#include <cstdint>
#include <optional>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// A direction in space for a vector of one face to follow. `Lock` says what becomes of it.
struct Constraint {
  /// The face that it applies to.
  int face = 0;
  /// It is projected to the face.
  Vec3 direction = Vec3::Zero();
  /// Absent for a hard constraint. At 1, it pulls about as hard as one neighbouring face.
  std::optional<double> weight = {};
  /// Its line in the file that it was read from, for messages; 0 if there is none.
  std::int64_t line = 0;
};

/// Leaves each face at most one hard constraint: the mean of those that it had, as directions of an N-RoSy with this
/// `n`, or without one as vectors. The strokes of a user often put several on one face of a cage.
/// Throws InputError if they cancel, as two at 45 degrees do for N = 4.
std::vector<Constraint> average_constraints(const TriangleMesh& mesh, const std::vector<Constraint>& constraints,
                                            std::optional<int> n);

/// The options of `smoothest_rosy`.
struct RosyOptions {
  /// Vectors per face, from 1 to 64.
  int n = 4;
  /// Follow the direction of least curvature, as strongly as the two curvatures differ.
  bool align_curvature = false;
  /// Follow the boundary edges.
  bool align_boundary = false;
  /// Follow the mesh's creases. If it has none: the edges across which the normal turns by more than `feature_angle`
  /// degrees.
  bool align_features = false;
  /// In degrees.
  double feature_angle = 40;
  /// Directions of your own.
  std::vector<Constraint> constraints = {};
  /// If present, the field has these singularities and no others.
  std::optional<std::vector<Singularity>> singularities = {};
  /// For N = 4, follow the creases, and the boundaries that are not ragged. Other N do not suit right angles.
  bool align_automatically = false;
  /// Follow what the edges of a quad mesh should: the creases, every boundary, and the curvature. N must be 4.
  bool align_for_quads = false;
  /// A length, over the diagonal of the bounding box. Opposite singularities that are closer cancel, those of a higher
  /// index are split, and curvature is measured at this scale. `smoothing_for_cells` chooses it for a quad mesh.
  double smoothing = 0;
  /// Per vertex, how large a cell of the map is there; only the ratios count. Empty if cells are alike. The vectors are
  /// shorter where cells are larger, the field gets the singularities that the change needs, and `smoothing` scales
  /// along.
  std::vector<double> size = {};
};

/// The `smoothing` of a field whose map is to have this many cells: a few of their edges.
double smoothing_for_cells(const TriangleMesh& mesh, int cells);

/// The globally smoothest N-RoSy (Knöppel et al. 2013, on faces), steered by the options, and combed. Without a `size`,
/// its vectors have length 1.
/// Each component is solved by itself. Hard constraints, and boundary and feature edges, become the field's locks; a
/// face with several such edges follows the longest.
DirectionalField smoothest_rosy(const TriangleMesh& mesh, const RosyOptions& options = {});

/// Makes room for a field that is to follow the mesh's creases. A face whose two creases do not meet at the angle of
/// two isolines is split into three at its centre, where a cone can then lie. One part keeps the face's number, and the
/// new vertices and faces follow all others. A subdivided mesh, and one from `fit_cage`, come back as they are.
/// With `align_for_quads`, edges between sharp lines are split too, and those of patches too small for their cones.
TriangleMesh split_crowded_faces(const TriangleMesh& mesh, const RosyOptions& options);

}  // namespace subfield
