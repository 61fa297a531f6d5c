#include "subfield/geometry/jobs/quads.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/geometry/atlas/quad_atlas.h"
#include "subfield/geometry/jobs/quad_assembly.h"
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

/// Takes the labels of the order, which are for the `given` surface, and makes their borders creases of the `input`.
void add_borders(Surface& input, const Surface& given, PieceOrder& order) {
  std::vector<std::vector<int>> labels = std::exchange(order.labels, {});
  require_labels_fit(given.mesh, labels);
  if (!labels.empty() && input.source && input.source != given.source) {
    const std::vector<int> faces = gathered(given.source_map()->face_to_mesh, input.source->faces);
    for (std::vector<int>& label : labels) label = gathered(label, faces);
  }
  const std::vector<int> borders = label_borders(input.mesh, labels);
  if (borders.empty()) return;
  const Creases* choice = std::get_if<Creases>(&order.creases);
  const bool keeps_own = choice != nullptr && *choice == Creases::automatic && input.mesh.has_features();
  order.borders = keeps_own ? PieceOrder::Borders::among_creases : PieceOrder::Borders::only_creases;
  input.mesh = with_border_lines(keeps_own ? input.mesh : with_features(input.mesh, {}), borders,
                                 std::sqrt(total_area(input.mesh) / order.quads));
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

}  // namespace

QuadResult make_quads(const Surface& given, const QuadOptions& options, const Observer& observer) {
  require_cell_count(options.quads);
  require_quads_fit(options.quads);
  if (!(options.adapt >= 0 && options.adapt <= 1))
    throw InputError(fmt::format("`adapt` must be from 0 to 1, not {}", options.adapt));
  options.texture.require_valid();
  Surface input = steps::cleaned_if(options.clean, given, observer);
  PieceOrder whole{options, 1, bounding_box(input.mesh.positions()).diagonal().norm()};
  add_borders(input, given, whole);
  // Steering speaks of the whole surface, and its sizes compare one component with another.
  const bool is_one_piece = !options.steering.is_empty() || component_count(input.mesh) == 1;
  PieceQuads quads =
      is_one_piece ? quads_of_one_piece(input, whole, observer) : quads_of_components(input, whole, observer);
  turn_shared_diagonals(quads, input.imported());
  steps::tell_of_count(static_cast<double>(quads.faces.size()), options.quads, observer);
  tell_of_rungs(quads, input.mesh, options.steering, observer);
  if (options.layout == Layout::on && quads.layout_quads == 0)
    observer.note("the grid is free, and its strips may be long, as a layout would have cost too much in shape");
  tell_of_symmetry(quads, options.symmetry, observer);
  steps::warn_of_faults(quads, input.imported(), observer);
  tell_if_not_good(quads, input.imported(), options.quads, observer);
  if (options.atlas) {
    quads.atlas = quad_atlas(quads, options.texture, quads.features.creases);
    steps::tell_of_atlas(*quads.atlas, options.texture, observer);
  }
  return quads;
}

}  // namespace subfield
