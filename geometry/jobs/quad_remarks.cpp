#include "subfield/geometry/jobs/quad_remarks.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"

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

void tell_of_size(const ConformingQuads& quads, const QuadOptions& options, int count, const Observer& observer) {
  if (quads.added_quads > 0)
    observer.note(fmt::format("{} quads come from strips that were split, so that round groups keep their areas",
                              quads.added_quads));
  if (!options.edge_length)
    return steps::tell_of_count(static_cast<double>(quads.faces.size()) - quads.added_quads, count, observer);
  if (std::abs(quads.quality.edge_length_mean / *options.edge_length - 1) > good_quads.edge_length) {
    observer.warn(fmt::format(
        "the mean edge is {:.3g} long, not {:g}: that is the nearest that its faces, holes and creases allow",
        quads.quality.edge_length_mean, *options.edge_length));
  }
}

}  // namespace

void tell_of_quads(const ConformingQuads& quads, const LinedInput& input, const QuadOptions& options, int count,
                   const Observer& observer) {
  const TriangleMesh& imported = input.surface.imported();
  tell_of_size(quads, options, count, observer);
  tell_of_rungs(quads, input.surface.mesh, options.steering, observer);
  if (options.layout == Layout::on && quads.layout_quads == 0 && !quads.are_nearly_all_plain())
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
}

}  // namespace subfield
