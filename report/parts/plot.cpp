#include "subfield/report/parts/plot.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "subfield/formats/io/escape.h"

namespace subfield {
namespace {

/// A range that is widened to round ticks, and its place in the picture.
struct Axis {
  double from;
  double to;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  double step = 1;

  void include(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }

  void round(double least_step) {
    if (high - low <= 1e-9 * std::abs(high)) high = low + std::max(1.0, std::abs(low));
    const double rough = std::max(least_step, (high - low) / 6);
    const double power = std::pow(10, std::floor(std::log10(rough)));
    step = power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    low = step * std::floor(low / step);
    high = step * std::ceil(high / step);
  }

  int ticks() const { return static_cast<int>(std::lround((high - low) / step)); }
  double place(double value) const { return from + (to - from) * (value - low) / (high - low); }
};

using Points = std::vector<std::pair<double, double>>;

std::string draw_axes(const Plot& plot, const Axis& x, const Axis& y) {
  std::string svg;
  for (int i = 0; i <= y.ticks(); ++i) {
    const double value = y.low + i * y.step;
    svg += fmt::format(
        R"(<path d="M{} {:.1f}H{}" stroke="#e2e5e9"/><text x="{}" y="{:.1f}" text-anchor="end">{:.7g}</text>)", x.from,
        y.place(value), x.to, x.from - 6, y.place(value) + 4,
        plot.style == Plot::Style::logarithmic ? std::pow(10, value) : value);
  }
  for (int i = 0; i <= x.ticks(); ++i) {
    svg += fmt::format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{:.7g}</text>)", x.place(x.low + i * x.step),
                       y.from + 17, x.low + i * x.step);
  }
  return svg +
         fmt::format(
             R"svg(<text x="{}" y="{}" text-anchor="middle">{}</text><text transform="translate(13 {}) rotate(-90)" text-anchor="middle">{}</text>)svg",
             (x.from + x.to) / 2, y.from + 36, escape_markup(plot.x_label), (y.from + y.to) / 2,
             escape_markup(plot.y_label));
}

std::string draw_series(const Points& points, Plot::Style style, const char* colour, const Axis& x, const Axis& y) {
  constexpr std::size_t most_dots = 60;
  std::string marks;
  std::string line;
  for (const auto& [px, py] : points) {
    if (style == Plot::Style::bars) {
      const double width = points.size() > 1 ? x.place(points[1].first) - x.place(points[0].first) : 10;
      marks += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"/>)", x.place(px), y.place(py),
                           0.9 * width, y.from - y.place(py));
      continue;
    }
    line += fmt::format("{:.1f},{:.1f} ", x.place(px), y.place(py));
    if (points.size() <= most_dots)
      marks += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3"/>)", x.place(px), y.place(py));
  }
  return fmt::format(R"(<g fill="{0}">{1}<polyline points="{2}" fill="none" stroke="{0}" stroke-width="1.8"/></g>)",
                     colour, marks, line);
}

}  // namespace

std::string to_svg(const Plot& plot) {
  constexpr std::array colours{"#2f74b0", "#d9730d", "#1f8f4e", "#8e5bd9"};
  const bool logarithmic = plot.style == Plot::Style::logarithmic;
  Axis x{74, 520};
  Axis y{255, 28};
  std::vector<Points> points(plot.series.size());
  for (std::size_t s = 0; s < points.size(); ++s) {
    for (std::size_t i = 0; i < plot.series[s].y.size(); ++i) {
      const double value = logarithmic ? std::log10(plot.series[s].y[i]) : plot.series[s].y[i];
      if (!std::isfinite(value)) continue;
      points[s].emplace_back(plot.x.empty() ? static_cast<double>(i) : plot.x[i], value);
      x.include(points[s].back().first);
      y.include(value);
    }
  }
  if (x.low > x.high) return "";
  if (plot.style == Plot::Style::bars) y.include(0);
  x.round(plot.x.empty() ? 1 : 0);
  y.round(logarithmic ? 1 : 0);
  std::string svg = R"(<svg viewBox="0 0 540 300" role="img">)" + draw_axes(plot, x, y);
  for (std::size_t s = 0; s < points.size(); ++s) {
    const char* colour = colours[s % colours.size()];
    svg += draw_series(points[s], plot.style, colour, x, y);
    if (points.size() > 1)
      svg += fmt::format(R"(<text x="{}" y="14" style="fill:{}">&#9679; {}</text>)", 74 + 150 * s, colour,
                         escape_markup(plot.series[s].name));
  }
  return svg + "</svg>";
}

}  // namespace subfield
