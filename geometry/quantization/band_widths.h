#pragma once

#include <vector>

#include "subfield/geometry/quantization/bands.h"
#include "subfield/geometry/quantization/strain_measure.h"

namespace subfield {

/// Whole numbers of cells for the bands of a layout.
struct BandWidths {
  std::vector<double> widths;
  /// What is left, per unit of area, and a price on missing that area.
  double strain = 0;
};

/// Those with which the map is nearest to the `wanted` one, and has about its area. None is less than its `least`.
BandWidths fit_widths(const Bands& bands, const StrainMeasure& measure, const EdgeVectors& wanted,
                      const std::vector<double>& least);

}  // namespace subfield
