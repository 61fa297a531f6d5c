#include "subfield/geometry/jobs/quad_symmetry.h"

#include <fmt/format.h>

#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/jobs/quad_ladder.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/quads/crossings.h"
#include "subfield/geometry/quads/mirrored_quads.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/quads/warping.h"
#include "subfield/geometry/symmetry/halving.h"

namespace subfield {
namespace {

/// It is measured against itself, and not against the imported mesh.
Surface one_side_of(Surface surface, std::span<const MirrorPlane> planes) {
  for (const MirrorPlane& plane : planes) {
    HalfMesh half = half_of(surface.mesh, plane);
    surface = surface.remeshed(half.mesh, std::move(half.kept));
  }
  surface.input.reset();
  return surface;
}

/// A direction on the far side of a mirror counts on the near one.
DrawnDirection folded(DrawnDirection drawn, std::span<const MirrorPlane> planes) {
  for (const MirrorPlane& plane : planes) {
    if (plane.height_of(drawn.position) < 0)
      drawn = {plane.image_of(drawn.position), MirrorPlane{plane.normal}.image_of(drawn.direction)};
  }
  return drawn;
}

Steering folded_steering(const LinedPiece& piece, const PieceOrder& order) {
  Steering steering = order.steering;
  for (DrawnDirection& drawn : steering.drawn) drawn = folded(drawn, order.mirrors.planes);
  if (!steering.constraints) return steering;
  steering.constraints = [&](const Surface& cage, const Observer& observer) {
    std::vector<Constraint> constraints = order.steering.constraints(piece.footing.surface, observer);
    const NearestPoint nearest(cage.mesh);
    for (Constraint& constraint : constraints) {
      const auto [position, direction] =
          folded({piece.footing.surface.mesh.barycentre(constraint.face), constraint.direction}, order.mirrors.planes);
      constraint.face = nearest.find(position).face;
      constraint.direction = direction;
    }
    return average_constraints(cage.mesh, constraints, 4);
  };
  return steering;
}

PieceQuads quads_of_one_side(const LinedPiece& piece, const PieceOrder& order, const Observer& observer) {
  const int sides = order.mirrors.sides();
  PieceOrder part = order;
  part.quads = std::max(1, (order.quads + sides / 2) / sides);
  part.share /= sides;
  part.draping.relax = order.mirrors.asymmetry.is_of_facets;  // Otherwise they are laid again, with their images.
  part.steering = folded_steering(piece, order);
  if (order.steering.is_empty()) part.sources = steps::Sources::left_out;
  const Surface side = past_the_input([&] { return one_side_of(piece.footing.surface, order.mirrors.planes); });
  const std::string place = "on one side of the mirror: ";
  return climb_ladder(LinedPiece(side, part), part,
                      {[&](const std::string& line) { observer.note(place + line); },
                       [&](const std::string& line) { observer.warn(place + line); }, observer.on_progress});
}

QuadResult exact_images(const LinedQuads& quads, const PieceQuads& side, const Footing& whole,
                        const PieceOrder& order) {
  const QuadrangulationReport report{
      .lifted_vertices = side.lifted_vertices * order.mirrors.sides(),
      .distance = distance_to_input(quad_surface(quads.mesh), whole.target),
      .crossing_quads = static_cast<int>(CrossedQuads(quads.mesh, whole.target.nearest()).crossing_quads().size()),
      .features = quads.features};
  const SeamlessMap map = steps::own_map(quads.mesh, quads.features, whole.surface, whole.target, order.sources);
  return steps::laid_quads(quads.mesh, report, map, whole.surface.mesh, {});
}

/// On a shape that is only nearly symmetric. Throws SolverError unless they fit the far side about as well as the near.
QuadResult fitted_images(const LinedQuads& quads, const PieceQuads& side, const Footing& whole, const PieceOrder& order,
                         const Observer& observer) {
  const bool is_optional = order.symmetry == Symmetry::automatic;
  const double farthest = is_optional ? side.distance + 0.1 * good_quads.distance : near_symmetry;
  const auto require = [](bool fits) {
    if (!fits) throw SolverError("the quads of one side do not fit the other");
  };
  // To lay and mend quads that are far off takes long, and seldom helps.
  const QuadMesh warped = warped_toward(quads.mesh, whole.target);
  require(measure(warped, static_cast<const Topology&>(whole.surface.mesh)).same_topology &&
          distance_to_input(quad_surface(warped), whole.target) < farthest + good_quads.distance / 2);
  QuadResult result = steps::draped_quads(
      steps::own_map(warped, quads.features, whole.surface, whole.target, order.sources), whole.target, {}, observer);
  require(result.distance < farthest && !(is_optional && result.lifted_vertices > 0));
  return result;
}

PieceQuads mirrored_quads(const LinedPiece& piece, const PieceOrder& order, const Observer& observer) {
  const Footing& whole = piece.footing;
  const PieceQuads side = quads_of_one_side(piece, order, observer);
  LinedQuads quads{side, side.features};
  for (const MirrorPlane& plane : order.mirrors.planes) quads = with_image(quads, plane, whole.target);
  const bool is_exact = order.mirrors.asymmetry.is_of_facets;
  PieceQuads result{past_the_input([&] {
                      return is_exact ? exact_images(quads, side, whole, order)
                                      : fitted_images(quads, side, whole, order, observer.during(1, 1));
                    }),
                    crease_length(whole.surface.mesh), side.lost_creases};
  steps::compare_with_input(result, whole.surface.mesh, piece.given.imported(), order.diagonal);
  result.plain_quads = side.plain_quads * order.mirrors.sides();
  result.layout_quads = side.layout_quads * order.mirrors.sides();
  result.mirror_planes = order.mirrors.planes;
  result.is_symmetric = is_exact;
  return result;
}

/// Whether one side's quads may fit the other. They cannot follow creases that only that has, nor move by many cells.
bool is_worth_mirroring(const LinedPiece& piece, const PieceOrder& order, double cell) {
  constexpr double most_cells = 3;
  constexpr double negligible = 0.002;  // In edges of the quads, per quad.
  const auto& [planes, asymmetry] = order.mirrors;
  if (planes.empty()) return false;
  if (asymmetry.is_of_facets || order.symmetry != Symmetry::automatic) return true;
  // A huge scan would take three times as long, as only a closed one can go without a cage.
  if (is_at_least(Density::huge, piece.given.mesh)) return false;
  return asymmetry.distance * order.diagonal < most_cells * cell &&
         unmatched_crease_length(piece.footing.target, planes.front(), cell / 2) < negligible * order.quads * cell;
}

}  // namespace

Mirrors mirrors_for(const InputSurface& surface, const PieceOrder& order) {
  if (order.symmetry == Symmetry::off) return {};
  if (order.symmetry == Symmetry::automatic) {
    if (!order.steering.is_empty() || order.has_junctions) return {};
    const double cell = std::sqrt(surface.area() / order.quads);
    Mirrors mirrors = find_mirrors(surface, cell);
    // A border need not be as symmetric as the shape is.
    std::erase_if(mirrors.planes, [&](const MirrorPlane& plane) {
      return order.has_lines && unmatched_crease_length(surface, plane, cell / 4) > cell;
    });
    return mirrors;
  }
  const int axis = static_cast<int>(order.symmetry) - static_cast<int>(Symmetry::x);
  Mirrors mirrors = mirror_across(surface, axis);
  if (const double distance = mirrors.asymmetry.distance; distance > near_symmetry) {
    throw InputError(fmt::format(
        "the mesh is not symmetric in {0}: its image in the best plane, {0} = {1:.6g}, is up to {2:.3g} away, which is "
        "{3:.3g}% of the diagonal; the limit is {4:g}%",
        "xyz"[axis], mirrors.planes.front().offset, distance * surface.diagonal(), 100 * distance,
        100 * near_symmetry));
  }
  return mirrors;
}

PieceQuads quads_of_piece(const LinedPiece& piece, const PieceOrder& order, const Observer& observer) {
  const QuadJudge judge(piece, order);
  PieceOrder whole = order;
  whole.mirrors = {};
  if (!is_worth_mirroring(piece, order, judge.cell())) return climb_ladder(piece, whole, observer);
  Attempts<PieceQuads> attempts(observer, [&](const PieceQuads& quads) { return judge.shortfall_of(quads); });
  attempts.make([&](const Observer& own) { return mirrored_quads(piece, order, own); });
  // With each further mirror, the count moves in larger steps.
  PieceOrder halved = order;
  halved.mirrors.planes.resize(1);
  if (order.mirrors.planes.size() > 1 && judge.may_improve(attempts, {.lack_symmetry = true}))
    attempts.make([&](const Observer& own) { return mirrored_quads(piece, halved, own); });
  if (judge.may_improve(attempts, {.lack_symmetry = true}))
    attempts.make([&](const Observer& own) { return climb_ladder(piece, whole, own); });
  return attempts.keep();
}

}  // namespace subfield
