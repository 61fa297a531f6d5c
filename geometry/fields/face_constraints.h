#pragma once

#include <string>
#include <vector>

#include "subfield/geometry/fields/field_scale.h"
#include "subfield/geometry/fields/rosy_options.h"

namespace subfield {

/// A constraint from any source, in its face's frame.
struct FaceConstraint {
  int face = 0;
  /// Of length 1.
  Complex direction;
  /// Infinite if hard.
  double weight = 0;
  /// True if the opposite direction does as well, which matters for odd N.
  bool is_line = false;

  bool hard() const { return std::isinf(weight); }
};

struct CollectedConstraints {
  /// At most one hard constraint per face.
  std::vector<FaceConstraint> constraints;
  /// Every hard constraint and aligned edge, also those of a face that follows another.
  std::vector<Lock> locks;
};

/// Throws InputError for a constraint that is off the mesh or has no direction in its face.
CollectedConstraints collect_constraints(const TriangleMesh& mesh, const RosyOptions& options, const FieldScale& scale);

/// Per halfedge, whether the field is to follow its edge.
std::vector<bool> aligned_edges(const TriangleMesh& mesh, const RosyOptions& options);

/// The constraint's direction in its face's plane, at its own length.
Vec3 tangent_direction(const TriangleMesh& mesh, const Constraint& constraint);

/// The same, but it throws InputError if there is none.
Vec3 nonzero_tangent(const TriangleMesh& mesh, const Constraint& constraint);

/// The start of a message about two hard constraints on one face. A file's face numbers need not be the mesh's.
std::string clash(const Constraint& first, const Constraint& second);

}  // namespace subfield
