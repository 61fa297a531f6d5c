#pragma once

#include "subfield/geometry/integrability/curl_removal.h"

namespace subfield {

/// A designed field, carried to a map.
struct Candidate {
  TriangleMesh mesh;
  /// Curl-free.
  DirectionalField field;
  CurlRemovalReport report;
  /// The map's mean distortion, and that of its worst face.
  double distortion = 0;
  double worst_distortion = 0;
};

/// For a field that has a valid map already.
Candidate measured(const TriangleMesh& mesh, const DirectionalField& field);

Candidate make_candidate(const TriangleMesh& mesh, const DirectionalField& design, const CurlRemovalOptions& options);

/// Lowers the distortion of a valid map, at the area of the surface. It keeps the cones and the locks, but otherwise
/// forgets the design.
void polish(Candidate& candidate);

/// Turns the map of each component as a whole, so that the sharp edges of `lined`, which has the same faces, come as
/// near to isolines as they can. That costs a field without locks nothing.
void turn_toward_lines(Candidate& candidate, const TriangleMesh& lined);

/// The mean angle from a level line to the nearest isolines, by area and steepness. `up` has length 1.
double tilt_of(const Candidate& candidate, const Vec3& up);

/// Trades some distortion of a valid map for less tilt. It keeps the cones and the locks.
void level(Candidate& candidate, const Vec3& up);

}  // namespace subfield
