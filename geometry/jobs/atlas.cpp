#include "subfield/geometry/jobs/atlas.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "subfield/geometry/atlas/chart_mending.h"
#include "subfield/geometry/atlas/chart_merging.h"
#include "subfield/geometry/atlas/chart_packing.h"
#include "subfield/geometry/atlas/chart_relaxation.h"
#include "subfield/geometry/atlas/exposure.h"
#include "subfield/geometry/atlas/motorcycles.h"
#include "subfield/geometry/atlas/patches.h"
#include "subfield/geometry/atlas/stretch.h"
#include "subfield/geometry/atlas/texture_size.h"
#include "subfield/geometry/atlas/unfolding.h"
#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/jobs/unwrap.h"
#include "subfield/geometry/mesh/borders.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/cut_graph.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/parameterization/single_precision.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Of an integer-grid map. More make it less distorted, if the mesh is fine enough for their cones, but its scale then
/// moves in coarse steps. So the larger count is that at which cells of 16 texels cover 0.8 of the usual texture.
int grid_cells_for(const Topology& mesh) { return is_at_least(Density::fine, mesh) ? 13'100 : 3000; }

struct Charts {
  std::vector<Chart> all;
  ChartUnits units = ChartUnits::lengths;
  /// Those units to one of the mesh.
  double scale = 1;
};

std::vector<Chart> unrolled_charts(const PatchSet& patches) {
  const TriangleMesh& mesh = patches.mesh;
  const std::vector<bool> creases(mesh.crease_flags().begin(), mesh.crease_flags().end());
  // The cuts to the holes of a flat side close again.
  const std::vector<bool> cut =
      CutGraph(mesh, std::vector<bool>(mesh.vertex_count(), false), patches.diagonals).cut(creases);
  return patches.in_whole_mesh(unfolded(mesh, true_shapes(mesh), Turns::any, cut, patches.diagonals));
}

/// An integer-grid map, if that is asked for and soon found, and is no poor start for the charts.
SeamlessMap map_of(const PatchSet& patches, bool on_grid, const Observer& observer) {
  constexpr double worst_distortion = 1.3;
  constexpr Steps least_budget = 10'000'000;
  constexpr Steps steps_per_face = 20;
  const auto unwrapped = [&](std::optional<int> cells) {
    return unwrap(
        with_features(patches.mesh, {}),
        {.align = Alignment(), .cells = cells, .creases = Creases::none, .avoided_by_seams = patches.diagonals},
        {.on_progress = observer.on_progress});
  };
  Attempts<SeamlessMap> attempts(
      observer,
      [](const SeamlessMap& map) {
        return Attempts<SeamlessMap>::Shortfall{map.certificate().holds() ? 0.0 : 1.0, map.quality.distortion_mean};
      },
      least_budget + steps_per_face * patches.mesh.face_count());
  if (on_grid) attempts.make_within(1, [&](const Observer&) { return unwrapped(grid_cells_for(patches.mesh)); });
  const std::optional<SeamlessMap>& best = attempts.best();
  if (!attempts.is_certified() || !best || best->quality.distortion_mean > worst_distortion)
    attempts.make([&](const Observer&) { return unwrapped(std::nullopt); });
  return attempts.keep();
}

/// `scale` is the map's.
std::vector<Chart> charts_of_map(const SeamlessMap& map, double scale, const PatchSet& patches,
                                 const TriangleMesh& whole) {
  constexpr double cost_of_hidden = 0.3;  // Beside that of a seam in full view.
  const TriangleMesh& mesh = patches.mesh;
  const auto unfolded_at = [&](const std::vector<bool>& cut) {
    return unfolded(mesh, map.uv, Turns::quarters, cut, patches.diagonals);
  };
  const std::vector<bool> tracks = motorcycle_cuts(mesh, map.uv, map.field.singularities, patches.diagonals);
  const auto [rectangles, exposure] =
      side_by_side([&] { return unfolded_at(tracks); }, [&] { return Exposure(whole); });
  const auto cost_of = [&, &exposure = exposure](int h) {
    const double seen = mesh.is_crease(h) ? 0 : exposure.at(mesh.corner(h), mesh.normal(face_of(h)));
    return scale * mesh.edge(h).norm() * std::lerp(cost_of_hidden, 1.0, seen);
  };
  const double side = scale * std::sqrt(total_area(whole));
  return patches.in_whole_mesh(
      unfolded_at(without_needless_cuts(mesh, map.field.singularities, rectangles, tracks, cost_of, side)));
}

/// Whether its components have about one scale.
bool is_evenly_scaled(const SeamlessMap& map, double scale) {
  constexpr double tolerance = 0.1;
  if (component_count(map.mesh) == 1) return true;
  const Components components(map.mesh);
  Eigen::ArrayXd areas = Eigen::ArrayXd::Zero(components.count());
  Eigen::ArrayXd images = areas;
  for (int f = 0; f < map.mesh.face_count(); ++f) {
    areas[components.of_face[f]] += map.mesh.area(f);
    images[components.of_face[f]] += image_of_face(map.uv, f).determinant() / 2;
  }
  return (((images / areas).sqrt() / scale - 1).abs() < tolerance).all();
}

/// Whether relaxing the charts would gain a tenth in efficiency at most, and whole texels to a cell cost little.
bool is_worth_keeping(const Stretch& stretch, int texture_size) {
  constexpr double when_relaxed = 0.99;
  constexpr double worthwhile_gain = 0.1;
  constexpr double least_texels_per_cell = 16;
  return (1 + worthwhile_gain) * stretch.efficiency >= when_relaxed &&
         texture_size >= least_texels_per_cell * std::sqrt(stretch.image_area);
}

class ChartMaker {
 public:
  ChartMaker(const TriangleMesh& mesh, const TextureOptions& texture, const Observer& observer)
      : mesh_(mesh), texture_(texture), observer_(observer), side_(std::sqrt(total_area(mesh))) {}

  Charts make(const SortedPatches& patches) const {
    constexpr int most_lined_up_components = 8;
    Charts charts;
    if (patches.curved) {
      const bool may_line_up =
          !patches.is_cut && !patches.developable && component_count(mesh_) <= most_lined_up_components;
      charts = of_curved(*patches.curved, may_line_up);
    }
    if (patches.developable) {
      std::ranges::move(relaxed(unrolled_charts(*patches.developable), 1, true), std::back_inserter(charts.all));
    }
    return charts;
  }

 private:
  Charts of_curved(const PatchSet& patches, bool may_line_up) const {
    // To relax a dense mesh takes ten times as long as to map it.
    constexpr double good_enough = 0.75;
    const SeamlessMap map = map_of(patches, may_line_up, observer_.during(0, 0.5));
    const Stretch stretch = stretch_of(map.mesh, map.uv);
    const double scale = std::sqrt(stretch.image_area / stretch.area);
    std::vector<Chart> charts = charts_of_map(map, scale, patches, mesh_);

    if (map.grid_lines && map.certificate().holds() && is_evenly_scaled(map, scale) &&
        is_worth_keeping(stretch, texture_.size.value_or(usual_texture_size))) {
      observer_.note("the charts keep an integer-grid map, so that texels line up across the seams");
      return {without_overlaps(without_flips(std::move(charts), scale)), ChartUnits::cells, scale};
    }
    const bool is_slow = is_at_least(Density::beyond_cache, patches.mesh);
    return {relaxed(std::move(charts), scale, !is_slow || stretch.efficiency < good_enough)};
  }

  std::vector<Chart> without_flips(std::vector<Chart> charts, double scale) const {
    const std::vector<int> flipped = flipped_faces_of(charts);
    return with_faces_apart(mesh_, std::move(charts), flipped, scale);
  }

  /// In the mesh's units.
  std::vector<Chart> relaxed(std::vector<Chart> charts, double scale, bool in_full) const {
    constexpr double least_height = 1e-5;  // Of the side. It is many steps of a float.
    const auto for_each = [&](const auto& change) {
      parallel_blocks(static_cast<int>(charts.size()), 1, [&](int i, int) { change(charts[i]); });
    };
    charts = without_flips(std::move(charts), scale);
    for_each(
        [&](Chart& chart) { in_full ? relax(mesh_, chart, least_height * side_) : scale_to_true_area(mesh_, chart); });
    charts = without_overlaps(std::move(charts));
    for_each(turn_to_least_box);
    return charts;
  }

  const TriangleMesh& mesh_;
  const TextureOptions& texture_;
  const Observer& observer_;
  double side_;
};

/// Faces that rounding still spoils become charts of their own, which are at least a texel wide.
Atlas packed(const TriangleMesh& mesh, Charts charts, const TextureOptions& texture) {
  constexpr int most_rounds = 8;
  for (int round = 1;; ++round) {
    PackedUVs exact = packed_at_fitting_size(texture, charts.all.size(), [&](int size) {
      return ChartPacker(mesh, charts.all, charts.units).pack(size, texture.padding);
    });
    std::vector<int> faults;
    Atlas atlas = measured_atlas(mesh, rounded_in_unit_square(mesh, std::move(exact.uv)), exact.texture_size,
                                 texture.padding, &faults);
    if (faults.empty() || round == most_rounds) return atlas;
    charts.all = with_faces_apart(mesh, std::move(charts.all), faults, charts.scale);
  }
}

}  // namespace

SurfaceAtlas make_atlas(const Surface& input, const AtlasOptions& options, const Observer& observer) {
  constexpr double bytes_per_face = 500;
  options.texture.require_valid();
  require_memory(bytes_per_face * input.mesh.face_count(),
                 fmt::format("an atlas of {} faces", input.mesh.face_count()));

  TriangleMesh mesh = steps::creases(input, options.creases, steps::LineSearch::on_cad_parts, observer).mesh;
  mesh = with_more_creases(mesh, label_borders(mesh, options.labels));
  if (input.polygons) mesh = without_diagonal_creases(mesh, *input.polygons);
  const SortedPatches patches(mesh, input.polygons ? diagonals_of(*input.polygons, mesh) : std::vector<bool>());

  const Atlas atlas = packed(mesh, ChartMaker(mesh, options.texture, observer).make(patches), options.texture);
  steps::tell_of_atlas(atlas, options.texture, observer);
  return {input, atlas};
}

}  // namespace subfield
