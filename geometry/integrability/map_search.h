#pragma once

#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {

struct FoundMap {
  /// The input, turned and rematched wherever singularities had to move, with the locks that were kept.
  DirectionalField field;
  /// A curl-free map under that field's matching: a valid one, or else the one with the fewest defects.
  Buffer<EdgePair> map;
  int attempts = 0;
  /// The mean energy per face after each Newton step toward that map.
  std::vector<double> energies;
};

/// Untangles the field's map. After each failure it applies the remedies near the defects, and tries again.
FoundMap search_valid_map(const TriangleMesh& mesh, const DirectionalField& input, const CurlRemovalOptions& options);

}  // namespace subfield
