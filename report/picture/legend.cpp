#include "subfield/report/picture/legend.h"

#include "subfield/report/picture/layout.h"
#include "subfield/report/picture/lettering.h"

namespace subfield {
namespace {

// In units of `mark_scale`.
constexpr double text_height = 16;
constexpr double row_height = 30;
constexpr double symbol_width = 24;
constexpr double label_indent = 36;
constexpr double section_gap = 14;

}  // namespace

Legend::Legend(Canvas& canvas, const PictureOptions& options)
    : canvas_(canvas),
      unit_(mark_scale(options)),
      left_(picture_frame(options, true).max().x() + 30 * unit_),
      bottom_(picture_frame(options, true).max().y()),
      next_row_(picture_frame(options, true).min().y() + text_height * unit_ / 2) {}

double Legend::add_row(double indent, std::string_view text) {
  add_text(canvas_, {left_ + indent * unit_, next_row_}, text_height * unit_, text);
  return std::exchange(next_row_, next_row_ + row_height * unit_);
}

void Legend::fill(double top, double bottom, double top_share, const std::function<Colour(double)>& colour_at) {
  const double middle = left_ + symbol_width * unit_ / 2;
  const int lines = 1 + static_cast<int>(2 * std::max(0.0, bottom - top));
  for (int i = 0; i <= lines; ++i) {
    const double up = static_cast<double>(i) / lines;
    const double y = std::lerp(bottom, top, up);
    const double reach = symbol_width * unit_ / 2 * std::lerp(1.0, top_share, up);
    canvas_.add_overlay_line({middle - reach, y}, {middle + reach, y}, 1, colour_at(up));
  }
}

void Legend::add_markers(std::string_view title, const std::vector<MarkerGroup>& groups) {
  if (groups.empty()) return;
  add_row(0, title);
  for (const MarkerGroup& group : groups) {
    const Vec3 centre(left_ + symbol_width * unit_ / 2, add_row(label_indent, group.label), 0);
    canvas_.add_ball(centre, 9 * unit_, group.colour, Facing::both);
  }
  next_row_ += section_gap * unit_;
}

void Legend::add_line(std::string_view name, unsigned colour) {
  const double y = add_row(label_indent, name);
  canvas_.add_overlay_line({left_, y}, {left_ + symbol_width * unit_, y}, 3 * unit_, colour_of(colour));
}

void Legend::add_patch(std::string_view name, unsigned colour) {
  const double y = add_row(label_indent, name);
  fill(y - text_height * unit_ / 2, y + text_height * unit_ / 2, 1, [&](double) { return colour_of(colour); });
}

void Legend::add_colour_bar(const std::vector<std::string_view>& title, const ColourScale& scale) {
  if (scale.has_undefined) add_patch("undefined", palette::undefined);
  const auto rows_above = static_cast<double>(title.size() + (scale.is_clipped() ? 2 : 0));
  next_row_ = std::max(next_row_ + section_gap * unit_, 0.45 * bottom_ - rows_above * row_height * unit_);
  for (const std::string_view word : title) add_row(0, word);
  if (scale.is_clipped()) {
    next_row_ += 6 * unit_;
    const double tip = add_row(label_indent, "max");
    next_row_ -= 8 * unit_;
    add_row(label_indent, scale.label_of(scale.largest));
    fill(tip, next_row_, 0, [](double) { return colour_of(palette::beyond_scale); });
  }

  const double top = next_row_;
  const ColourRamp ramp;
  fill(top, bottom_, 1, [&](double share) { return ramp(static_cast<float>(share)); });
  for (const auto& [share, label] : scale.ticks()) {
    const Eigen::Vector2d edge(left_ + symbol_width * unit_, std::lerp(bottom_, top, share));
    canvas_.add_overlay_line(edge, edge + Eigen::Vector2d(5 * unit_, 0), 1.2 * unit_, colour_of(palette::text));
    add_text(canvas_, {left_ + label_indent * unit_, edge.y()}, text_height * unit_, label);
  }
}

}  // namespace subfield
