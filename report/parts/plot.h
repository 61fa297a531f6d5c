#pragma once

#include <string>
#include <vector>

namespace subfield {

struct Plot {
  struct Series {
    std::string name;
    /// At x = 0, 1, 2, ..., unless the plot has `x`.
    std::vector<double> y;
  };
  enum class Style { lines, logarithmic, bars };

  std::string x_label;
  std::string y_label;
  Style style = Style::lines;
  std::vector<Series> series = {};
  std::vector<double> x = {};
};

/// Empty if there is no point to draw.
std::string to_svg(const Plot& plot);

}  // namespace subfield
