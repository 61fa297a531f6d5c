#pragma once

#include <functional>
#include <span>
#include <vector>

#include "subfield/geometry/transfer/surface_point.h"

namespace subfield {

/// Some rows of a texture, with what each texel in and near a chart shows.
struct TexelBand {
  /// From the bottom of the texture.
  int first_row = 0;
  int end_row = 0;
  /// Each one's place in an image whose rows start at the top.
  std::vector<int> texels = {};
  /// For one in a gutter, it lies across the seam.
  std::vector<SurfacePoint> shown = {};
  /// The nearest point of the texel's own chart.
  std::vector<SurfacePoint> own = {};
};

/// Visits all bands of a texture of this size, side by side. A gutter reaches `gutter` texels from the nearest chart.
/// It shows what lies across the seam if `may_cross` that halfedge, and else the chart's own edge.
void for_each_texel_band(const Topology& mesh, std::span<const Complex> uv, int size, int gutter,
                         const std::function<bool(int)>& may_cross, const std::function<void(const TexelBand&)>& visit);

}  // namespace subfield
