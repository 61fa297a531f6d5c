#pragma once

#include "subfield/geometry/quads/quadrangulate.h"

namespace subfield {

struct MeasuredQuads {
  QuadMesh quads;
  QuadrangulationReport report;
  /// As `distance_to_input` gives it.
  double distance = 0;
};

/// `quadrangulate`, and the quads' distance from `input`. Where that is the `surface` itself, as it mostly is, both use
/// one search tree.
MeasuredQuads quadrangulate_and_measure(const TriangleMesh& mesh, const CornerUVs& uv, const TriangleMesh& surface,
                                        const TriangleMesh& input, const QuadrangulationOptions& options);

}  // namespace subfield
