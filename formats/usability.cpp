#include "subfield/formats/usability.h"

#include <fmt/format.h>

namespace subfield {

std::vector<std::string> usability_flaws(const Record& record, double most_distance, double most_distortion) {
  std::vector<std::string> flaws;
  if (const auto folded = record.metric("folded_faces"); folded && *folded > 0)
    flaws.push_back(fmt::format("{:.0f} faces are folded and point backwards", *folded));
  if (const auto distance = record.metric("distance_to_input"); distance && *distance > most_distance)
    flaws.push_back(
        fmt::format("the surface is far from the input, by up to {:.2g}% of its diagonal", 100 * *distance));
  if (const auto mean = record.metric("distortion_mean"); mean && *mean >= most_distortion) {
    const std::optional<double> median = record.metric("distortion_median");
    flaws.push_back(fmt::format("the map is badly stretched, with a mean distortion of {:.3g}{}", *mean,
                                median ? fmt::format(" and a median of {:.3g}", *median) : ""));
  }
  return flaws;
}

std::vector<std::string> quad_flaws(const QuadQuality& quality) {
  std::vector<std::string> flaws;
  if (!quality.manifold) flaws.emplace_back("it is not a manifold");
  if (quality.manifold && !quality.same_topology) flaws.emplace_back("its topology is not the input's");
  if (quality.inverted_quads > 0) flaws.push_back(fmt::format("{} quads are inverted", quality.inverted_quads));
  return flaws;
}

}  // namespace subfield
