#pragma once

#include <limits>

#include "subfield/geometry/remeshing/draped_mesh.h"

namespace subfield {

struct FitOptions {
  /// No vertex goes farther, in the mesh's units.
  double most_offset = std::numeric_limits<double>::infinity();
  /// A curved boundary shrinks too. Where its edges were chosen for a tolerance, that does not matter.
  bool moves_boundary = true;
};

/// The draped mesh with its vertices moved so that its subdivision, which would shrink, lies on the input. None goes
/// farther than a share of its edges' length, so the cage grows no spikes. Creases and corners stay on the input.
TriangleMesh fit_vertices(const DrapedMesh& draped, const FitOptions& options = {});

}  // namespace subfield
