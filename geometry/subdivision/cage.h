#pragma once

#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

struct CageOptions {
  int faces = 4000;
};

struct FittedCage {
  TriangleMesh mesh;
  /// The nearest elements, with the input in the place of the file.
  SourceMap nearest;
  /// Both two-sided, between the input and the cage's third subdivision, sampled at vertices and barycentres.
  double hausdorff = 0;
  double rms = 0;
};

/// A coarse, well-shaped mesh of the same topology whose Loop subdivision lies on `input`. It has more faces than asked
/// for only if the topology or thin parts need them.
FittedCage fit_cage(const TriangleMesh& input, const CageOptions& options = {});

}  // namespace subfield
