#pragma once

#include <vector>

#include "subfield/geometry/fields/rosy_options.h"

namespace subfield {

/// The scale at which a field is designed: the length below which it shows no detail, and how the size of its map's
/// cells varies over the surface.
class FieldScale {
 public:
  /// No smoothing, and cells that are all alike.
  FieldScale() = default;
  /// Throws InputError for a `smoothing` or a `size` that cannot be used.
  FieldScale(const TriangleMesh& mesh, const RosyOptions& options);

  /// In the mesh's units, where the size is 1.
  double smoothing_length() const { return smoothing_length_; }

  /// Sizes are scaled so that the map has the area of the surface.
  double size_of_face(int f) const { return face_sizes_.empty() ? 1 : face_sizes_[f]; }

  /// The face's mass over the time step, for a diffusion that reaches `share` of the smoothing length in one step.
  double inertia(const TriangleMesh& mesh, int f, double share) const;

  /// Per halfedge, how far the field of a conformal map with these sizes turns on crossing it. Empty without sizes.
  std::vector<double> conformal_turns(const TriangleMesh& mesh) const;

 private:
  double smoothing_length_ = 0;
  /// Per vertex.
  std::vector<double> log_sizes_;
  std::vector<double> face_sizes_;
};

/// Throws InputError, naming the vertex, unless each size is positive and finite, and none is over `max_size_ratio`
/// times another.
void require_sizes(std::span<const double> sizes);

inline constexpr double max_size_ratio = 1000;

}  // namespace subfield
