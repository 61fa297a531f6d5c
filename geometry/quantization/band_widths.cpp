#include "subfield/geometry/quantization/band_widths.h"

#include <algorithm>
#include <numeric>

namespace subfield {
namespace {

/// The map is linear in the widths, so this is a least-squares problem. It is solved one width at a time.
class WidthFit {
 public:
  WidthFit(const Bands& bands, const StrainMeasure& measure, const EdgeVectors& wanted,
           const std::vector<double>& least)
      : bands_(bands),
        least_(least),
        area_(area_of(wanted)),
        terms_(bands.count()),
        stiffness_(bands.count(), 0.0),
        widths_(bands.count(), 0.0) {
    for (int f = 0; 3 * f < std::ssize(wanted); ++f) {
      strains_.emplace_back(-measure.strain(f, triangle_of(wanted, f)));
      for (const auto& [band, step] : bands.passages_of(3 * f)) term_of(band, f) += measure.strain(f, {step, 0});
      for (const auto& [band, step] : bands.passages_of(3 * f + 1)) term_of(band, f) += measure.strain(f, {0, step});
    }
    const double cells_per_strip = std::sqrt(area_ / area_of(bands.vectors(bands.strips())));
    for (int band = 0; band < bands.count(); ++band) {
      for (const Term& term : terms_[band]) stiffness_[band] += term.strain.squaredNorm();
      set_width(band, cells_per_strip * bands.strips()[band]);
    }
  }

  void solve() {
    constexpr int most_sweeps = 100;
    constexpr double least_gain = 2e-5;
    double gain = area_;
    for (int sweep = 0; sweep < most_sweeps && gain > least_gain * area_; ++sweep) {
      gain = 0;
      for (int band = 0; band < bands_.count(); ++band)
        gain += stiffness_[band] * std::pow(set_width(band, widths_[band] - slope(band) / stiffness_[band]), 2);
    }
  }

  /// Least squares shrink the map, so it is first scaled back.
  void round() {
    const double scale = std::sqrt(area_ / area_of(bands_.vectors(widths_)));
    for (int band = 0; band < bands_.count(); ++band) set_width(band, std::round(scale * widths_[band]));
    for (int steps = 0; steps < bands_.count() && take_best_step(); ++steps) {
    }
  }

  BandWidths result() const {
    double energy = cost_of_area(area_of(bands_.vectors(widths_)));
    for (const Eigen::Vector4d& strain : strains_) energy += strain.squaredNorm();
    return {widths_, energy / area_};
  }

 private:
  /// What a band does to the strain of a face, per cell of its width.
  struct Term {
    int face = 0;
    Eigen::Vector4d strain;
  };

  Eigen::Vector4d& term_of(int band, int f) {
    std::vector<Term>& terms = terms_[band];
    if (terms.empty() || terms.back().face != f) terms.push_back({f, Eigen::Vector4d::Zero()});
    return terms.back().strain;
  }

  /// Half of the energy's derivative.
  double slope(int band) const {
    double sum = 0;
    for (const auto& [f, strain] : terms_[band]) sum += strain.dot(strains_[f]);
    return sum;
  }

  /// Returns the change.
  double set_width(int band, double width) {
    width = std::max(width, least_[band]);
    const double change = width - std::exchange(widths_[band], width);
    for (const auto& [f, strain] : terms_[band]) strains_[f] += change * strain;
    return change;
  }

  double cost_of_area(double area) const { return weight_of_miss * (area - area_) * (area - area_) / area_; }

  /// Adds or takes away the strip that gains most. False if none does.
  bool take_best_step() {
    const std::vector<double> lengths = bands_.lengths(widths_);
    const double area = std::inner_product(lengths.begin(), lengths.end(), widths_.begin(), 0.0) / 2;
    std::tuple<double, int, double> best{0, -1, 0};
    for (int band = 0; band < bands_.count(); ++band) {
      const double own_slope = slope(band);
      for (const double step : {-1.0, 1.0}) {
        const double change =
            2 * step * own_slope + stiffness_[band] + cost_of_area(area + step * lengths[band]) - cost_of_area(area);
        if (widths_[band] + step >= least_[band]) best = std::min(best, {change, band, step});
      }
    }
    const auto [change, band, step] = best;
    if (band >= 0) set_width(band, widths_[band] + step);
    return band >= 0;
  }

  const Bands& bands_;
  const std::vector<double>& least_;
  double area_;
  /// These three are per band.
  std::vector<std::vector<Term>> terms_;
  std::vector<double> stiffness_;
  std::vector<double> widths_;
  /// Per face.
  std::vector<Eigen::Vector4d> strains_;
};

}  // namespace

BandWidths fit_widths(const Bands& bands, const StrainMeasure& measure, const EdgeVectors& wanted,
                      const std::vector<double>& least) {
  WidthFit fit(bands, measure, wanted, least);
  fit.solve();
  fit.round();
  return fit.result();
}

}  // namespace subfield
