#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// A direction in space for a vector of one face to follow. `Lock` says what becomes of it.
struct Constraint {
  int face = 0;
  Vec3 direction = Vec3::Zero();
  /// Absent for a hard constraint. At 1, it pulls about as hard as one neighbouring face.
  std::optional<double> weight = {};
  /// Its line in the file that it was read from, for messages; 0 if there is none.
  std::int64_t line = 0;
};

struct RosyOptions {
  int n = 4;
  /// Follow the direction of least curvature, as strongly as the two curvatures differ.
  bool align_curvature = false;
  bool align_boundary = false;
  /// Follow the mesh's creases. If it has none: the edges across which the normal turns by more than `feature_angle`
  /// degrees.
  bool align_features = false;
  double feature_angle = 40;
  std::vector<Constraint> constraints = {};
  /// If present, the field has these singularities and no others.
  std::optional<std::vector<Singularity>> singularities = {};
  /// For N = 4, follow the creases, and the boundaries that are not ragged. Other N do not suit right angles.
  bool align_automatically = false;
};

/// The globally smoothest N-RoSy of unit vectors (Knöppel et al. 2013, on faces), steered by the options, and combed.
/// Each component is solved by itself. Hard constraints, and boundary and feature edges, become the field's locks; a
/// face with several such edges follows the longest.
DirectionalField smoothest_rosy(const TriangleMesh& mesh, const RosyOptions& options = {});

/// Makes room for a field that is to follow the mesh's creases. A face whose two creases do not meet at the angle of
/// two isolines is split into three at its centre, where a cone can then lie. One part keeps the face's number, and the
/// new vertices and faces follow all others. A subdivided mesh, and one from `fit_cage`, come back as they are.
TriangleMesh split_crowded_faces(const TriangleMesh& mesh, const RosyOptions& options);

}  // namespace subfield
