#pragma once

/// @file
/// Certifying and measuring a map.

#include <vector>

#include "subfield/geometry/parameterization/integrate.h"

namespace subfield {

/// The cap on a face's distortion in the mean.
inline constexpr double distortion_cap = 10;

/// The `seam_error` up to which a map is seamless.
inline constexpr double seam_tolerance = 1e-8;

/// The result of `measure` for a map.
struct MapQuality {
  /// Faces whose image has no positive area.
  int flipped_faces = 0;
  /// Interior vertices whose angles do not add up to 2 pi (1 - index).
  int wrong_cones = 0;
  /// The largest mismatch of an edge's two images under the matching's rotation, over the RMS edge length.
  double seam_error = 0;
  /// The length of the seams on the surface, over the root of its area.
  double seam_length = 0;
  /// The L2 distance of the map's gradients from the field, over the field's norm.
  double integration_error = 0;
  /// The ratio of the Jacobian's singular values.
  /// The mean is by area, with flipped and worse faces at `distortion_cap`.
  double distortion_mean = 0;
  /// That of the worst face, with no cap.
  double distortion_max = 0;

  /// The certificate of a map: it is locally injective.
  bool valid() const { return flipped_faces == 0 && wrong_cones == 0; }
};

/// Measures `uv` against `combed`, which is `comb(mesh, field)` of the field that was integrated.
MapQuality measure(const TriangleMesh& mesh, const DirectionalField& combed, const CornerUVs& uv);

/// The distortion that half of the area stays below. Unlike the mean, it has no cap.
double median_distortion(const TriangleMesh& mesh, const CornerUVs& uv);

/// How far a map is from being an integer-grid map, in cells: the farthest that a singularity is from an integer point,
/// a seam from a quarter turn with an integer translation, or an end of one of the `grid_lines` from an integer line.
/// Those are halfedges of the mesh's cage, as `quantize` gives them.
double integer_error(const Topology& mesh, std::span<const Singularity> singularities, std::span<const int> grid_lines,
                     const CornerUVs& uv);

/// The `integer_error` up to which a map is an integer-grid map.
inline constexpr double integer_tolerance = 1e-9;

/// The signed area of the map's image. For an integer-grid map, it is the number of cells.
double map_area(const CornerUVs& uv);

/// Throws InputError unless there is a point for each corner.
void require_uvs_fit(const Topology& mesh, const CornerUVs& uv);

/// Each face's distortion, negative where it is flipped.
std::vector<double> face_distortions(const TriangleMesh& mesh, const CornerUVs& uv);

}  // namespace subfield
