#include "subfield/geometry/jobs/quad_assembly.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/jobs/quad_ladder.h"
#include "subfield/geometry/jobs/quad_symmetry.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/linings.h"
#include "subfield/geometry/quads/mirrored_quads.h"
#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/quads/separation.h"
#include "subfield/geometry/quads/shares.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/symmetry/orbits.h"

namespace subfield {
namespace {

/// A component with its mirror images, and what is kept of their `PieceQuads`.
struct Lot {
  Surface surface;
  PieceOrder order;
  /// Each doubles the components.
  std::vector<MirrorPlane> copying_planes;
  /// Those of all of them in the whole mesh, ascending.
  std::vector<int> faces;
  LinedQuads quads = {};
  int lifted_vertices = 0;
  int plain_quads = 0;
  int layout_quads = 0;
  double crease_length = 0;
  double lost_crease_length = 0;
  /// Whether its quads have the symmetry that it has.
  bool is_mirrored = false;
  bool has_own_faces = false;

  int copies() const { return 1 << copying_planes.size(); }
  int quad_count() const { return static_cast<int>(quads.mesh.faces.size()); }

  void take(const PieceQuads& result, int times) {
    quads = {result, result.features};
    lifted_vertices = times * result.lifted_vertices;
    plain_quads = times * result.plain_quads;
    layout_quads = times * result.layout_quads;
    crease_length = times * result.crease_length;
    lost_crease_length = result.lost_creases * crease_length;
  }

  void make(const ProgressObserver& progress = {}) {
    const PieceQuads result = quads_of_piece(LinedPiece(surface, order, {}), order, {.on_progress = progress});
    take(result, copies());
    is_mirrored = result.mirror_planes.size() == order.mirrors.planes.size();
    for (const MirrorPlane& plane : copying_planes) quads = joined(std::array{quads, image_of(quads, plane)});
  }

  void take_own_faces(const TriangleMesh& whole) {
    if (!std::exchange(has_own_faces, true)) take(quads_of_own_faces(piece_of(whole, faces).mesh, order), 1);
    is_mirrored = false;
  }
};

std::vector<Lot> lots_of(const std::vector<Piece>& pieces, const Orbits& orbits, PieceOrder order) {
  // A small sheet has to have the size of the quads that it is joined to.
  const std::vector<double> shares = shares_of_cells(pieces, order.quads, order.has_junctions ? 0 : order.adapt);
  std::vector<Lot> lots;
  order.sources = steps::Sources::left_out;
  for (const Orbit& orbit : orbits.orbits) {
    order.share = shares[orbit.members.front()];
    order.mirrors.planes = orbit.own_planes;
    std::vector<int> faces;
    for (const int member : orbit.members)
      faces.insert(faces.end(), pieces[member].faces.begin(), pieces[member].faces.end());
    sort_unique(faces);
    lots.push_back({pieces[orbit.members.front()].mesh, order, orbit.copying_planes, std::move(faces)});
  }
  return lots;
}

/// A small piece may need more than its share, and any piece's count moves in whole strips. So they are made in waves,
/// the smallest first, and each wave shares out what is left.
void make_in_waves(std::vector<Lot>& lots, int quads, const Observer& observer) {
  constexpr std::array ends_of_waves{0.2, 0.6, 0.9, 2.0};  // Of the shares.
  constexpr double least_of_due = 0.5;                     // What a piece gets, however little is left.
  std::vector<Lot*> waiting(lots.size());
  std::ranges::transform(lots, waiting.begin(), [](Lot& lot) { return &lot; });
  std::ranges::stable_sort(waiting, {}, [](const Lot* lot) { return lot->order.share; });
  double done = 0;
  double left = quads;
  for (auto next = waiting.begin(); const double end : ends_of_waves) {
    const double quads_per_share = std::max(least_of_due * quads, left / (1 - done));
    const double done_before = done;
    const auto first = next;
    for (; next != waiting.end() && done + (*next)->copies() * (*next)->order.share <= end; ++next) {
      (*next)->order.quads = std::max(1, static_cast<int>(std::lround(quads_per_share * (*next)->order.share)));
      done += (*next)->copies() * (*next)->order.share;
    }
    const std::span wave(first, next);
    const Observer of_wave = observer.during(done_before, done);
    if (wave.size() == 1) {
      wave.front()->make(of_wave.on_progress);
    } else {
      parallel_tasks(static_cast<int>(wave.size()), [&](int i) { wave[i]->make(); });
    }
    for (const Lot* lot : wave) left -= lot->quad_count();
  }
}

/// Gives a lining the quads of the component that it lines. Creases would not carry over, and they need not: sheets
/// between them are seldom curved both ways.
void share_quads_with_linings(std::vector<Lot>& lots) {
  constexpr double least_share = 0.01;
  constexpr double widest_gap = 0.5;  // Of a cell.
  std::vector<Lot*> smooth;
  for (Lot& lot : lots) {
    if (lot.order.share >= least_share && lot.quads.features.creases.empty() && lot.copies() == 1)
      smooth.push_back(&lot);
  }
  for (auto lining = smooth.begin(); lining != smooth.end(); ++lining) {
    const TriangleMesh& mesh = (*lining)->surface.mesh;
    const double gap = widest_gap * std::sqrt(total_area(mesh) / (*lining)->order.quads);
    const auto lined = std::find_if(smooth.begin(), lining,
                                    [&](const Lot* other) { return may_be_lining(mesh, other->surface.mesh, gap); });
    if (lined == lining) continue;
    const Mirrors& mirrors = (*lining)->order.mirrors;
    const auto planes = std::span(mirrors.planes).first(mirrors.asymmetry.is_of_facets ? mirrors.planes.size() : 0);
    if (std::optional<QuadMesh> quads = quads_on_lining((*lined)->quads.mesh, mesh, gap, planes)) {
      (*lining)->is_mirrored = (*lined)->is_mirrored;
      (*lining)->quads = {std::move(*quads), (*lined)->quads.features};
      (*lining)->plain_quads = (*lined)->plain_quads;
      (*lining)->layout_quads = (*lined)->layout_quads;
      (*lining)->lifted_vertices = 0;
    }
  }
}

LinedQuads quads_of_all(const std::vector<Lot>& lots) {
  std::vector<LinedQuads> parts;
  std::ranges::transform(lots, std::back_inserter(parts), &Lot::quads);
  return joined(parts);
}

/// The lots that have any of these quads of the joined mesh, which are ascending.
std::vector<Lot*> lots_with(std::span<const int> quads, std::vector<Lot>& lots) {
  std::vector<Lot*> found;
  for (int end = 0; Lot & lot : lots) {
    const auto next = std::ranges::lower_bound(quads, std::exchange(end, end + lot.quad_count()));
    if (next != quads.end() && *next < end) found.push_back(&lot);
  }
  return found;
}

/// Components that lie close together are moved apart. Those that still cross are made anew: with more quads, and in
/// the end of their own faces.
SeparatedQuads joined_without_crossings(std::vector<Lot>& lots, const TriangleMesh& whole, const NearestPoint& input) {
  constexpr int most_refinements = 4;
  for (int round = 0;; ++round) {
    SeparatedQuads separated = separate_quads(quads_of_all(lots).mesh, input);
    if (separated.crossing.empty()) return separated;
    std::vector<Lot*> crossed = lots_with(separated.crossing, lots);
    std::erase_if(crossed, [](const Lot* lot) { return lot->has_own_faces; });
    // They have been pushed into each other, as they do not cross by themselves.
    if (crossed.empty()) {
      for (Lot& lot : lots) lot.take_own_faces(whole);
      return {quads_of_all(lots).mesh};
    }
    // A crossing has two sides, and more quads cost least on the smaller.
    std::ranges::stable_sort(crossed, {}, [](const Lot* lot) { return lot->order.quads; });
    crossed.resize((crossed.size() + 1) / 2);
    parallel_tasks(static_cast<int>(crossed.size()), [&](int i) {
      Lot& lot = *crossed[i];
      if (round >= most_refinements) return lot.take_own_faces(whole);
      lot.order.quads = 2 * std::max(lot.order.quads, lot.quad_count() / lot.copies());
      lot.make();
    });
  }
}

}  // namespace

PieceQuads quads_of_components(const Surface& input, const PieceOrder& whole, const Observer& observer) {
  const InputSurface target(input.mesh, false);
  const std::vector<Piece> pieces = pieces_of(input.mesh);
  PieceOrder order = whole;
  order.mirrors = mirrors_for(target, whole);
  const Orbits orbits = orbits_of(pieces, order.mirrors, whole.diagonal);
  std::vector<Lot> lots = lots_of(pieces, orbits, order);
  observer.note(
      fmt::format("chose the creases, the field and the grid of each of the {} components by itself", pieces.size()));
  make_in_waves(lots, whole.quads, observer.during(0, 0.9));
  share_quads_with_linings(lots);

  const SeparatedQuads separated = joined_without_crossings(lots, input.mesh, target.nearest());
  const auto total = [&](auto figure) {
    return std::accumulate(lots.begin(), lots.end(), 0.0,
                           [&](double sum, const Lot& lot) { return sum + lot.*figure; });
  };
  const QuadrangulationReport report{.lifted_vertices = static_cast<int>(total(&Lot::lifted_vertices)),
                                     .distance = distance_to_input(quad_surface(separated.quads), target),
                                     .parted_vertices = separated.moved_vertices,
                                     .features = quads_of_all(lots).features};
  const SeamlessMap map = steps::own_map(separated.quads, report.features, input, target, whole.sources);
  PieceQuads result{steps::laid_quads(separated.quads, report, map, input.mesh, observer), total(&Lot::crease_length)};
  steps::compare_with_input(result, input.mesh, input.imported());
  result.plain_quads = static_cast<int>(total(&Lot::plain_quads));
  result.layout_quads = static_cast<int>(total(&Lot::layout_quads));
  result.lost_creases = result.crease_length > 0 ? total(&Lot::lost_crease_length) / result.crease_length : 0;
  if (std::ranges::all_of(lots, &Lot::is_mirrored)) result.mirror_planes = orbits.planes;
  result.is_symmetric =
      !result.mirror_planes.empty() && order.mirrors.asymmetry.is_of_facets && separated.moved_vertices == 0;
  return result;
}

}  // namespace subfield
