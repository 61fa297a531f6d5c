#pragma once

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// The sizes of mesh at which another way of working pays, in order. Each is named by the least faces that it has.
enum class Density {
  /// A direct solve is as quick as one on a decimation.
  coarse = 0,
  medium = 16'001,
  /// Too many faces for a cage.
  fine = 20'001,
  /// It is a scan, or else a large CAD export; `is_dense_scan` tells which.
  dense = 100'000,
  /// Its arrays leave the processor's cache, so work on it is sorted first.
  beyond_cache = 200'001,
  /// Even measuring a cage against it costs more than two decimations.
  huge = 500'000
};

inline bool is_at_least(Density density, const Topology& mesh) {
  return mesh.face_count() >= static_cast<int>(density);
}

}  // namespace subfield
