#pragma once

#include "subfield/geometry/array.h"
#include "subfield/report/picture/canvas.h"

namespace subfield {

/// A piece of a picture with a depth buffer, small enough to stay in the processor's cache.
class Tile {
 public:
  /// In pixels.
  static constexpr int width = 64;
  static constexpr int height = 32;

  /// To the pixel of its upper left corner.
  void move_to(int left, int top);
  /// Starts the tile anew, with these of the surface's faces.
  void draw_surface(const PaintedSurface& surface, std::span<const int> faces);
  void draw_mark(const Mark& mark);
  /// Averages the samples of each pixel into the band of the picture in which the tile lies.
  void resolve(std::span<unsigned char> band, int picture_width) const;

 private:
  /// Each way, in a pixel.
  static constexpr int samples = 3;
  static constexpr int columns = samples * width;
  static constexpr int rows = samples * height;
  static constexpr int sample_count = columns * rows;
  /// The samples in a vector register, and along the side of a block that is tested for hiding a face.
  static constexpr int lanes = 4;
  static constexpr int block = 16;

  /// The varyings of a face as a linear function, about one of its samples.
  struct Plane {
    Varying value;
    Varying per_column;
    Varying per_row;
    int column = -1;
    int row = 0;
  };

  /// From pixels to the tile's own coordinates, in which the samples lie on whole numbers.
  Vec3 local(const Vec3& point) const { return samples * point - origin_; }
  std::array<Vec3, 3> local_corners(const PaintedSurface& surface, int face) const;

  void find_farthest_depths();
  bool is_hidden(const std::array<Vec3, 3>& corners) const;
  void draw_run(int first, int length, float first_depth, float depth_step, int slot);
  void rasterize(const std::array<Vec3, 3>& corners, int slot);
  Plane plane_of(const PaintedSurface& surface, int face, int column, int row) const;
  void shade(const PaintedSurface& surface, std::span<const int> faces);

  /// Calls `visit(sample, nearest, offset)` within the mark's radius: with the nearest point of its axis, and the way
  /// from there to the sample, over the radius.
  template <class Visit>
  void for_each_covered(const Mark& mark, const Visit& visit) const;

  Vec3 origin_;
  int left_ = 0;
  /// Per sample. A slot is a place in the tile's list of faces, or -1 for the background.
  Buffer<int> slots_ = Buffer<int>(sample_count + lanes);
  Buffer<float> depths_ = Buffer<float>(sample_count + lanes);
  Buffer<Colour> colours_ = Buffer<Colour>(sample_count);
  /// Per block.
  Eigen::Array<float, columns / block, rows / block> farthest_;
  /// Per slot.
  std::vector<Facing> facings_;
  std::vector<Plane> planes_;
};

}  // namespace subfield
