#pragma once

#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {

struct FoundMap {
  /// The input, turned and rematched wherever singularities had to move, with the locks that were kept.
  DirectionalField field;
  /// A curl-free map under that field's matching: a valid one, or else the one with the fewest defects.
  Buffer<EdgePair> map;
};

/// Untangles the field's map, and after each failure gives up a little more near the defects.
/// Fills in the report's attempts and energies.
FoundMap search_valid_map(const TriangleMesh& mesh, const DirectionalField& input, int max_steps,
                          CurlRemovalReport& report);

}  // namespace subfield
