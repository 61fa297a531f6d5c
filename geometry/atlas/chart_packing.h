#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "subfield/geometry/atlas/chart.h"

namespace subfield {

/// What the units of some charts are.
enum class ChartUnits {
  /// Any. A chart may be moved as it fits best.
  lengths,
  /// The cells of an integer-grid map. Each gets whole texels, so that those line up across the seams.
  cells
};

/// Packs charts as bitmaps, with quarter turns, the largest first. It halves one that finds no room, if the larger
/// scale is worth the seam. A chart that is narrower than a texel is widened to one.
class ChartPacker {
 public:
  /// They have all faces of the mesh, and must outlive this.
  ChartPacker(const TriangleMesh& mesh, std::span<const Chart> charts, ChartUnits units);

  /// The UVs of the mesh's corners, in the unit square; nothing if the texture cannot hold the charts.
  std::optional<Buffer<Complex>> pack(int size, int padding);

 private:
  /// A chart, or a part of one.
  struct Shape {
    const Chart* chart = nullptr;
    std::vector<int> outline;
    Eigen::AlignedBox2d box;
    double perimeter = 0;
    /// A flat side is a chart as it is, unless it is longer than the texture.
    bool is_flat = false;
    /// The bulkiest are placed first.
    double precedence = 0;
    /// Once it has been halved.
    std::vector<int> parts = {};
  };
  /// All in texels.
  struct Grid {
    int size = 0;
    int padding = 0;
    /// Of the bitmaps.
    int cell = 1;
  };
  class Attempt;

  int cell_for(int size) const;
  int add_shape(const Chart& chart, bool is_flat);
  const std::vector<int>& halves_of(int number);

  int corner_count_;
  int chart_count_;
  ChartUnits units_;
  /// That of a square of the charts' area.
  double side_ = 0;
  double perimeter_ = 0;
  std::deque<Shape> shapes_;
  std::deque<Chart> parts_;
};

}  // namespace subfield
