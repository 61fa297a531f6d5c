#include "subfield/geometry/jobs/quads.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/geometry/atlas/quad_atlas.h"
#include "subfield/geometry/jobs/quad_assembly.h"
#include "subfield/geometry/jobs/quad_conforming.h"
#include "subfield/geometry/jobs/quad_ladder.h"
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

/// What it is about the input that takes more quads than there are, as a clause.
std::string burden_of(const TriangleMesh& input, int quads) {
  constexpr int quads_per_detail = 1000;  // Fewer handles or holes than one in this many quads spoil nothing.
  const std::vector<ComponentTopology> components = component_topologies(input);
  int handles = 0;
  int holes = 0;
  for (const ComponentTopology& component : components) {
    handles += component.genus();
    holes += component.boundary_loops;
  }
  std::vector<std::string> details;
  for (const auto& [count, name] :
       {std::pair{static_cast<int>(components.size()), "components"}, {handles, "handles"}, {holes, "holes"}}) {
    if (count > 1 && count > quads / quads_per_detail) details.push_back(fmt::format("{} {}", count, name));
  }
  if (details.empty()) return "the input has details that are smaller than a quad";
  return fmt::format("the input has {}, each of which takes quads of its own, however small it is",
                     fmt::join(details, " and "));
}

void tell_if_not_good(const QuadResult& quads, const TriangleMesh& input, int asked, const Observer& observer) {
  std::vector<std::string> flaws;
  if (static_cast<double>(quads.faces.size()) > good_quads.most_count * asked) flaws.emplace_back("too many");
  if (quads.distance > good_quads.distance)
    flaws.push_back(fmt::format("up to {:.2g}% of the diagonal from the input", 100 * quads.distance));
  if (quads.quality.angle_deviation >= good_quads.angle_deviation)
    flaws.push_back(fmt::format("{:.0f} degrees off square, on average", quads.quality.angle_deviation));
  if (!flaws.empty())
    observer.note(fmt::format("the quads are {}. The cause is that {}; more quads would be better",
                              fmt::join(flaws, ", and "), burden_of(input, asked)));
}

void tell_of_rungs(const PieceQuads& quads, const TriangleMesh& input, const Steering& steering,
                   const Observer& observer) {
  constexpr double few = 0.1;  // Of the creases, or of the quads.
  const auto count = static_cast<double>(quads.faces.size());
  const auto tell = [&](bool is_much, const std::string& line) { is_much ? observer.warn(line) : observer.note(line); };
  if (quads.lost_creases > 0) {
    // Those of specks do not show.
    const double in_cells = quads.lost_creases * quads.crease_length / std::sqrt(total_area(input) / count);
    tell(
        quads.lost_creases > few && in_cells > few * few * count,
        fmt::format("{:.0f}% of the creases' length is no edge of the quads, as cells of this size have no room for it",
                    std::ceil(100 * quads.lost_creases)));
  }
  if (quads.plain_quads > 0) {
    tell(quads.plain_quads > few * count,
         fmt::format(
             "{} quads were made of triangles, as no field was found whose grid is sound and keeps the shape there{}",
             quads.plain_quads, steering.is_empty() ? "" : ". They follow no constraint and no size"));
  }
}

/// "x = 0", or "(0.6, 0.8, 0) . p = 2".
std::string equation_of(const MirrorPlane& plane) {
  Eigen::Index axis = 0;
  if (plane.normal.maxCoeff(&axis) == 1) return fmt::format("{} = {:.6g}", "xyz"[axis], plane.offset);
  return fmt::format("({:.4f}, {:.4f}, {:.4f}) . p = {:.6g}", plane.normal.x(), plane.normal.y(), plane.normal.z(),
                     plane.offset);
}

void tell_of_symmetry(const QuadResult& quads, Symmetry asked, const Observer& observer) {
  std::vector<std::string> planes;
  std::ranges::transform(quads.mirror_planes, std::back_inserter(planes), equation_of);
  if (!planes.empty()) {
    observer.note(fmt::format("{} symmetric in {}", quads.is_symmetric ? "the quads are" : "the quads' connectivity is",
                              fmt::join(planes, " and in ")));
  } else if (asked != Symmetry::automatic && asked != Symmetry::off) {
    observer.warn("the quads are not symmetric, as no symmetric ones were found that are as good");
  }
}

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
  constexpr double most_growth = 1.6;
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
  order.has_junctions = !input.junctions.empty();
  Attempts<ConformingQuads> attempts(observer, [&](const ConformingQuads& quads) {
    return Attempts<ConformingQuads>::Shortfall{quads.certificate().holds() ? 0.0 : 1.0,
                                                quads.plain_quads > count ? 1.0 : 0.0, length_miss(quads, options)};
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
    order.quads = static_cast<int>(std::clamp<double>(std::round(factor * order.quads), 1, max_cells));
    is_best = attempt();
  }
  if (order.has_junctions && !attempts.is_decided())
    attempts.make([&](const Observer&) { return conformed(quads_of_own_faces(input.surface, order), input, order); });
  return attempts.keep();
}

void tell_of_size(const ConformingQuads& quads, const QuadOptions& options, const Observer& observer) {
  if (quads.added_quads > 0)
    observer.note(fmt::format("{} quads come from strips that were split, so that round groups keep their areas",
                              quads.added_quads));
  if (!options.edge_length)
    return steps::tell_of_count(static_cast<double>(quads.faces.size()) - quads.added_quads, options.quads, observer);
  if (std::abs(quads.quality.edge_length_mean / *options.edge_length - 1) > good_quads.edge_length) {
    observer.warn(fmt::format(
        "the mean edge is {:.3g} long, not {:g}: that is the nearest that its faces, holes and creases allow",
        quads.quality.edge_length_mean, *options.edge_length));
  }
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

  const LinedInput input(given, options, count, observer);
  const TriangleMesh& imported = input.surface.imported();
  ConformingQuads quads = best_quads(input, options, count, observer);
  quads.merged_groups = input.merged_groups;
  turn_shared_diagonals(quads, imported);
  tell_of_size(quads, options, observer);
  tell_of_rungs(quads, input.surface.mesh, options.steering, observer);
  if (options.layout == Layout::on && quads.layout_quads == 0)
    observer.note("the grid is free, and its strips may be long, as a layout would have cost too much in shape");
  tell_of_symmetry(quads, options.symmetry, observer);
  if (!input.junctions.empty() && quads.quality.open_junctions == 0)
    observer.note(fmt::format("the quads share their nodes along {} lines where three or more sheets meet",
                              input.junctions.size()));
  if (quads.inexact_vertices > 0)
    observer.warn(
        fmt::format("{} vertices are only near the exact surface, as their quads would cross or be inverted on it",
                    quads.inexact_vertices));
  steps::warn_of_faults(quads, imported, observer);
  tell_if_not_good(quads, imported,
                   options.edge_length ? static_cast<int>(quads.faces.size()) : count + quads.added_quads, observer);
  if (options.atlas) {
    quads.atlas = quad_atlas(quads, options.texture, quads.features.creases);
    steps::tell_of_atlas(*quads.atlas, options.texture, observer);
  }
  return quads.with_shared_nodes();
}

}  // namespace subfield
