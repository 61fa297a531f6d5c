#pragma once

#include <optional>

#include "subfield/geometry/progress.h"
#include "subfield/geometry/quantization/cone_mesh.h"

namespace subfield {

/// Integer vectors for a cone mesh that make a valid map of it, whose cells form a quad mesh.
struct IntegerChoice {
  /// They are near the mesh's own vectors times this.
  double scale = 1;
  EdgeVectors vectors;
  double mean_distortion = 0;
};

/// The faces at which a tube or a hole is less than three cells around.
std::vector<int> pinched_faces(const ConeMesh& mesh, const EdgeVectors& vectors);

/// The best choice with about this many cells, or else with the least area that is found to work.
/// At a large enough scale there always is one. Nothing if that has far more than `max_cells`.
std::optional<IntegerChoice> choose_integers(const ConeMesh& mesh, double cells, const ProgressObserver& progress = {});

}  // namespace subfield
