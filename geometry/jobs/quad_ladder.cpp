#include "subfield/geometry/jobs/quad_ladder.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/cages/cage_faults.h"
#include "subfield/geometry/cages/cage_fit.h"
#include "subfield/geometry/cages/fidelity.h"
#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/adapted_sizes.h"
#include "subfield/geometry/quads/finer_cells.h"
#include "subfield/geometry/quads/plain_quads.h"
#include "subfield/geometry/quads/stroke_lines.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/remeshing/main_lines.h"
#include "subfield/geometry/remeshing/mesh_of_count.h"
#include "subfield/geometry/symmetry/halving.h"

namespace subfield {
namespace {

QuadResult as_plain(const QuadMesh& quads, const QuadrangulationReport& report, const Footing& footing,
                    steps::Sources sources, const Observer& observer) {
  const SeamlessMap map = steps::own_map(quads, report.features, footing.surface, footing.target, sources);
  QuadResult result = steps::laid_quads(quads, report, map, footing.surface.mesh, observer);
  result.plain_quads = static_cast<int>(quads.faces.size());
  return result;
}

/// Of the length of its creases; 1 if it has none.
double share_on_grid(const SurfaceField& grid) {
  double held = 0;
  for (const int h : grid.grid_lines.value_or(std::vector<int>()))
    held += grid.mesh.is_crease(h) ? grid.mesh.edge(h).norm() : 0;
  constexpr double rounding = 1e-9;
  const double all = crease_length(grid.mesh);
  return held < (1 - rounding) * all ? held / all : 1;
}

/// What the creases of a cage are like, beside so many cells of this size.
struct LineSurvey {
  LineSurvey(const TriangleMesh& cage, double cell, int cells) : main(main_lines(cage, cell)) {
    constexpr double negligible = 0.005;  // In edges of the quads, per quad.
    constexpr double much = 0.25;
    constexpr int many_corners = 100;
    constexpr int cells_per_corner = 16;
    const auto edges_per_quad = [&](double length) { return length / cell / cells; };
    const double length = crease_length(cage);
    const int corners = static_cast<int>(cage.corners().size());
    matter = edges_per_quad(length) > negligible;
    minor_share = matter ? 1 - crease_length(main.mesh) / length : 0;
    have_lettering = minor_share > much && edges_per_quad(main.crowded_length) > negligible &&
                     corners > std::max(many_corners, cells / cells_per_corner);
  }

  MainLines main;
  /// Of their length, what the main lines leave out.
  double minor_share = 0;
  bool matter = false;
  /// Short lines that crowd each other, with very many corners, leave a grid no room, though the main lines may be
  /// held.
  bool have_lettering = false;
};

/// The creases that an attempt is to hold.
enum class Lines { all, main, none };

struct Rung : PieceQuads {
  Lines lines = Lines::all;
};

class Ladder {
 public:
  Ladder(const LinedPiece& piece, const PieceOrder& order, const Observer& observer)
      : piece_(piece),
        lined_(piece.footing),
        order_(order),
        quads_(order.quads),
        plan_(lined_.surface.mesh, order),
        judge_(piece, order),
        rings_(adapts() ? HoleRings(lined_.target, order.quads, order.has_group_borders ? 16 : 12) : HoleRings()),
        attempts_(
            observer, [this](const Rung& rung) { return judge_.shortfall_of(rung); }, plan_.budget) {}

  PieceQuads climb() {
    if (!order_.has_no_field && (has_room_for_cones() || !order_.steering.is_empty())) attempt_fields();
    if (!attempts_.best()) attempt_to_hold_borders();
    if (calls_for_plain_quads({.angle_deviation = 15, .lost_creases = 1, .are_plain = true}))
      attempt_paired_faces(Lines::none);
    if (calls_for_plain_quads(
            {.quads = 1.0 * piece_.given.mesh.halfedge_count(), .angle_deviation = 30, .are_plain = true}))
      attempts_.make([&](const Observer&) { return Rung{quads_of_own_faces(piece_.given, order_)}; });
    return attempts_.keep();
  }

 private:
  bool adapts() const { return order_.adapt > 0 && !order_.steering.size; }

  /// The user's, with sizes that follow the shape, and that shrink toward any points that were `missed`.
  Steering steering_toward(std::vector<Vec3> missed = {}) const {
    Steering steering = order_.steering;
    if (!piece_.strokes.empty()) {
      steering.constraints = [this, given = steering.constraints](const Surface& cage, const Observer& observer) {
        return with_pulls_along(cage.mesh, piece_.strokes, judge_.cell(),
                                given ? given(cage, observer) : std::vector<Constraint>());
      };
    }
    if (steering.size || (!adapts() && missed.empty())) return steering;
    steering.size = [this, missed = std::move(missed)](const Surface& cage, const Observer&) {
      std::vector<double> sizes = sizes_toward(missed, cage.mesh, judge_.cell());
      if (adapts()) {
        std::ranges::transform(sizes, adapted_sizes(cage.mesh, order_.quads, order_.adapt, rings_), sizes.begin(),
                               std::ranges::min);
      }
      return sizes;
    };
    return steering;
  }

  /// No rung has more symmetry than another, and none is tried for a layout's sake.
  bool may_improve(Marks hoped = {}) const {
    hoped.lack_symmetry = hoped.lack_layout = true;
    return judge_.may_improve(attempts_, hoped);
  }

  /// A field's certified quads give way to plain ones only for missing the shape, and never for their count.
  bool calls_for_plain_quads(const Marks& hoped) const {
    const std::optional<Rung>& best = attempts_.best();
    return may_improve(hoped) && (!attempts_.is_certified() || !best || best->plain_quads > 0 || judge_.is_far(*best));
  }

  /// `left_out` is the share of the creases that the quads were not asked to hold.
  Rung compared(PieceQuads quads, Lines lines, double left_out) const {
    steps::compare_with_input(quads, lined_.surface.mesh, piece_.given.imported(), order_.diagonal);
    quads.crease_length = judge_.crease_length();
    quads.lost_creases = judge_.crease_length() > 0 ? std::lerp(quads.lost_creases, 1.0, left_out) : 0;
    return {std::move(quads), lines};
  }

  template <class Work>
  void attempt(double share_of_budget, Lines lines, double left_out, const Work& work) {
    if (may_improve({.lost_creases = left_out}))
      attempts_.make_within(share_of_budget, [&](const Observer& own) { return compared(work(own), lines, left_out); });
  }

  /// Each hole takes four cones, and each handle eight. With only a few cells for each, the search for a grid cannot
  /// end within its budget, unless they are few.
  bool has_room_for_cones() const {
    constexpr int cones_per_loop = 4;
    const int few_cones = static_cast<int>(600 * std::sqrt(order_.share));  // The search is quadratic in them.
    constexpr int cells_per_cone = 6;
    return -cones_per_loop * euler_characteristic(piece_.given.mesh) <
           std::max(few_cones, order_.quads / cells_per_cone);
  }

  void attempt_fields() {
    if (is_scan_to_decimate()) attempt(0.5, Lines::all, 0, [&](const Observer& own) { return on_decimation(own); });
    if (may_improve()) attempt_cages();
    if (attempts_.best()) attempt_finer_cage();
  }

  /// With all creases, with the main lines, and with none; but for those that the survey shows to be hopeless.
  void attempt_cages() {
    const Surface cage = cage_for(Lines::all, plan_.faces);
    const LineSurvey lines(cage.mesh, judge_.cell(), order_.quads);
    const auto with_all = [&](const Observer& own) { return on_cage(cage, Lines::all, steering_toward(), own); };
    const auto with_main = [&](const Observer& own) {
      return on_cage(with_lines_of(cage, lines.main.mesh), Lines::main, steering_toward(), own);
    };
    const auto with_none = [&](const Observer& own) {
      return on_cage(cage_for(Lines::none, plan_.faces), Lines::none, steering_toward(), own);
    };
    if (!lines.have_lettering || order_.has_group_borders) attempt(lines.matter ? 0.5 : 0.7, Lines::all, 0, with_all);
    attempt_to_hold_borders();
    if (lines.minor_share > 0) attempt(0.45, Lines::main, lines.minor_share, with_main);
    if (lines.matter) attempt(1, Lines::none, 1, with_none);
  }

  /// Only groups are worth the irregular vertices of plain quads.
  void attempt_to_hold_borders() {
    if (order_.has_group_borders && may_improve({.are_plain = true})) attempt_paired_faces(Lines::all);
  }

  /// Quads that are not sound mostly are with a finer cage. Those that miss a thin part need to be smaller there too. A
  /// small piece may take more than its share for that.
  void attempt_finer_cage() {
    constexpr double share_of_limit = 0.75;  // What is nearly missed now may be next time.
    constexpr double spare_share = 0.02;     // Of the quads of all pieces.
    constexpr double most_growth = 2;
    const Rung& best = *attempts_.best();
    const Lines lines = best.lines;
    if (best.certificate().holds() && !judge_.is_far(best)) return;
    const double near_miss = share_of_limit * judge_.distance_limit() * order_.diagonal;
    const Steering steering =
        steering_toward(judge_.is_far(best) ? missed_points(best, lined_.target, near_miss) : std::vector<Vec3>());
    quads_ = static_cast<int>(order_.quads * std::min(most_growth, 1 + spare_share / order_.share));
    judge_.allow_count(quads_);
    attempt(1, lines, lines == Lines::all ? 0 : best.lost_creases,
            [&](const Observer& own) { return on_cage(cage_for(lines, 3 * plan_.faces / 2), lines, steering, own); });
  }

  /// For a mesh that differs only in its creases and corners. The ends of a cut or a junction stay corners in any case.
  Surface with_lines_of(Surface surface, const TriangleMesh& mesh) const {
    std::vector<int> ends;
    std::ranges::copy_if(surface.mesh.corners(), std::back_inserter(ends),
                         [&](int v) { return order_.has_junctions && mesh.on_boundary(v); });
    surface.mesh = with_corners_at_cuts({with_corners(mesh, ends), mesh.positions()}, order_.mirrors.planes);
    return surface;
  }

  const Footing& footing_for(Lines lines) {
    if (lines != Lines::none || !lined_.target.mesh().has_features()) return lined_;
    return smooth_ ? *smooth_
                   : smooth_.emplace(with_lines_of(lined_.surface, with_features(lined_.surface.mesh, {})), false,
                                     order_.diagonal);
  }

  Surface cage_for(Lines lines, int faces) {
    const Footing& footing = footing_for(lines);
    DrapedMesh draped = mesh_of_count(footing.target, faces);
    rings_.make_room(draped);
    const TriangleMesh cage = plan_.levels > 0 ? unfolded(fit_vertices(draped)).cage : draped.to_mesh();
    const Surface surface = steps::remeshed(footing.surface, footing.target, cage, order_.sources);
    return with_lines_of(surface, lines == Lines::main ? main_lines(cage, judge_.cell()).mesh : cage);
  }

  /// `refine` takes the integer-grid map from the coarse surface to one that is fine enough for the quads.
  template <class Refine>
  PieceQuads of_grid(const SurfaceField& curl_free, const QuantizationOptions& options, Lines lines,
                     const Refine& refine, const Observer& observer) {
    QuantizationReport report;
    const SurfaceField grid = steps::integer_grid(curl_free, options, observer.during(0.5, 0.7), report);
    const SeamlessMap map = steps::parameterization(refine(grid), steps::MapUse::step, observer);
    PieceQuads quads{steps::draped_quads(map, footing_for(lines).target, order_.draping, observer.during(0.8, 1)), 0,
                     1 - share_on_grid(grid)};
    quads.layout_quads = report.has_layout ? static_cast<int>(quads.faces.size()) : 0;
    return quads;
  }

  /// Whether the layout or the rings may be why the quads are not good. On a small piece they seldom are.
  bool calls_for_free_grid(const Attempts<PieceQuads>& grids) const {
    constexpr double least_share = 0.05;
    const std::optional<PieceQuads>& best = grids.best();
    if (!best || (best->layout_quads == 0 && rings_.is_empty())) return false;
    return (order_.share >= least_share || !grids.is_certified()) &&
           judge_.may_improve(grids, {.lost_creases = best->lost_creases, .lack_layout = true, .lack_symmetry = true});
  }

  /// With a layout, and with a free grid too if that costs too much in shape.
  template <class Refine>
  PieceQuads of_field(const Surface& coarse, Lines lines, const Steering& steering, const Refine& refine,
                      const Observer& observer) {
    // A coarse cell is about four wide, and the field should have no detail that it cannot hold.
    const int smoothed_cells = order_.layout == Layout::on ? std::max(1, quads_ * 5 / 9) : quads_;
    const RosyOptions design = aligned_to({.preset = Alignment::Preset::quads}, {.copies = order_.mirrors.sides()});
    const SurfaceField rosy =
        steps::nrosy(coarse, design, smoothed_cells, steering, steps::Hard::agreeing, observer.during(0.3, 0.4));
    return past_the_input([&] {
      const SurfaceField curl_free = steps::curl_reduction(rosy, {.in_haste = true}, observer.during(0.4, 0.5));
      const QuantizationOptions orderly{
          .cells = quads_, .layout = order_.layout, .least_steps = rings_.least_steps(curl_free.mesh)};
      Attempts<PieceQuads> grids(
          observer, [&](const PieceQuads& quads) { return judge_.shortfall_of(quads); }, plan_.budget / 4);
      grids.make([&](const Observer& own) { return of_grid(curl_free, orderly, lines, refine, own); });
      if (calls_for_free_grid(grids))
        grids.make_within(1, [&](const Observer& own) { return of_grid(curl_free, {quads_}, lines, refine, own); });
      return grids.keep();
    });
  }

  PieceQuads on_cage(const Surface& cage, Lines lines, const Steering& steering, const Observer& observer) {
    const auto subdivided = [&](const SurfaceField& grid) {
      return steps::subdivision(grid, Scheme::loop, {.levels = plan_.levels});
    };
    return of_field(cage, lines, steering, subdivided, observer);
  }

  /// A cage serves better on a surface with sharp lines, between which a field may need more vertices, and for so many
  /// quads that they would show the scan's own faces.
  bool is_scan_to_decimate() const {
    const TriangleMesh& mesh = lined_.surface.mesh;
    return is_at_least(Density::huge, mesh) && plan_.levels == 0 && !mesh.has_features() &&
           boundary_loop_count(mesh) == 0;
  }

  /// The map is found on a decimation, and prolonged to a finer one. The quads are as good, and no cage has to be
  /// measured against the scan.
  PieceQuads on_decimation(const Observer& observer) {
    constexpr int map_faces_per_quad = 4;
    constexpr int least_coarse_faces = 8000;
    const int coarse_faces = std::max(least_coarse_faces, plan_.faces);
    const int map_faces = std::max(coarse_faces, map_faces_per_quad * order_.quads);
    const Surface light = steps::decimation(lined_.surface, map_faces, order_.sources, observer.during(0, 0.25));
    const steps::Decimated coarse = steps::decimation(light, coarse_faces, order_.sources, observer.during(0.25, 0.3));
    const auto prolonged = [&](const SurfaceField& grid) {
      return steps::prolongation(grid, coarse, {}, observer.during(0.7, 0.8));
    };
    return of_field(coarse, Lines::all, steering_toward(), prolonged, observer);
  }

  /// Its edits are local, so it holds any lines.
  void attempt_paired_faces(Lines lines) {
    attempts_.make([&](const Observer& own) {
      const Footing& footing = footing_for(lines);
      QuadrangulationReport report;
      const QuadMesh quads = quads_of_paired_faces(footing.target, order_.quads, report);
      return compared({as_plain(quads, report, footing, order_.sources, own)}, lines, lines == Lines::all ? 0 : 1);
    });
  }

  const LinedPiece& piece_;
  const Footing& lined_;
  const PieceOrder& order_;
  /// Those that the next attempt aims at.
  int quads_;
  CagePlan plan_;
  QuadJudge judge_;
  HoleRings rings_;
  /// The piece without its creases, once that is needed.
  std::optional<Footing> smooth_;
  Attempts<Rung> attempts_;
};

}  // namespace

PieceQuads climb_ladder(const LinedPiece& piece, const PieceOrder& order, const Observer& observer) {
  return Ladder(piece, order, observer).climb();
}

PieceQuads quads_of_own_faces(const Surface& piece, const PieceOrder& order) {
  QuadrangulationReport report;
  const QuadMesh quads = quads_of_faces(piece.mesh, report);
  return {as_plain(quads, report, {piece, false, order.diagonal}, order.sources, {})};
}

}  // namespace subfield
