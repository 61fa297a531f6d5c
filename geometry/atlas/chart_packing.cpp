#include "subfield/geometry/atlas/chart_packing.h"

#include <algorithm>
#include <cmath>
#include <queue>

#include "subfield/geometry/atlas/occupancy.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/runtime/interruption.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

bool is_flat_side(const TriangleMesh& mesh, const Chart& chart) {
  constexpr double least_share = 0.9999;
  constexpr double least_fill = 0.3;  // Of its box. A thin ring or frame would leave most of the texture empty.
  if (chart.area() < least_fill * chart.box().volume()) return false;
  Vec3 sum = Vec3::Zero();
  double area = 0;
  return std::ranges::all_of(chart.faces, [&](int f) {
    sum += mesh.area_vector(f);
    area += 2 * mesh.area(f);
    return sum.norm() >= least_share * area;
  });
}

}  // namespace

/// A packing at one scale, in texels to a unit.
class ChartPacker::Attempt {
 public:
  Attempt(ChartPacker& packer, const Grid& grid, double scale) : packer_(&packer), grid_(grid), scale_(scale) {}

  double scale() const { return scale_; }
  /// Over the root of the charts' area.
  double added_seams() const { return added_seams_; }

  /// False if a chart finds no room, and halving it would add more than so much to the seams.
  bool place_all(double most_seams) {
    constexpr double seam_per_chart = 0.04;  // A crumb is a nuisance, however short its seam is.
    Occupancy occupancy(grid_.size / grid_.cell);
    std::priority_queue<std::pair<double, int>> waiting;
    const auto enqueue = [&](int shape) { waiting.emplace(packer_->shapes_[shape].precedence, -shape); };
    for (int shape = 0; shape < packer_->chart_count_; ++shape) enqueue(shape);
    while (!waiting.empty()) {
      check_interruption();
      const int number = -waiting.top().second;
      waiting.pop();
      if (place(number, occupancy)) continue;
      const Shape& shape = packer_->shapes_[number];
      const bool is_too_long = scale_ * shape.box.sizes().maxCoeff() + grid_.padding > grid_.size;
      if ((shape.is_flat && !is_too_long) || packer_->halves_of(number).size() < 2) return false;
      double added = -shape.perimeter;
      for (const int part : shape.parts) {
        added += packer_->shapes_[part].perimeter;
        enqueue(part);
      }
      added_seams_ += added / 2 / packer_->side_ + seam_per_chart * static_cast<double>(shape.parts.size() - 1);
      if (added_seams_ > most_seams) return false;
    }
    return true;
  }

  Buffer<Complex> uvs() const {
    Buffer<Complex> uv(packer_->corner_count_);
    parallel_blocks(static_cast<int>(placed_.size()), 1, [&](int i, int) {
      const auto& [number, turns, place] = placed_[i];
      const Chart& chart = *packer_->shapes_[number].chart;
      const Frame frame = frame_of(packer_->shapes_[number]);
      const Complex opposite = quarter_turned({1.0 * frame.columns, 1.0 * frame.rows}, turns);
      const Complex corner(place.column - std::min(0.0, opposite.real()), place.row - std::min(0.0, opposite.imag()));
      for (int h = 0; h < chart.halfedge_count(); ++h) {
        uv[chart.in_mesh(h)] =
            (quarter_turned(frame.in_texels(chart.uv[h]), turns) + 1.0 * grid_.cell * corner) / (1.0 * grid_.size);
      }
    });
    return uv;
  }

 private:
  /// How a shape lies in its bitmap.
  struct Frame {
    Complex in_texels(Complex point) const {
      return {scale.x() * point.real() + shift.x(), scale.y() * point.imag() + shift.y()};
    }

    Eigen::Array2d scale;
    Eigen::Array2d shift;
    int columns;
    int rows;
  };
  struct Placed {
    int shape;
    int turns;
    Occupancy::Place place;
  };

  /// Around a chart, in texels. It leaves room for rounding.
  double margin() const { return grid_.padding / 2.0 + 0.02; }

  Frame frame_of(const Shape& shape) const {
    const Eigen::Array2d scale = shape.box.sizes().array().max(1e-150).inverse().max(scale_);
    Eigen::Array2d shift = margin() - scale * shape.box.min().array();
    if (packer_->units_ == ChartUnits::cells) shift = shift.ceil();
    const Eigen::Array2d cells = ((scale * shape.box.max().array() + shift + margin()) / grid_.cell).ceil().min(1e6);
    return {scale, shift, static_cast<int>(cells.x()), static_cast<int>(cells.y())};
  }

  /// In the turn in which it ends lowest.
  bool place(int number, Occupancy& occupancy) {
    constexpr std::size_t most_full_searches = 128;
    const Shape& shape = packer_->shapes_[number];
    const Frame frame = frame_of(shape);
    const int side = grid_.size / grid_.cell;
    if (std::max(frame.columns, frame.rows) > side) return false;
    std::vector<std::array<Complex, 2>> edges;
    edges.reserve(shape.outline.size());
    for (const int h : shape.outline) {
      edges.push_back({frame.in_texels(shape.chart->uv[h]) / (1.0 * grid_.cell),
                       frame.in_texels(shape.chart->uv[next(h)]) / (1.0 * grid_.cell)});
    }
    const std::array<Footprint, 4> footprints = footprints_of(edges, margin() / grid_.cell, frame.columns, frame.rows);

    // Of countless small charts, most look only from where the last one went.
    const bool is_one_of_many = placed_.size() > most_full_searches && placed_.size() % most_full_searches != 0;
    std::optional<Placed> best;
    for (int first_row = is_one_of_many ? placed_.back().place.row : 0; !best; first_row = 0) {
      for (int turns = 0, end_row = side; turns < 4; ++turns) {
        if (const auto found = occupancy.lowest_place(footprints[turns], first_row, end_row)) {
          best = {number, turns, *found};
          end_row = found->row + footprints[turns].height - 1;
        }
      }
      if (!best && first_row == 0) return false;
    }
    occupancy.take(footprints[best->turns], best->place);
    placed_.push_back(*best);
    return true;
  }

  ChartPacker* packer_;
  Grid grid_;
  double scale_;
  double added_seams_ = 0;
  std::vector<Placed> placed_;
};

ChartPacker::ChartPacker(const TriangleMesh& mesh, std::span<const Chart> charts, ChartUnits units)
    : corner_count_(mesh.halfedge_count()), chart_count_(static_cast<int>(charts.size())), units_(units) {
  double area = 0;
  for (const Chart& chart : charts) {
    perimeter_ += shapes_[add_shape(chart, is_flat_side(mesh, chart))].perimeter;
    area += chart.area();
  }
  side_ = std::sqrt(area);
}

int ChartPacker::add_shape(const Chart& chart, bool is_flat) {
  constexpr double weight_of_length = 0.1;
  constexpr double weight_of_flat = 4;  // It cannot be halved to fit what is left.
  Shape& shape = shapes_.emplace_back(Shape{&chart, chart.outline(), {}, 0, is_flat});
  for (const int h : shape.outline) {
    shape.box.extend(as_vector(chart.uv[h]));
    shape.perimeter += std::abs(edge_image(chart.uv, h));
  }
  const double bulk = shape.box.volume() + weight_of_length * shape.box.sizes().squaredNorm();
  shape.precedence = std::sqrt(bulk * chart.area()) * (is_flat ? weight_of_flat : 1);
  return static_cast<int>(shapes_.size()) - 1;
}

const std::vector<int>& ChartPacker::halves_of(int number) {
  Shape& shape = shapes_[number];
  if (!shape.parts.empty()) return shape.parts;
  for (Chart& part : halved(*shape.chart))
    shape.parts.push_back(add_shape(parts_.emplace_back(std::move(part)), shape.is_flat));
  return shape.parts;
}

/// Coarse cells are quicker, and waste half of one along each outline.
int ChartPacker::cell_for(int size) const {
  constexpr double wasted_share = 0.02;
  constexpr int fewest_cells = 256;
  const int most_cells = chart_count_ > 5000 ? 2048 : 1024;  // So many charts are only a few texels wide.
  const auto cell = static_cast<int>(2 * wasted_share * size * side_ / perimeter_);
  return std::max(std::min(cell, size / fewest_cells), (size + most_cells - 1) / most_cells);
}

std::optional<Buffer<Complex>> ChartPacker::pack(int size, int padding) {
  constexpr double seam_price = 0.025;  // The share of the texels that a seam as long as the side is worth.
  constexpr double most_seams = 5;
  const Grid grid{size, padding, cell_for(size)};
  std::optional<Attempt> best;
  const auto merit_of = [&](const Attempt& attempt) {
    return 2 * std::log(attempt.scale()) - seam_price * attempt.added_seams();
  };
  // Whether it does better at this share of the scale at which the charts would cover all of the texture.
  const auto improves = [&](double share) {
    const double exact = share * size / side_;
    const double scale = units_ == ChartUnits::cells && exact >= 1 ? std::floor(exact) : exact;
    if (best && scale == best->scale()) return true;
    Attempt attempt(*this, grid, scale);
    const double worth = best ? (merit_of(attempt) - merit_of(*best)) / seam_price : most_seams;
    if (worth <= 0 || !attempt.place_all(std::min(most_seams, worth))) return false;
    best = std::move(attempt);
    return true;
  };

  // Down in ever larger steps to a scale that fits, and then a bisection.
  constexpr double least_share = 0.05;
  double high = 0.97;
  double low = 0.9;
  for (double step = 0.04; !improves(low); step *= 2) {
    if (low == least_share) return std::nullopt;
    high = std::exchange(low, std::max(low - step, std::max(low / 2, least_share)));
  }
  // With few charts, whether they fit is partly luck, and another try is cheap.
  const bool are_few = chart_count_ <= 300;
  const double fine_step = are_few ? 0.008 : 0.016;
  while (high - low > fine_step * low) {
    const double middle = (low + high) / 2;
    (improves(middle) ? low : high) = middle;
  }
  for (const double steps : {2, -1, -2, -4}) {
    if (are_few) improves(low * (1 + steps * fine_step));
  }
  return best.value().uvs();
}

}  // namespace subfield
