#include "subfield/formats/picture/canvas.h"

#include <algorithm>
#include <map>

#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

Vec3 screen_barycentric(std::span<const Vec3> points, const Face& face, double x, double y) {
  const auto from_sample = [&](int c) { return Complex(points[face[c]].x() - x, points[face[c]].y() - y); };
  const Vec3 areas(cross(from_sample(1), from_sample(2)), cross(from_sample(2), from_sample(0)),
                   cross(from_sample(0), from_sample(1)));
  return areas / areas.sum();
}

/// Each character as strokes through points "xy" of a grid 4 wide and 8 high, y down.
const std::map<char, std::vector<std::string_view>>& stroke_font() {
  static const std::map<char, std::vector<std::string_view>> font{{'0', {"103041473818070110"}},
                                                                  {'1', {"122028"}},
                                                                  {'2', {"01103041430848"}},
                                                                  {'3', {"01103041433424", "344547381807"}},
                                                                  {'4', {"38300646"}},
                                                                  {'5', {"400003334447381807"}},
                                                                  {'6', {"3010010718384744331304"}},
                                                                  {'7', {"004018"}},
                                                                  {'8', {"14030110304143341405071838474534"}},
                                                                  {'9', {"4435150401103041473818"}},
                                                                  {'.', {"2828"}},
                                                                  {'-', {"1545"}},
                                                                  {'+', {"0545", "2327"}},
                                                                  {'/', {"3018"}},
                                                                  {'e', {"05454433130407183847"}}};
  return font;
}

}  // namespace

Canvas::Canvas(int width, int height)
    : columns_(samples * width),
      rows_(samples * height),
      colours_(static_cast<std::size_t>(columns_) * rows_, Colour::Ones()),
      depths_(colours_.size(), -std::numeric_limits<float>::infinity()),
      faces_(colours_.size(), -1) {}

template <class Visit>
void Canvas::for_each_sample(const Eigen::Array2d& low, const Eigen::Array2d& high, const Visit& visit) const {
  if (!low.allFinite() || !high.allFinite()) return;
  const Eigen::Array2d limit(columns_, rows_);
  const Eigen::Array2i begin = (samples * low - 0.5).ceil().max(0).min(limit).cast<int>();
  const Eigen::Array2i end = (samples * high + 0.5).floor().max(0).min(limit).cast<int>();
  for (int row = begin.y(); row < end.y(); ++row) {
    for (int column = begin.x(); column < end.x(); ++column)
      visit(row * columns_ + column, (column + 0.5) / samples, (row + 0.5) / samples);
  }
}

void Canvas::draw_surface(std::span<const Vec3> points, std::span<const Face> faces, const Shader& shader) {
  for (int f = 0; f < std::ssize(faces); ++f) {
    const Vec3& a = points[faces[f][0]];
    const Vec3& b = points[faces[f][1]];
    const Vec3& c = points[faces[f][2]];
    for_each_sample(a.cwiseMin(b).cwiseMin(c).head<2>(), a.cwiseMax(b).cwiseMax(c).head<2>(),
                    [&](int i, double x, double y) {
                      const Vec3 weights = screen_barycentric(points, faces[f], x, y);
                      const auto depth = static_cast<float>(weights.dot(Vec3(a.z(), b.z(), c.z())));
                      if (!(weights.minCoeff() >= 0 && depth > depths_[i])) return;
                      depths_[i] = depth;
                      faces_[i] = f;
                    });
  }
  parallel_for(columns_ * rows_, [&](int i) {
    if (faces_[i] < 0) return;
    const int row = i / columns_;
    colours_[i] = shader(
        faces_[i], screen_barycentric(points, faces[faces_[i]], (i % columns_ + 0.5) / samples, (row + 0.5) / samples));
  });
}

std::pair<int, double> Canvas::surface_at(double x, double y) const {
  const int i = std::clamp(static_cast<int>(samples * y), 0, rows_ - 1) * columns_ +
                std::clamp(static_cast<int>(samples * x), 0, columns_ - 1);
  return {faces_[i], depths_[i]};
}

void Canvas::draw_line(const Vec3& from, const Vec3& to, double width, const Colour& colour) {
  const double slack = 2 + 2 * width;
  const Vec3 along = to - from;
  const double squared_length = std::max(along.head<2>().squaredNorm(), 1e-12);
  for_each_sample(
      from.cwiseMin(to).head<2>().array() - width / 2, from.cwiseMax(to).head<2>().array() + width / 2,
      [&](int i, double x, double y) {
        const Eigen::Vector2d sample(x, y);
        const Vec3 nearest =
            from + std::clamp((sample - from.head<2>()).dot(along.head<2>()) / squared_length, 0.0, 1.0) * along;
        const bool shows = nearest.z() >= overlay / 2 || (faces_[i] >= 0 && nearest.z() + slack >= depths_[i]);
        if (shows && (sample - nearest.head<2>()).squaredNorm() <= width * width / 4) colours_[i] = colour;
      });
}

void Canvas::draw_ball(const Vec3& centre, double radius, const Colour& colour) {
  for_each_sample(centre.head<2>().array() - radius, centre.head<2>().array() + radius, [&](int i, double x, double y) {
    Vec3 normal((x - centre.x()) / radius, (y - centre.y()) / radius, 0);
    if (normal.squaredNorm() > 1) return;
    normal.z() = std::sqrt(1 - normal.squaredNorm());
    if (centre.z() + radius * (1 + normal.z()) < depths_[i]) return;
    const auto light = static_cast<float>(std::max(0.0, normal.dot(Vec3(-0.35, -0.5, 0.79))));
    colours_[i] = colour * (0.5F + 0.55F * light) + 0.4F * std::pow(light, 24.0F);
  });
}

void Canvas::draw_number(double x, double y, double height, std::string_view text) {
  const double unit = height / 8;
  for (const char character : text) {
    const auto glyph = stroke_font().find(character);
    if (glyph == stroke_font().end()) continue;
    if (character == '.') x -= 1.5 * unit;
    for (const std::string_view stroke : glyph->second) {
      const auto point = [&](std::size_t i) {
        return Vec3(x + unit * (stroke[i] - '0'), y + unit * (stroke[i + 1] - '4'), overlay);
      };
      for (std::size_t i = 0; i + 2 < stroke.size(); i += 2)
        draw_line(point(i), point(i + 2), (character == '.' ? 1.6 : 0.95) * unit, colour_of(0x30343b));
    }
    x += (character == '.' ? 4.5 : 6) * unit;
  }
}

Image Canvas::image() const {
  Image image(columns_ / samples, rows_ / samples);
  parallel_for(image.width * image.height, [&](int i) {
    const int x = i % image.width;
    const int y = i / image.width;
    Colour sum = Colour::Zero();  // Of squares, which are near enough to linear light.
    for (int s = 0; s < samples * samples; ++s)
      sum += colours_[(samples * y + s / samples) * columns_ + samples * x + s % samples].square();
    image.set(x, y, (sum / (samples * samples)).sqrt());
  });
  return image;
}

}  // namespace subfield
