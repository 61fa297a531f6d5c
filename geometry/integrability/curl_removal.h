#pragma once

/// @file
/// Making a field curl-free, and its map valid.

#include <optional>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// The options of `remove_curl`.
struct CurlRemovalOptions {
  /// The most Newton steps of one attempt.
  int iterations = 250;
  /// While the map's mean distortion is above this, the vectors' lengths may vary more, and singularities are added.
  std::optional<double> distortion_goal = {};
  /// After this many failed attempts it gives up. By then singularities have sought partners 32 edges away, and the
  /// last remedy has had a third of them.
  int most_failures = 12;
  /// For a job that has other ways to a map: the attempts are fewer and shorter, and on a large mesh the remedies come
  /// sooner.
  bool in_haste = false;
};

/// The choice of `param --fit`.
inline constexpr CurlRemovalOptions low_distortion{.distortion_goal = 1.2, .in_haste = true};

/// What `remove_curl` has reached, and what it has changed.
struct CurlRemovalReport {
  /// Whether the field's map is locally injective. For N = 1 and 2 there need be no such map, and none is sought.
  bool valid = false;
  /// As in `MapQuality`.
  int flipped_faces = 0;
  /// As in `MapQuality`.
  int wrong_cones = 0;
  /// How many maps were solved for.
  int attempts = 0;
  /// Vertices whose index is not the input's.
  int changed_singularities = 0;
  /// Locks that had to go.
  int released_locks = 0;
  /// The mean energy per face after each Newton step of the attempt that was kept.
  std::vector<double> energies;
};

/// An exactly curl-free field near `field` that keeps its locks and, for N of 3 or more, integrates to a locally
/// injective map. Where the singularities or locks admit no such map, those near the trouble are moved, cancelled or
/// released, and it tries again. A field that is curl-free and valid comes back unchanged.
DirectionalField remove_curl(const TriangleMesh& mesh, const DirectionalField& field,
                             const CurlRemovalOptions& options = {}, CurlRemovalReport* report = nullptr);

}  // namespace subfield
