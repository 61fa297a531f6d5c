#pragma once

#include <string>
#include <vector>

#include "subfield/formats/scene/colour.h"
#include "subfield/formats/scene/scene.h"

namespace subfield {

/// The values that the colours of a layer stand for. Of a single vector, that is its length.
struct ColourScale {
  ColourScale(const TriangleMesh& mesh, const Layer& layer);
  ColourScale(double least, double most) : low(least), high(most), largest(most) {}

  /// 0 at the lower end of the bar, and 1 at the upper.
  double share_of(double value) const { return (value - low) / (high - low); }
  bool is_clipped() const { return largest > high; }

  struct Tick {
    double share = 0;
    std::string label;
  };
  /// At round values.
  std::vector<Tick> ticks() const;
  /// With enough digits to tell the ends of the bar apart.
  std::string label_of(double value) const;

  double low = 0;
  /// Values on faces have spikes at singularities, so the highest on a small share of the area lie beyond this.
  double high = 1;
  double largest = 0;
  bool has_undefined = false;
};

/// `palette::scale` at a share of the bar, or the colour beyond it.
class ColourRamp {
 public:
  ColourRamp();

  const Colour& operator()(float share) const {
    constexpr float rounding = 1e-4F;
    if (share > 1 + rounding) return colours_.back();
    return colours_[share > 0 ? static_cast<int>(share * (steps - 1)) : 0];
  }

 private:
  static constexpr int steps = 1024;
  std::vector<Colour> colours_;
};

}  // namespace subfield
