#pragma once

#include <vector>

#include "subfield/geometry/quantization/cone_mesh.h"

namespace subfield {

/// What it costs the quads if the vectors of a cone mesh change from its own: about the `SquaringEnergy`, to second
/// order. Relaxation hides the strain of a small face better than that of a large one, so large ones count more.
class StrainMeasure {
 public:
  explicit StrainMeasure(const ConeMesh& mesh);

  /// The energy of face `f`, in squared steps, is the squared length of this.
  Eigen::Vector4d strain(int f, const EdgePair& change) const {
    return rates_[f] *
           Eigen::Vector4d(change.first.real(), change.first.imag(), change.second.real(), change.second.imag());
  }

 private:
  std::vector<Eigen::Matrix4d> rates_;
};

}  // namespace subfield
