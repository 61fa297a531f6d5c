#pragma once

#include "subfield/formats/scene/picture_options.h"
#include "subfield/report/picture/canvas.h"
#include "subfield/report/picture/colour_scale.h"
#include "subfield/report/picture/markers.h"

namespace subfield {

/// The column to the right of the surface that says what its colours mean. Entries go from the top down.
class Legend {
 public:
  Legend(Canvas& canvas, const PictureOptions& options);

  /// Nothing, if there are no groups.
  void add_markers(std::string_view title, const std::vector<MarkerGroup>& groups);
  void add_line(std::string_view name, unsigned colour);
  void add_patch(std::string_view name, unsigned colour);
  /// It comes last. A bar that clips ends in a tip, with the largest value beside that.
  void add_colour_bar(const std::vector<std::string_view>& title, const ColourScale& scale);

 private:
  /// Writes the next row's text this far from the left, and returns the row's middle line.
  double add_row(double indent, std::string_view text);
  /// A rectangle from the left, which narrows to this share of its width at the top.
  void fill(double top, double bottom, double top_share, const std::function<Colour(double)>& colour_at);

  Canvas& canvas_;
  double unit_;
  double left_;
  double bottom_;
  double next_row_;
};

}  // namespace subfield
