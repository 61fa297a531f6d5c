#include "subfield/geometry/jobs/quad_conforming.h"

#include <algorithm>

#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/conforming/group_areas.h"
#include "subfield/geometry/conforming/group_refinement.h"
#include "subfield/geometry/conforming/joining.h"
#include "subfield/geometry/conforming/rewiring.h"
#include "subfield/geometry/conforming/unzipping.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/crossings.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/quad_junctions.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/quads/separation.h"
#include "subfield/geometry/quads/uncrossing.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Those of all sheets, in a row.
std::vector<SurfaceNode> surface_nodes(const std::deque<SheetQuads>& sheets, std::span<const int> given_faces) {
  std::vector<SurfaceNode> nodes;
  for (const SheetQuads& sheet : sheets) {
    const QuadRings rings = rings_of(sheet.quads.mesh);
    const std::vector<bool> is_sharp = sharp_sides(rings, sheet.quads.features);
    for (int v = 0, guess = 0; v < rings.vertex_count(); ++v) {
      const Vec3& position = sheet.quads.mesh.vertices[v];
      guess = sheet.surface.nearest().find(position, guess).face;
      nodes.push_back({position, given_faces[sheet.whole_faces[guess]],
                       std::ranges::any_of(rings.sides_from(v), [&](int side) { return is_sharp[side]; })});
    }
  }
  return nodes;
}

bool is_own_image(const QuadMesh& quads, const MirrorPlane& plane, double diagonal) {
  constexpr double rounding = 1e-7;
  const NearestPoint nearest(quad_surface(quads));
  const auto has_no_image = [&](int v) {
    const Vec3 image = plane.image_of(quads.vertices[v]);
    const auto is_image = [&](int other) { return (quads.vertices[other] - image).norm() < rounding * diagonal; };
    return std::ranges::none_of(quads.faces[nearest.find(image).face / 2], is_image);
  };
  return parallel_filter(static_cast<int>(quads.vertices.size()), has_no_image).empty();
}

class Conformer {
 public:
  Conformer(const PieceQuads& quads, const LinedInput& input, const PieceOrder& order)
      : result_{quads},
        input_(input),
        order_(order),
        whole_(input.surface.mesh, false),
        sheets_(quads_by_sheet(
            input.sheets ? unzipped({quads, quads.features}, *input.sheets) : LinedQuads{quads, quads.features},
            input.surface.mesh)) {}

  ConformingQuads run(std::optional<int> spare_quads) {
    if (input_.has_group_borders && spare_quads) keep_areas(*spare_quads);
    result_.nodes = join_sheets(sheets_, input_.surface.mesh, input_.junctions, StripRoutes::straight);
    bool is_changed = result_.added_quads > 0 || !input_.junctions.empty();
    if (spare_quads && rewire()) {
      is_changed = true;
      result_.nodes = join_sheets(sheets_, input_.surface.mesh, input_.junctions, StripRoutes::straight);
    }
    for (const SheetQuads& sheet : sheets_) {
      if (!input_.groups.empty())
        std::ranges::copy(groups_of_quads(sheet, input_.groups), std::back_inserter(result_.groups));
    }
    LinedQuads apart = all_quads_of(sheets_);
    QuadMesh whole = welded(apart, result_.nodes).mesh;
    if (is_changed) whole = separate_quads(whole, whole_.nearest()).quads;
    if (order_.exact) whole.vertices = on_exact_surface(whole, result_.nodes);
    apart.mesh.vertices = gathered(Buffer<Vec3>(whole.vertices.begin(), whole.vertices.end()), result_.nodes);
    measure_anew(apart, whole, is_changed);
    return result_;
  }

 private:
  /// The smallest sheets are served first, as they need the fewest.
  void keep_areas(int spare_quads) {
    constexpr double tolerance = 0.7 * good_quads.group_area;  // A tessellation has lost some too.
    std::vector<int> order = numbers_below(static_cast<int>(sheets_.size()));
    std::ranges::stable_sort(order, {}, [&](int s) { return sheets_[s].quad_count(); });
    for (const int s : order)
      result_.added_quads += keep_group_areas(sheets_[s], input_.groups, tolerance, spare_quads - result_.added_quads);
  }

  bool rewire() {
    const Rim rim = input_.junctions.empty() ? Rim::slides : Rim::stays;
    return std::ranges::count_if(sheets_, [&](SheetQuads& sheet) { return rewire_worst_quads(sheet, rim); }) > 0;
  }

  /// A vertex stays where its quads would be inverted or cross.
  Buffer<Vec3> on_exact_surface(const QuadMesh& welded, std::span<const int> numbers) {
    constexpr double least_jacobian = 0.005;
    std::vector<SurfaceNode> nodes(welded.vertices.size());
    const std::vector<SurfaceNode> of_sheets = surface_nodes(sheets_, input_.given_faces);
    for (std::size_t v = 0; v < numbers.size(); ++v) nodes[numbers[v]] = of_sheets[v];
    const std::vector<Vec3> exact = order_.exact(nodes);
    CrossedQuads quads({Buffer<Vec3>(exact.begin(), exact.end()), welded.faces}, whole_.nearest());
    retreat(quads, welded.vertices, least_jacobian);
    result_.inexact_vertices = quads.moved_vertices();
    return quads.positions();
  }

  void measure_anew(const LinedQuads& apart, const QuadMesh& welded, bool is_changed) {
    const Surface& surface = input_.surface;
    static_cast<QuadMesh&>(result_) = apart.mesh;
    result_.features = apart.features;
    result_.quality = measure(apart.mesh, static_cast<const Topology&>(surface.mesh));
    result_.quality.crossing_quads = static_cast<int>(CrossedQuads(welded, whole_.nearest()).crossing_quads().size());
    result_.quality.open_junctions =
        input_.junctions.empty() ? 0 : open_junctions(welded, surface.imported(), Junctions(surface.imported()));
    result_.distance = distance_to_input(quad_surface(welded), whole_);
    if (is_changed) result_.map = steps::own_map(apart.mesh, apart.features, surface, whole_, order_.sources);
    const auto is_kept = [&](const MirrorPlane& plane) { return is_own_image(welded, plane, order_.diagonal); };
    result_.is_symmetric = result_.is_symmetric && std::ranges::all_of(result_.mirror_planes, is_kept);
    if (is_changed && !result_.is_symmetric) result_.mirror_planes.clear();
    if (input_.groups.empty()) return;
    GroupAreas areas = group_areas(apart.mesh, result_.groups);
    for (const auto& [group, area] : group_areas(surface.mesh, input_.groups))
      result_.group_area_errors[group] = areas[group] / area - 1;
  }

  ConformingQuads result_;
  const LinedInput& input_;
  const PieceOrder& order_;
  InputSurface whole_;
  std::deque<SheetQuads> sheets_;
};

}  // namespace

QuadResult ConformingQuads::with_shared_nodes() const {
  QuadResult result = *this;
  if (nodes.empty()) return result;
  LinedQuads whole = welded({*this, features}, nodes);
  static_cast<QuadMesh&>(result) = whole.mesh;
  result.features = std::move(whole.features);
  return result;
}

ConformingQuads conformed(const PieceQuads& quads, const LinedInput& input, const PieceOrder& order,
                          std::optional<int> spare_quads) {
  if (quads.quality.sound() && (!input.groups.empty() || !input.junctions.empty() || order.exact))
    return Conformer(quads, input, order).run(spare_quads);
  ConformingQuads as_they_are{quads};
  as_they_are.quality.open_junctions = static_cast<int>(input.junctions.size());
  return as_they_are;
}

}  // namespace subfield
