#include "subfield/formats/picture/lettering.h"

#include <map>

#include "subfield/formats/io/text.h"

namespace subfield {
namespace {

constexpr double digit_height = 12;

/// Each character as strokes, with blanks between them. A stroke goes through points "xy" in hexadecimal, with y down:
/// digits reach from 0 to c, and small letters from 4. Before a point, "h" or "v" makes the way there a quarter of an
/// ellipse that sets out horizontally or vertically.
const std::map<char, std::string_view>& stroke_font() {
  static const std::map<char, std::string_view> font{{'0', "30h6468v3ch0804v30"},
                                                     {'1', "12404c"},
                                                     {'2', "03v30h63550c6c"},
                                                     {'3', "02v30h63v3626 36h69v3ch0a"},
                                                     {'4', "5c500969"},
                                                     {'5', "60100535h6869v3ch0a"},
                                                     {'6', "5040h0609v3ch6968v35h08"},
                                                     {'7', "00602c"},
                                                     {'8', "36h03v30h63v36h09v3ch69v36"},
                                                     {'9', "1c2ch6663v30h0304v37h64"},
                                                     {'.', "0c0b"},
                                                     {'-', "0767"},
                                                     {'+', "0767 343a"},
                                                     {'/', "400d"},
                                                     {'<', "64076a"},
                                                     {'>', "04670a"},
                                                     {'a', "34h68v3ch08v34 646c"},
                                                     {'b', "34h68v3ch08v34 000c"},
                                                     {'c', "5434h08v3c5c"},
                                                     {'d', "34h68v3ch08v34 606c"},
                                                     {'e', "0868v34h08v3c5c"},
                                                     {'f', "4030h121c 0434"},
                                                     {'g', "34h68v3ch08v34 646cv3f1f"},
                                                     {'h', "000c 07v34h676c"},
                                                     {'i', "040c 0001"},
                                                     {'j', "242dv0f 2021"},
                                                     {'k', "000c 5409 275c"},
                                                     {'l', "000av2c"},
                                                     {'m', "040c 06v24h464c 46v64h868c"},
                                                     {'n', "040c 07v34h676c"},
                                                     {'o', "34h68v3ch08v34"},
                                                     {'p', "34h68v3ch08v34 040f"},
                                                     {'q', "34h68v3ch08v34 646f"},
                                                     {'r', "040c 07v3444"},
                                                     {'s', "5424h06v2838h5av3c0c"},
                                                     {'t', "111av3c4c 0444"},
                                                     {'u', "0409v3ch69 646c"},
                                                     {'v', "043c64"},
                                                     {'w', "042c456c84"},
                                                     {'x', "046c 640c"},
                                                     {'y', "043c 642f0f"},
                                                     {'z', "04640c6c"}};
  return font;
}

/// The points of a stroke, with its curves made of short lines.
std::vector<Eigen::Vector2d> points_of_stroke(std::string_view stroke) {
  constexpr int steps = 8;
  const auto number = [](char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; };
  std::vector<Eigen::Vector2d> points;
  while (!stroke.empty()) {
    const char bend = stroke[0];
    const bool is_curve = bend == 'h' || bend == 'v';
    stroke.remove_prefix(is_curve ? 1 : 0);
    const Eigen::Vector2d end(number(stroke[0]), number(stroke[1]));
    stroke.remove_prefix(2);
    const Eigen::Vector2d start = is_curve ? points.back() : end;
    for (int i = 1; is_curve && i < steps; ++i) {
      const Eigen::Vector2d shares(std::sin(pi / 2 * i / steps), 1 - std::cos(pi / 2 * i / steps));
      points.emplace_back(start + (end - start).cwiseProduct(bend == 'h' ? shares : Eigen::Vector2d(shares.reverse())));
    }
    points.push_back(end);
  }
  return points;
}

}  // namespace

void add_text(Canvas& canvas, const Eigen::Vector2d& start, double height, std::string_view text) {
  constexpr double stroke_width = 1.35;
  constexpr double gap = 2.6;
  const double scale = height / digit_height;
  Eigen::Vector2d corner(start.x(), start.y() - height / 2);
  for (const char character : text) {
    double width = character >= '0' && character <= '9' ? 6 : character == ' ' ? 2 : 0;
    if (const auto glyph = stroke_font().find(character); glyph != stroke_font().end()) {
      for (const std::string_view stroke : split(glyph->second, ' ')) {
        const std::vector<Eigen::Vector2d> points = points_of_stroke(stroke);
        for (std::size_t i = 1; i < points.size(); ++i) {
          canvas.add_overlay_line(corner + scale * points[i - 1], corner + scale * points[i], scale * stroke_width,
                                  colour_of(palette::text));
          width = std::max({width, points[i - 1].x(), points[i].x()});
        }
      }
    }
    corner.x() += scale * (width + gap);
  }
}

}  // namespace subfield
