#include "subfield/report/picture/colour_scale.h"

#include <limits>

#include <fmt/format.h>

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

bool is_on_bar(const Layer& layer, int i) { return std::isfinite(layer.magnitude(i)) && !layer.is_alarm(i); }

/// The value that this share of the area stays below. A CAD export has most of its faces in slivers that nobody sees.
double quantile_by_area(const TriangleMesh& mesh, const Layer& layer, double share) {
  constexpr int sample_count = 20'000;
  const auto area_of = [&](int f) { return is_on_bar(layer, f) ? mesh.area(f) : 0; };
  const double area_per_sample = parallel_sum(mesh.face_count(), area_of) / sample_count;
  if (!(area_per_sample > 0)) return std::numeric_limits<double>::infinity();
  std::vector<double> samples;
  double owed = area_per_sample / 2;
  for (int f = 0; f < mesh.face_count(); ++f) {
    for (owed += area_of(f); owed >= area_per_sample; owed -= area_per_sample) samples.push_back(layer.magnitude(f));
  }
  const auto chosen = samples.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(samples.size()));
  std::nth_element(samples.begin(), chosen, samples.end());
  return *chosen;
}

/// 1, 2 or 5 times a power of ten, of which the span has from three to seven.
double round_step(double span) {
  const double power = std::pow(10.0, std::floor(std::log10(span / 3)));
  const double most = span / 3 / power;
  return power * (most >= 5 ? 5 : most >= 2 ? 2 : 1);
}

}  // namespace

ColourScale::ColourScale(const TriangleMesh& mesh, const Layer& layer) {
  constexpr double covered_area = 0.995;
  constexpr double least_spike = 0.25;  // Of the span below it. A lower peak is not worth clipping.
  constexpr double rounding = 1e-9;
  constexpr double least_distortion_span = 0.01;  // Or the rounding errors of an isometry would fill the bar.
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  for (int i = 0; i < layer.element_count(); ++i) {
    has_undefined = has_undefined || (std::isnan(layer.magnitude(i)) && !layer.is_alarm(i));
    if (!is_on_bar(layer, i)) continue;
    least = std::min(least, layer.magnitude(i));
    most = std::max(most, layer.magnitude(i));
  }
  if (!std::isfinite(most - least)) return;
  largest = most;
  low = layer.width == 3 ? 0 : least;
  high = layer.on_faces ? std::min(most, quantile_by_area(mesh, layer, covered_area)) : most;
  if (layer.name == "distortion") {
    low = 1;
    high = std::max(high, low + least_distortion_span);
  }
  const auto is_empty = [&] { return high - low <= rounding * std::abs(high); };
  if (is_empty() || most - high <= least_spike * (high - low)) high = std::max(high, most);
  if (is_empty()) high = low + (low == 0 ? 1 : std::abs(low));
}

std::vector<ColourScale::Tick> ColourScale::ticks() const {
  constexpr double rounding = 1e-6;
  constexpr int most_ticks = 9;
  const double step = round_step(high - low);
  const double first = std::ceil(low / step - rounding);
  std::vector<Tick> found;
  for (int i = 0; i < most_ticks && first + i <= high / step + rounding; ++i)
    found.push_back({share_of((first + i) * step), label_of((first + i) * step)});
  return found;
}

std::string ColourScale::label_of(double value) const {
  const double spans = std::max(std::abs(low), std::abs(high)) / (high - low);
  const int digits = 3 + static_cast<int>(spans > 1 ? std::log10(std::min(spans, 1e12)) : 0);
  return fmt::format("{:.{}g}", value == 0 ? 0.0 : value, std::abs(value) < 1e5 ? std::max(digits, 4) : digits);
}

ColourRamp::ColourRamp() {
  constexpr int pieces = palette::scale.size() - 1;
  for (int i = 0; i < steps; ++i) {
    const float place = static_cast<float>(pieces * i) / (steps - 1);
    const int below = std::min(static_cast<int>(place), pieces - 1);
    const float blend = place - static_cast<float>(below);
    colours_.emplace_back((1 - blend) * colour_of(palette::scale[below]) +
                          blend * colour_of(palette::scale[below + 1]));
  }
  colours_.push_back(colour_of(palette::beyond_scale));
}

}  // namespace subfield
