#include "subfield/geometry/quantization/layout_search.h"

#include <algorithm>

#include "subfield/geometry/quantization/band_widths.h"
#include "subfield/geometry/quantization/cylinders.h"
#include "subfield/geometry/quantization/strip_search.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The price of the logarithm of the patches. Strain falls as they grow, so this is also the strain that is aimed for.
constexpr double price_of_patches = 0.03;
/// That of the logarithm of the length of a cell's strips.
constexpr double price_of_winding = 0.02;
constexpr double price_of_crowding = 0.001;
/// That of far more patches, or a far longer strip, than a modeller can use.
constexpr double price_of_excess = 0.3;

double cost_beyond(double limit, double value) {
  constexpr double at_limit = 0.3;
  return value > limit ? price_of_excess * (1 - (1 - at_limit) * std::pow(limit / value, 4)) : 0;
}

ConeMesh in_coarse_steps(ConeMesh mesh, double coarseness) {
  for (int& steps : mesh.least_steps) steps = static_cast<int>(std::ceil(steps / std::round(coarseness)));
  return mesh;
}

/// A coarse grid, with the widths of its bands.
struct CoarseGrid {
  /// The side of a coarse cell, in cells of the result.
  double coarseness = 1;
  EdgeVectors coarse = {};
  EdgeVectors fine = {};
  double strain = std::numeric_limits<double>::infinity();
  double patches = 0;
  /// Infinite if there is none.
  double cost = std::numeric_limits<double>::infinity();

  bool exists() const { return std::isfinite(cost); }
};

class LayoutSearch {
 public:
  LayoutSearch(const ConeMesh& mesh, double cells)
      : mesh_(mesh),
        cells_(cells),
        scale_(std::sqrt(cells / area_of(mesh.vectors))),
        wanted_(scaled_by(scale_, mesh.vectors)),
        measure_(mesh),
        cones_(mesh),
        most_patches_(std::max(16, 10 * cones_.interior_count)),
        limbs_(cylinders_to_close(mesh, 1 / scale_)) {}

  std::optional<IntegerChoice> run() const {
    constexpr double spare_patches = 1.15;
    const std::vector<CoarseGrid> grids = roundings();
    const CoarseGrid& best = *std::ranges::min_element(grids, {}, &CoarseGrid::cost);
    if (!best.exists()) return std::nullopt;
    // A finer one that has a few patches too many may well lose them.
    const CoarseGrid& hopeful = *std::ranges::min_element(grids, {}, [&](const CoarseGrid& grid) {
      return grid.cost - cost_beyond(most_patches_, grid.patches) +
             cost_beyond(spare_patches * most_patches_, grid.patches);
    });
    const auto [one, other] =
        side_by_side([&] { return improved(best); }, [&] { return &hopeful == &best ? best : improved(hopeful); });
    const CoarseGrid chosen = improved(other.cost < one.cost ? other : one);
    if (!is_usable(chosen)) return std::nullopt;
    return IntegerChoice{scale_, chosen.fine, chosen.strain};
  }

 private:
  bool is_usable(const CoarseGrid& grid) const {
    constexpr double most_strain = 0.3;
    if (grid.strain > most_strain) return false;
    // Uneven widths may flip a triangle of the cone mesh, though the grid is as valid as the coarse one.
    for (int f = 0; f < mesh_.face_count(); ++f) {
      if (triangle_of(grid.fine, f).determinant() <= 0) return pinched_faces(mesh_, grid.coarse).empty();
    }
    return pinched_faces(mesh_, grid.fine).empty();
  }

  /// To ever coarser grids, until they strain the cells more than fewer patches are worth.
  std::vector<CoarseGrid> roundings() const {
    constexpr double first_excess = 1.2;
    constexpr double step = 0.9;
    constexpr int most_hopeless = 2;
    double coarse_cells = std::min(cells_, first_excess * most_patches_);
    std::vector<CoarseGrid> grids{rounded(coarse_cells)};
    // Where bands are many strips wide, a finer grid has no more patches.
    while (2 * coarse_cells < cells_ && grids.back().patches <= most_patches_ &&
           grids.back().strain > price_of_patches / 3)
      grids.push_back(rounded(coarse_cells *= 2));
    for (int hopeless = 0; hopeless < most_hopeless && coarse_cells > mesh_.face_count() / 4.0;
         coarse_cells *= step * step) {
      const auto [finer, coarser] = side_by_side([&] { return rounded(step * coarse_cells); },
                                                 [&] { return rounded(step * step * coarse_cells); });
      grids.insert(grids.end(), {finer, coarser});
      const CoarseGrid& best = *std::ranges::min_element(grids, {}, &CoarseGrid::cost);
      const double most_strain = best.strain + price_of_patches + cost_beyond(most_patches_, best.patches);
      hopeless += int{!(finer.strain < most_strain)} + int{!(coarser.strain < most_strain)};
    }
    return grids;
  }

  StripSearch::FaceEnergy energy_toward(const EdgeVectors& aim) const {
    constexpr double weight_of_twist = 30;
    return [this, aim, rims = LevelRims(limbs_, aim)](int f, const EdgePair& triangle) {
      const EdgePair change{triangle.first - aim[3 * f], triangle.second - aim[3 * f + 1]};
      return measure_.strain(f, change).squaredNorm() + weight_of_twist * rims.squared_miss(f, triangle);
    };
  }

  /// One band often has most of the area, so a coarse cell should be nearly a whole number of cells wide.
  CoarseGrid rounded(double coarse_cells) const {
    const double exact = std::sqrt(cells_ / coarse_cells);
    const double coarseness = std::lerp(exact, std::round(exact), 0.5);
    const EdgeVectors aim = scaled_by(1 / coarseness, wanted_);
    const ConeMesh mesh = in_coarse_steps(mesh_, coarseness);
    StripSearch search(mesh, aim);
    search.judge_by(energy_toward(aim));
    return search.run() ? judged(coarseness, search.vectors()) : CoarseGrid();
  }

  /// By strips that lead toward what the widths have left of the strain, and by taking out whole bands.
  CoarseGrid improved(CoarseGrid grid) const {
    constexpr int most_strips = 60;
    EdgeVectors aim = grid.coarse;
    for (std::size_t h = 0; h < aim.size(); ++h) aim[h] += (wanted_[h] - grid.fine[h]) / grid.coarseness;
    const ConeMesh mesh = in_coarse_steps(mesh_, grid.coarseness);
    StripSearch search(mesh, scaled_by(1 / grid.coarseness, wanted_), grid.coarse);
    search.judge_by(energy_toward(aim));
    const auto takes = [&](const EdgeVectors& coarse) {
      CoarseGrid other = judged(grid.coarseness, coarse);
      const bool is_better = other.cost < grid.cost;
      if (is_better) grid = std::move(other);
      return is_better;
    };
    search.wander(most_strips, takes);
    Bands bands(mesh_, cones_, grid.coarse);
    for (int band = 0; band < bands.count(); ++band) {
      std::vector<double> strips = bands.strips();
      strips[band] = 0;
      const EdgeVectors coarse = bands.vectors(strips);
      if (search.admits(coarse) && takes(coarse)) bands = Bands(mesh_, cones_, coarse);
    }
    return grid;
  }

  /// A band that goes around a thin tube by itself keeps the strips that the tube needs.
  std::vector<double> least_widths(const Bands& bands) const {
    std::vector<double> least = bands.strips();
    for (double& width : least) width = std::min<double>(width, least_girth);
    for (int h = 0; h < mesh_.halfedge_count(); ++h) {
      if (mesh_.least_steps[h] == 0) continue;
      double strips = 0;
      for (const auto& [band, step] : bands.passages_of(h)) strips += bands.strips()[band];
      for (const auto& [band, step] : bands.passages_of(h))
        least[band] = std::max(least[band], std::ceil(mesh_.least_steps[h] * bands.strips()[band] / strips));
    }
    return least;
  }

  /// Lines that have to pass between two cones which are close together make a pinch, however little its area is.
  double crowding_of(const EdgeVectors& fine) const {
    constexpr double harmless = 2;
    double sum = 0;
    for (std::size_t h = 0; h < fine.size(); ++h) {
      const double squared_growth = std::norm(fine[h]) / std::max(1.0, std::norm(wanted_[h]));
      if (squared_growth > harmless * harmless) sum += std::pow(std::sqrt(squared_growth) - harmless, 2);
    }
    return sum;
  }

  CoarseGrid judged(double coarseness, const EdgeVectors& coarse) const {
    constexpr double most_share = 0.2;  // That of one strip in the length of all.
    spend(mesh_.halfedge_count());
    const Bands bands(mesh_, cones_, coarse);
    const auto [widths, strain] = fit_widths(bands, measure_, wanted_, least_widths(bands));
    CoarseGrid grid{coarseness, coarse, bands.vectors(widths), strain, bands.patches()};
    const std::vector<double> lengths = bands.lengths(widths);
    const double all_strips = 2 * area_of(grid.fine);
    double winding = 0;
    double longest = 0;
    for (int band = 0; band < bands.count(); ++band) {
      winding += widths[band] * lengths[band] / all_strips * std::log(std::max(1.0, lengths[band]));
      longest = std::max(longest, lengths[band]);
    }
    grid.cost = strain + price_of_crowding * crowding_of(grid.fine) + price_of_patches * std::log(grid.patches) +
                price_of_winding * winding + cost_beyond(most_patches_, grid.patches) +
                cost_beyond(most_share * all_strips, longest);
    return grid;
  }

  const ConeMesh& mesh_;
  double cells_;
  double scale_;
  EdgeVectors wanted_;
  StrainMeasure measure_;
  Cones cones_;
  int most_patches_;
  std::vector<Cylinder> limbs_;
};

}  // namespace

std::optional<IntegerChoice> choose_layout(const ConeMesh& mesh, double cells) {
  // With so many cones, and so few cells for each, the search is dear and no grid is much coarser.
  constexpr int many_faces = 800;
  constexpr int least_cells_per_face = 10;
  if (mesh.face_count() > std::max<double>(many_faces, cells / least_cells_per_face)) return std::nullopt;
  return LayoutSearch(mesh, cells).run();
}

}  // namespace subfield
