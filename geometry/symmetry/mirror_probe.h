#pragma once

#include <optional>

#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/symmetry/mirror_plane.h"

namespace subfield {

/// How a surface differs from its mirror image.
struct Asymmetry {
  /// The farthest that the image is from the surface, over the diagonal.
  double distance = 0;
  /// Whether two tessellations of one symmetric shape could differ by that much, everywhere.
  bool is_of_facets = true;
};

/// Compares a surface with its mirror images. The surface must outlive it.
class MirrorProbe {
 public:
  explicit MirrorProbe(const InputSurface& surface);

  /// At a few hundred points, which most planes fail at once. Nothing if the distance is above `farthest`.
  std::optional<Asymmetry> glance(const MirrorPlane& plane, double farthest) const;
  /// At every vertex, and between them; or at one in so many of those points.
  Asymmetry measure(const MirrorPlane& plane, int stride = 1) const;

  /// The plane nearby whose image fits best (as in Besl and McKay 1992).
  MirrorPlane shifted_to_fit(const MirrorPlane& plane) const { return fitted(plane, false); }
  MirrorPlane turned_to_fit(const MirrorPlane& plane) const { return fitted(plane, true); }

 private:
  /// How far the face may be from the smooth shape that it stands for.
  double sag_of(int f) const;
  double allowance(int face, int other_face) const;
  /// Adds one sample. `guess` is a face near its image, and becomes the nearest.
  void compare(const MirrorPlane& plane, const Samples& samples, int i, int& guess, Asymmetry& found) const;
  MirrorPlane fitted(MirrorPlane plane, bool may_turn) const;

  const InputSurface& surface_;
  Samples few_;
};

/// The length of the creases whose mirror images are farther than `gap` from any crease.
double unmatched_crease_length(const InputSurface& surface, const MirrorPlane& plane, double gap);

/// Whether a crease is within `gap` of the point.
bool is_near_crease(const NearestPoint& surface, const Vec3& point, double gap);

}  // namespace subfield
