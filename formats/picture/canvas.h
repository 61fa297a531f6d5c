#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "subfield/formats/picture/image.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// A depth-buffered picture with several samples per pixel.
/// Points are in pixels: x to the right, y down, z toward the eye.
class Canvas {
 public:
  /// In front of everything.
  static constexpr double overlay = 1e9;

  /// Each way, in a pixel.
  static constexpr int samples = 3;
  static constexpr double bytes_per_pixel = samples * samples * (sizeof(Colour) + sizeof(float) + sizeof(int));

  /// White.
  Canvas(int width, int height);

  /// Gives the colour of a face at barycentric coordinates.
  using Shader = std::function<Colour(int, const Vec3&)>;
  void draw_surface(std::span<const Vec3> points, std::span<const Face> faces, const Shader& shader);

  /// The face of the surface that shows at a point, or -1; and its depth there.
  std::pair<int, double> surface_at(double x, double y) const;

  /// With round ends. It shows unless the surface is more than a few pixels in front of it.
  void draw_line(const Vec3& from, const Vec3& to, double width, const Colour& colour);
  void draw_ball(const Vec3& centre, double radius, const Colour& colour);
  /// Digits and the signs of numbers and fractions, from the left end of their middle line.
  void draw_number(double x, double y, double height, std::string_view text);

  Image image() const;

 private:
  /// Calls `visit(index, x, y)` for the samples in a box.
  template <class Visit>
  void for_each_sample(const Eigen::Array2d& low, const Eigen::Array2d& high, const Visit& visit) const;

  int columns_;
  int rows_;
  Buffer<Colour> colours_;
  Buffer<float> depths_;
  Buffer<int> faces_;
};

}  // namespace subfield
