#include "subfield/geometry/jobs/quads.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/atlas/quad_atlas.h"
#include "subfield/geometry/jobs/quad_assembly.h"
#include "subfield/geometry/jobs/quad_conforming.h"
#include "subfield/geometry/jobs/quad_ladder.h"
#include "subfield/geometry/jobs/quad_remarks.h"
#include "subfield/geometry/jobs/quad_symmetry.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/borders.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/crossings.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Programs split a quad from its first corner. Where another quad has that diagonal too, their triangles would be no
/// manifold, so it starts at its second.
void turn_shared_diagonals(SurfaceQuads& quads, const TriangleMesh& input) {
  const QuadRings rings = rings_of(quads);
  const std::vector<int> turned = parallel_filter(
      rings.quad_count(), [&](int q) { return rings.shares_diagonal(4 * q) && !rings.shares_diagonal(4 * q + 1); });
  if (turned.empty()) return;
  Buffer<Quad> faces(quads.faces.begin(), quads.faces.end());
  for (const int q : turned) std::rotate(faces[q].begin(), faces[q].begin() + 1, faces[q].end());
  const QuadMesh mended{quads.vertices, std::move(faces)};
  if (crossing_quads(mended, input) != quads.quality.crossing_quads) return;
  quads.faces = mended.faces;
  quads.distance = distance_to_input(quads, input);
}

PieceQuads quads_of_one_piece(const Surface& input, PieceOrder order, const Observer& observer) {
  const LinedPiece piece(input, order, observer);
  order.mirrors = mirrors_for(piece.footing.target, order);
  return quads_of_piece(piece, order, observer);
}

/// The share by which the mean edge misses the length that is asked for, beyond what is good.
double length_miss(const QuadResult& quads, const QuadOptions& options) {
  constexpr double margin = 0.01;  // Another program may count the edges in another way.
  if (!options.edge_length) return 0;
  return std::max(
      0.0, std::abs(quads.quality.edge_length_mean / *options.edge_length - 1) - good_quads.edge_length + margin);
}

/// How many more the groups' areas may take. Those of a CAD model bear its loads, and count for more than the count
/// does.
int spare_quads(const QuadResult& quads, const PieceOrder& order) {
  const double most_growth = order.count_may_rise ? 2.5 : 1.6;
  constexpr double shortest = 0.93;  // Of the length that is asked for.
  const auto count = static_cast<double>(quads.faces.size());
  if (order.edge_length)
    return static_cast<int>(count * std::pow(quads.quality.edge_length_mean / (shortest * *order.edge_length), 2) -
                            count);
  return static_cast<int>((order.exact ? most_growth : good_quads.most_count) * order.quads - count);
}

ConformingQuads conforming_quads(const Surface& surface, const LinedInput& input, const PieceOrder& order,
                                 const Observer& observer) {
  // Steering speaks of the whole surface, and its sizes compare one component with another.
  const bool is_one_piece = !order.steering.is_empty() || component_count(surface.mesh) == 1;
  const PieceQuads quads =
      is_one_piece ? quads_of_one_piece(surface, order, observer) : quads_of_components(surface, order, observer);
  const ConformingQuads refined = conformed(quads, input, order, spare_quads(quads, order));
  return refined.certificate().holds() ? refined : conformed(quads, input, order);
}

/// The count is corrected where the quads come out too small or too large. Sheets that cannot be joined get a free
/// grid, and in the end their own faces, which meet as they are.
ConformingQuads best_quads(const LinedInput& input, const QuadOptions& options, int count, const Observer& observer) {
  constexpr int most_corrections = 2;
  constexpr double widest_correction = 2;
  PieceOrder order{options, 1, bounding_box(input.surface.mesh.positions()).diagonal().norm()};
  order.quads = count;
  order.labels = {};
  order.groups = {};
  order.has_lines = input.has_lines;
  order.has_group_borders = input.has_group_borders;
  order.share_of_borders = input.share_of_borders;
  order.has_junctions = !input.junctions.empty();
  Attempts<ConformingQuads> attempts(observer, [&](const ConformingQuads& quads) {
    return Attempts<ConformingQuads>::Shortfall{quads.certificate().holds() ? 0.0 : 1.0,
                                                order.has_junctions && quads.plain_quads > count ? 1.0 : 0.0,
                                                length_miss(quads, options)};
  });
  const Surface* surface = input.glued ? &*input.glued : &input.surface;
  const auto attempt = [&] {
    return attempts.make([&](const Observer& own) { return conforming_quads(*surface, input, order, own); });
  };
  bool is_best = attempt();
  if (order.has_junctions && !attempts.is_decided()) {
    surface = &input.surface;
    order.layout = Layout::off;
    is_best = attempt();
  }
  for (int i = 0;
       i < most_corrections && is_best && attempts.is_certified() && length_miss(*attempts.best(), options) > 0; ++i) {
    const double factor =
        std::clamp(std::pow(attempts.best()->quality.edge_length_mean / options.edge_length.value_or(1), 2),
                   1 / widest_correction, widest_correction);
    order.has_no_field = attempts.best()->are_nearly_all_plain();
    order.quads = static_cast<int>(std::clamp<double>(std::round(factor * order.quads), 1, max_cells));
    is_best = attempt();
  }
  if (order.has_junctions && !attempts.is_decided())
    attempts.make([&](const Observer&) { return conformed(quads_of_own_faces(input.surface, order), input, order); });
  return attempts.keep();
}

ConformingQuads quads_of_count(const Surface& given, const QuadOptions& options, int count, const Observer& observer) {
  const LinedInput input(given, options, count, observer);
  ConformingQuads quads = best_quads(input, options, count, observer);
  turn_shared_diagonals(quads, input.surface.imported());
  tell_of_quads(quads, input, options, count, observer);
  return quads;
}

/// The count rises until each group has its area. Quads that are mostly needles would take a hundred times as many,
/// which is for the user to ask.
ConformingQuads quads_for_groups(const Surface& given, const QuadOptions& options, const Observer& observer) {
  constexpr int most_rises = 2;
  constexpr double lost_share = 0.05;
  constexpr double deviation_of_needles = 40;
  Attempts<ConformingQuads> attempts(observer, [](const ConformingQuads& quads) {
    return Attempts<ConformingQuads>::Shortfall{quads.certificate().holds() ? 0.0 : 1.0,
                                                1.0 * quads.groups_off_by(lost_share),
                                                1.0 * quads.groups_off_by(good_quads.group_area)};
  });
  attempts.make([&](const Observer& own) { return quads_of_count(given, options, options.quads, own); });
  for (int rises = 0, count = options.quads; rises < most_rises && attempts.best(); ++rises) {
    const ConformingQuads& best = *attempts.best();
    if (best.groups_off_by(good_quads.group_area) == 0 || best.quality.angle_deviation > deviation_of_needles) break;
    count = (best.groups_off_by(lost_share) > 0 ? 4 : 2) * std::min(count, max_cells / 4);
    attempts.make([&](const Observer& own) {
      own.note(fmt::format("chose about {} quads, as fewer did not give each face its area", count));
      return quads_of_count(given, options, count, own);
    });
  }
  ConformingQuads quads = attempts.keep();
  quads.lost_groups = quads.groups_off_by(lost_share);
  return quads;
}

}  // namespace

int quad_count_for(const TriangleMesh& mesh, const QuadOptions& options) {
  if (!options.edge_length) {
    require_cell_count(options.quads);
    return options.quads;
  }
  const double length = *options.edge_length;
  if (!(length > 0)) throw InputError(fmt::format("the edge length must be positive, not {}", length));
  const double area = total_area(mesh);
  const double count = area / length / length;
  if (count > max_cells) {
    throw InputError(
        fmt::format("an edge length of {:g} would give {:.3g} quads on an area of {:.6g}, and the limit is {}; the "
                    "length is in the mesh's units",
                    length, count, area, max_cells));
  }
  return std::max(1, static_cast<int>(std::lround(count)));
}

QuadResult make_quads(const Surface& given, const QuadOptions& options, const Observer& observer) {
  const int count = quad_count_for(given.mesh, options);
  require_quads_fit(count);
  if (!(options.adapt >= 0 && options.adapt <= 1))
    throw InputError(fmt::format("`adapt` must be from 0 to 1, not {}", options.adapt));
  options.texture.require_valid();
  require_labels_fit(given.mesh, options.labels);
  if (!options.groups.empty()) require_labels_fit(given.mesh, {&options.groups, 1});

  const bool may_rise = options.count_may_rise && options.exact && !options.edge_length;
  ConformingQuads quads =
      may_rise ? quads_for_groups(given, options, observer) : quads_of_count(given, options, count, observer);
  if (options.atlas) {
    quads.atlas = quad_atlas(quads, options.texture, quads.features.creases);
    steps::tell_of_atlas(*quads.atlas, options.texture, observer);
  }
  return quads.with_shared_nodes();
}

}  // namespace subfield
