#include "subfield/geometry/jobs/quad_piece.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/stroke_lines.h"
#include "subfield/geometry/remeshing/mesh_of_count.h"
#include "subfield/geometry/remeshing/thin_faces.h"

namespace subfield {
namespace {

/// Whatever creases the user has chosen, the cage should keep to the sharp edges.
bool needs_guides(const TriangleMesh& mesh, const PieceOrder& order) {
  const Creases* choice = std::get_if<Creases>(&order.creases);
  return (choice == nullptr || *choice == Creases::none) && is_coarser_than_cage(mesh, CagePlan(mesh, order).faces);
}

double cell_of(const TriangleMesh& mesh, const PieceOrder& order) { return std::sqrt(total_area(mesh) / order.quads); }

/// Without its slivers, and with the creases that the order asks for.
Surface with_lines(const Surface& piece, const PieceOrder& order, const Observer& observer) {
  constexpr double shortest_line = 0.12;  // In cells. Two corners that are closer would take a tiny edge.
  const Surface surface = steps::without_slivers(piece);
  if (order.has_group_borders && !order.has_junctions) {
    std::optional<ThinnedMesh> thinned = without_short_lines(surface.mesh, shortest_line * cell_of(piece.mesh, order));
    return thinned ? surface.remeshed(thinned->mesh, std::move(thinned->nearest)) : surface;
  }
  return order.has_lines ? surface
                         : with_creases_for_quads(surface, order.creases, cell_of(piece.mesh, order), observer);
}

std::vector<Stroke> strokes_on(const TriangleMesh& mesh, const PieceOrder& order) {
  if (order.steering.drawn.empty()) return {};
  return strokes_of(order.steering.drawn, NearestPoint(mesh), cell_of(mesh, order));
}

Surface with_strokes(const Surface& surface, std::span<const Stroke> strokes, const PieceOrder& order) {
  if (strokes.empty()) return surface;
  const SplitMesh split = with_lines_along(surface.mesh, strokes, cell_of(surface.mesh, order));
  return surface.split(split.mesh, split.parents);
}

/// Those that a cage needs to have all lines in their shapes, and room for a field between them.
double faces_for_lines(const TriangleMesh& mesh) {
  constexpr double per_corner = 16;
  constexpr double per_turn = 64;
  double turns = 0;
  for (const SharpLine& line : sharp_lines(mesh)) turns += Curve(mesh, line).total_turn() / (2 * pi);
  return per_corner * static_cast<double>(mesh.corners().size()) + per_turn * turns;
}

/// To pass a limit at all costs as much as to pass it by a tenth more.
double cost_of_passing(double limit, double value) { return value > limit ? 0.1 + excess_over(limit, value) : 0; }

/// To lose all creases is as bad as to pass a limit by a tenth, and to lose an eighth of the groups' borders as to have
/// plain quads. A face of a CAD model bears a load, and may lose none of its border.
double worth_of_creases(const PieceOrder& order) {
  return order.has_group_borders && order.exact ? 1e4 : 0.2 + 8 * order.share_of_borders;
}

}  // namespace

Surface with_creases_for_quads(const Surface& piece, const CreaseChoice& choice, double cell,
                               const Observer& observer) {
  constexpr double cells_across_side = 2;  // A facet that is this wide shows as a side of its own.
  return steps::creases(piece, choice, steps::LineSearch::everywhere, observer, cells_across_side * cell);
}

CagePlan::CagePlan(const TriangleMesh& piece, const PieceOrder& order) {
  constexpr double faces_per_quad = 0.4;
  constexpr int least_faces = 3000;  // Of all pieces together.
  constexpr int most_faces = 20'000;
  constexpr double faces_per_edge_across = 8;  // Even a small piece needs room for its cones.
  faces =
      static_cast<int>(std::min<double>(most_faces, std::max({faces_per_quad * order.quads, order.share * least_faces,
                                                              faces_per_edge_across * std::sqrt(order.quads),
                                                              order.has_group_borders ? faces_for_lines(piece) : 0})));

  // On a face with more, the quads would show where the map bends at its edges.
  constexpr int most_quads_per_face = 4;
  constexpr int most_levels = 3;
  while (levels < most_levels && most_quads_per_face * (faces << (2 * levels)) < order.quads) ++levels;

  constexpr Steps least_steps = 250'000;
  constexpr Steps per_face = 8000;
  constexpr Steps per_quad = 200;
  constexpr int steered_factor = 4;  // Constraints of the user's give way last, after many failures.
  budget = (least_steps + per_face * faces + per_quad * order.quads) * (order.steering.is_empty() ? 1 : steered_factor);
}

LinedPiece::LinedPiece(const Surface& piece, const PieceOrder& order, const Observer& observer)
    : LinedPiece(piece, with_lines(piece, order, observer), order) {}

LinedPiece::LinedPiece(Surface piece, const Surface& creased, const PieceOrder& order)
    : given(std::move(piece)),
      strokes(strokes_on(creased.mesh, order)),
      footing(with_strokes(creased, strokes, order), needs_guides(given.mesh, order), order.diagonal) {}

QuadJudge::QuadJudge(const LinedPiece& piece, const PieceOrder& order)
    : order_(order),
      cell_(std::sqrt(piece.footing.target.area() / order.quads)),
      crease_length_(subfield::crease_length(piece.footing.surface.mesh)),
      allowed_quads_(order.quads) {}

Marks QuadJudge::marks_of(const PieceQuads& quads) const {
  return {static_cast<double>(quads.faces.size()),
          quads.quality.angle_deviation,
          quads.distance,
          quads.lost_creases,
          quads.lifted_vertices,
          quads.plain_quads > 0,
          quads.layout_quads == 0,
          quads.mirror_planes.empty()};
}

double QuadJudge::badness_of(const Marks& marks) const {
  constexpr double spare_quads = 8;  // No count is near to a speck's.
  constexpr double weight_of_lifts = 20;
  constexpr double cost_of_plainness = 1;  // For their irregular vertices.
  const double cost_of_creases = crease_length_ > 0 ? worth_of_creases(order_) * marks.lost_creases : 0;
  // Each is worth less than to be good.
  const double cost_of_disorder = (marks.lack_layout ? 0.02 : 0) + (marks.lack_symmetry ? 0.06 : 0);
  const double cost_of_looks =
      cost_of_passing(good_quads.angle_deviation, marks.angle_deviation) + (marks.are_plain ? cost_of_plainness : 0);
  const double weight_of_looks = std::min(1.0, 10 * order_.share);
  return cost_of_passing(good_quads.most_count * allowed_quads_ + spare_quads, marks.quads) +
         weight_of_looks * cost_of_looks + cost_of_passing(distance_limit(), marks.distance) + cost_of_creases +
         cost_of_disorder + weight_of_lifts * order_.share * marks.lifted_vertices / order_.quads;
}

bool QuadJudge::may_improve(const PieceQuads& best, const Marks& hoped) const {
  constexpr double least_gain = 0.03;
  return badness_of(marks_of(best)) > badness_of(hoped) + least_gain;
}

}  // namespace subfield
