#include "subfield/geometry/jobs/quad_conforming.h"

#include <algorithm>

#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/conforming/group_areas.h"
#include "subfield/geometry/conforming/group_refinement.h"
#include "subfield/geometry/conforming/joining.h"
#include "subfield/geometry/conforming/rewiring.h"
#include "subfield/geometry/conforming/unzipping.h"
#include "subfield/geometry/jobs/quad_nodes.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quads/crossings.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/quad_junctions.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/quads/separation.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// One for each of the welded vertices, which have these `numbers` in the sheets.
std::vector<SurfaceNode> surface_nodes(const std::deque<SheetQuads>& sheets, std::span<const int> numbers) {
  std::vector<SurfaceNode> nodes(std::ranges::max(numbers) + 1);
  auto number = numbers.begin();
  for (const SheetQuads& sheet : sheets) {
    const QuadRings rings = rings_of(sheet.quads.mesh);
    const std::vector<bool> is_sharp = sharp_sides(rings, sheet.quads.features);
    for (int v = 0, guess = 0; v < rings.vertex_count(); ++v) {
      const Vec3& position = sheet.quads.mesh.vertices[v];
      guess = sheet.surface.nearest().find(position, guess).face;
      nodes[*number++] = {position, sheet.whole_faces[guess],
                          std::ranges::any_of(rings.sides_from(v), [&](int side) { return is_sharp[side]; })};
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
    result_.merged_groups = input_.merged_groups;
    if (input_.has_group_borders && spare_quads) keep_areas(*spare_quads);
    result_.nodes = join_sheets(sheets_, input_.surface.mesh, input_.junctions);
    bool is_changed = result_.added_quads > 0 || !input_.junctions.empty();
    if (spare_quads && rewire()) {
      is_changed = true;
      result_.nodes = join_sheets(sheets_, input_.surface.mesh, input_.junctions);
    }
    for (const SheetQuads& sheet : sheets_) {
      if (!input_.groups.empty())
        std::ranges::copy(groups_of_quads(sheet, input_.groups), std::back_inserter(result_.groups));
    }
    LinedQuads apart = all_quads_of(sheets_);
    LinedQuads whole = welded(apart, result_.nodes);
    if (is_changed) whole.mesh = separate_quads(whole.mesh, whole_.nearest()).quads;
    NodePlacer placer(whole, surface_nodes(sheets_, result_.nodes), result_, input_, whole_.nearest(), order_.exact);
    if (input_.has_group_borders && spare_quads) is_changed |= placer.balance(std::sqrt(whole_.area() / order_.quads));
    result_.inexact_vertices = placer.inexact_nodes();
    apart.mesh.vertices = gathered(Buffer<Vec3>(whole.mesh.vertices.begin(), whole.mesh.vertices.end()), result_.nodes);
    measure_anew(apart, whole.mesh, is_changed);
    return result_;
  }

 private:
  /// The spare quads may not do for all. So the gross misses come first, and the smallest sheets, which need fewest.
  void keep_areas(int spare_quads) {
    constexpr double gross = 0.04;
    std::vector<int> order = numbers_below(static_cast<int>(sheets_.size()));
    std::ranges::stable_sort(order, {}, [&](int s) { return sheets_[s].quad_count(); });
    const auto serve = [&](int s, double tolerance) {
      result_.added_quads += keep_group_areas(sheets_[s], input_.groups, tolerance, spare_quads - result_.added_quads);
    };
    if (order.size() > 1) std::ranges::for_each(order, [&](int s) { serve(s, gross); });
    for (const int s : order) serve(s, good_quads.group_area);
  }

  bool rewire() {
    const Rim rim = input_.junctions.empty() ? Rim::slides : Rim::stays;
    return std::ranges::count_if(sheets_, [&](SheetQuads& sheet) { return rewire_worst_quads(sheet, rim); }) > 0;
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
  as_they_are.merged_groups = input.merged_groups;
  as_they_are.quality.open_junctions = static_cast<int>(input.junctions.size());
  return as_they_are;
}

}  // namespace subfield
