#include "subfield/geometry/jobs/quad_ladder.h"

#include <algorithm>
#include <cmath>

#include "subfield/geometry/cages/cage_faults.h"
#include "subfield/geometry/cages/cage_fit.h"
#include "subfield/geometry/jobs/attempts.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/finer_cells.h"
#include "subfield/geometry/quads/plain_quads.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/remeshing/main_lines.h"
#include "subfield/geometry/remeshing/mesh_of_count.h"

namespace subfield {
namespace {

/// The integers are found on a cage, whose size hardly grows with the count of quads. Subdivision then makes the map
/// smooth at their scale.
struct CagePlan {
  explicit CagePlan(const PieceOrder& order) {
    constexpr double faces_per_quad = 0.4;
    constexpr int least_faces = 3000;  // Of all pieces together.
    constexpr int most_faces = 20'000;
    constexpr double faces_per_edge_across = 8;  // Even a small piece needs room for its cones.
    // On a face with more, the quads would show where the map bends at its edges.
    constexpr int most_quads_per_face = 4;
    constexpr int most_levels = 3;
    faces =
        static_cast<int>(std::min<double>(most_faces, std::max({faces_per_quad * order.quads, order.share * least_faces,
                                                                faces_per_edge_across * std::sqrt(order.quads)})));
    while (levels < most_levels && most_quads_per_face * (faces << (2 * levels)) < order.quads) ++levels;
  }

  int faces = 0;
  int levels = 0;
};

/// For a mesh that differs only in its creases and corners.
Surface with_mesh(Surface surface, TriangleMesh mesh) {
  surface.mesh = std::move(mesh);
  return surface;
}

/// To pass a limit at all costs as much as to pass it by a tenth more.
double cost_of_passing(double limit, double value) { return value > limit ? 0.1 + excess_over(limit, value) : 0; }

/// A surface, ready for a cage and for quads to be laid on it.
struct Footing {
  Footing(const Surface& given, bool find_guides, double diagonal)
      : surface(given), target(given.mesh, find_guides, diagonal) {}

  Surface surface;
  InputSurface target;
};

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

/// What quads are judged by: as measured, or as they are expected of an attempt.
struct Marks {
  double quads = 0;
  double angle_deviation = 0;
  double distance = 0;
  double lost_creases = 0;
  int lifted_vertices = 0;
  bool are_plain = false;
};

Marks marks_of(const Rung& rung) {
  return {static_cast<double>(rung.faces.size()),
          rung.quality.angle_deviation,
          rung.distance,
          rung.lost_creases,
          rung.lifted_vertices,
          rung.plain_quads > 0};
}

class Ladder {
 public:
  Ladder(const Surface& piece, const PieceOrder& order, const Observer& observer)
      : piece_(piece),
        order_(order),
        quads_(order.quads),
        plan_(order),
        lined_(steps::creases(steps::without_slivers(piece), order.creases, steps::LineSearch::everywhere, observer),
               needs_guides(), order.diagonal),
        crease_length_(crease_length(lined_.surface.mesh)),
        cell_(std::sqrt(lined_.target.area() / order.quads)),
        attempts_(
            observer, [this](const Rung& rung) { return shortfall_of(rung); }, budget()) {}

  PieceQuads climb() {
    if (has_room_for_cones() || !order_.steering.is_empty()) attempt_fields();
    if (calls_for_plain_quads({.angle_deviation = 15, .lost_creases = 1, .are_plain = true}))
      attempts_.make([&](const Observer& own) { return compared(paired_faces(own), Lines::none, 1); });
    if (calls_for_plain_quads({.quads = 1.0 * piece_.mesh.halfedge_count(), .angle_deviation = 30, .are_plain = true}))
      attempts_.make([&](const Observer&) { return Rung{quads_of_own_faces(piece_, order_)}; });
    return attempts_.keep();
  }

 private:
  /// Whatever creases the user has chosen, the cage should keep to the sharp edges.
  bool needs_guides() const {
    const Creases* choice = std::get_if<Creases>(&order_.creases);
    return (choice == nullptr || *choice == Creases::none) && is_coarser_than_cage(piece_.mesh, plan_.faces);
  }

  /// About thirty times what an ordinary surface takes. Constraints of the user's give way last, after many failures.
  Steps budget() const {
    constexpr Steps least = 250'000;
    constexpr Steps per_face = 8000;
    constexpr Steps per_quad = 200;
    constexpr int steered_factor = 4;
    return (least + per_face * plan_.faces + per_quad * order_.quads) *
           (order_.steering.is_empty() ? 1 : steered_factor);
  }

  /// Few quads cannot be near.
  double distance_limit() const { return std::max(good_quads.distance, 0.5 * cell_ / order_.diagonal); }

  bool is_far(const Rung& quads) const { return quads.distance > distance_limit(); }

  /// To lose all creases is as bad as to pass a limit by a tenth.
  double cost_of_losing(double share_of_creases) const { return crease_length_ > 0 ? 0.2 * share_of_creases : 0; }

  /// How far the quads are from good; 0 if they are, hold all creases, and had to lift no vertex.
  double badness_of(const Marks& marks) const {
    constexpr double spare_quads = 8;  // No count is near to a speck's.
    constexpr double weight_of_lifts = 20;
    constexpr double cost_of_plainness = 1;  // For their irregular vertices.
    const double cost_of_looks =
        cost_of_passing(good_quads.angle_deviation, marks.angle_deviation) + (marks.are_plain ? cost_of_plainness : 0);
    const double weight_of_looks = std::min(1.0, 10 * order_.share);
    return cost_of_passing(good_quads.most_count * quads_ + spare_quads, marks.quads) +
           weight_of_looks * cost_of_looks + cost_of_passing(distance_limit(), marks.distance) +
           cost_of_losing(marks.lost_creases) + weight_of_lifts * order_.share * marks.lifted_vertices / order_.quads;
  }

  Attempts<Rung>::Shortfall shortfall_of(const Rung& rung) const {
    return {rung.certificate().holds() ? 0.0 : 1.0, badness_of(marks_of(rung))};
  }

  /// Whether an attempt that goes as hoped would be much better than the best so far.
  bool may_improve(const Marks& hoped = {}) const {
    constexpr double least_gain = 0.03;
    const std::optional<Rung>& best = attempts_.best();
    return !attempts_.is_decided() ||
           (!attempts_.was_refused() && best && badness_of(marks_of(*best)) > badness_of(hoped) + least_gain);
  }

  /// A field's certified quads give way to plain ones only for missing the shape, and never for their count.
  bool calls_for_plain_quads(const Marks& hoped) const {
    const std::optional<Rung>& best = attempts_.best();
    return may_improve(hoped) && (!attempts_.is_certified() || !best || best->plain_quads > 0 || is_far(*best));
  }

  /// `left_out` is the share of the creases that the quads were not asked to hold.
  Rung compared(PieceQuads quads, Lines lines, double left_out) const {
    steps::compare_with_input(quads, lined_.surface.mesh, piece_.imported(), order_.diagonal);
    quads.crease_length = crease_length_;
    quads.lost_creases = crease_length_ > 0 ? std::lerp(quads.lost_creases, 1.0, left_out) : 0;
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
    return -cones_per_loop * euler_characteristic(piece_.mesh) < std::max(few_cones, order_.quads / cells_per_cone);
  }

  void attempt_fields() {
    if (is_scan_to_decimate()) attempt(0.5, Lines::all, 0, [&](const Observer& own) { return on_decimation(own); });
    if (may_improve()) attempt_cages();
    if (attempts_.best()) attempt_finer_cage();
  }

  /// With all creases, with the main lines, and with none; but for those that the survey shows to be hopeless.
  void attempt_cages() {
    const Surface cage = cage_for(Lines::all, plan_.faces);
    const LineSurvey lines(cage.mesh, cell_, order_.quads);
    const auto with_all = [&](const Observer& own) { return on_cage(cage, Lines::all, order_.steering, own); };
    const auto with_main = [&](const Observer& own) {
      return on_cage(with_mesh(cage, lines.main.mesh), Lines::main, order_.steering, own);
    };
    const auto with_none = [&](const Observer& own) {
      return on_cage(cage_for(Lines::none, plan_.faces), Lines::none, order_.steering, own);
    };
    if (!lines.have_lettering) attempt(lines.matter ? 0.5 : 0.7, Lines::all, 0, with_all);
    if (lines.minor_share > 0) attempt(0.45, Lines::main, lines.minor_share, with_main);
    if (lines.matter) attempt(1, Lines::none, 1, with_none);
  }

  /// Quads that are not sound mostly are with a finer cage. Those that miss a thin part need to be smaller there too. A
  /// small piece may take more than its share for that.
  void attempt_finer_cage() {
    constexpr double share_of_limit = 0.75;  // What is nearly missed now may be next time.
    constexpr double spare_share = 0.02;     // Of the quads of all pieces.
    constexpr double most_growth = 2;
    const Rung& best = *attempts_.best();
    const Lines lines = best.lines;
    if (best.certificate().holds() && !is_far(best)) return;
    Steering steering = order_.steering;
    if (is_far(best) && !steering.size) {
      steering.size = [points = missed_points(best, lined_.target, share_of_limit * distance_limit() * order_.diagonal),
                       this](const Surface& cage, const Observer&) { return sizes_toward(points, cage.mesh, cell_); };
    }
    quads_ = static_cast<int>(order_.quads * std::min(most_growth, 1 + spare_share / order_.share));
    attempt(1, lines, lines == Lines::all ? 0 : best.lost_creases,
            [&](const Observer& own) { return on_cage(cage_for(lines, 3 * plan_.faces / 2), lines, steering, own); });
  }

  const Footing& footing_for(Lines lines) {
    if (lines != Lines::none || !lined_.target.mesh().has_features()) return lined_;
    return smooth_ ? *smooth_
                   : smooth_.emplace(with_mesh(lined_.surface, with_features(lined_.surface.mesh, {})), false,
                                     order_.diagonal);
  }

  Surface cage_for(Lines lines, int faces) {
    const Footing& footing = footing_for(lines);
    const DrapedMesh draped = mesh_of_count(footing.target, faces);
    const TriangleMesh cage = plan_.levels > 0 ? unfolded(fit_vertices(draped)).cage : draped.to_mesh();
    return steps::remeshed(footing.surface, footing.target, lines == Lines::main ? main_lines(cage, cell_).mesh : cage,
                           order_.sources);
  }

  /// `refine` takes the integer-grid map from the coarse surface to one that is fine enough for the quads.
  template <class Refine>
  PieceQuads of_field(const Surface& coarse, Lines lines, const Steering& steering, const Refine& refine,
                      const Observer& observer) {
    const RosyOptions design = aligned_to({.preset = Alignment::Preset::quads});
    const SurfaceField rosy =
        steps::nrosy(coarse, design, quads_, steering, steps::Hard::agreeing, observer.during(0.3, 0.4));
    return past_the_input([&] {
      const SurfaceField curl_free = steps::curl_reduction(rosy, {.in_haste = true}, observer.during(0.4, 0.5));
      const SurfaceField grid = steps::quantization(curl_free, quads_, observer.during(0.5, 0.7));
      const SeamlessMap map = steps::parameterization(refine(grid), steps::MapUse::step, observer);
      return PieceQuads{steps::draped_quads(map, footing_for(lines).target, {}, observer.during(0.8, 1)), 0,
                        1 - share_on_grid(grid)};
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
    return of_field(coarse, Lines::all, order_.steering, prolonged, observer);
  }

  PieceQuads paired_faces(const Observer& observer) {
    const Footing& footing = footing_for(Lines::none);
    QuadrangulationReport report;
    const QuadMesh quads = quads_of_paired_faces(footing.target, order_.quads, report);
    return {as_plain(quads, report, footing, order_.sources, observer)};
  }

  const Surface& piece_;
  const PieceOrder& order_;
  /// Those that the next attempt aims at.
  int quads_;
  CagePlan plan_;
  /// The piece without its slivers: with its creases, and once that is needed without them.
  Footing lined_;
  std::optional<Footing> smooth_;
  double crease_length_;
  /// The length of a mean edge of the quads.
  double cell_;
  Attempts<Rung> attempts_;
};

}  // namespace

PieceQuads quads_of_piece(const Surface& piece, const PieceOrder& order, const Observer& observer) {
  return Ladder(piece, order, observer).climb();
}

PieceQuads quads_of_own_faces(const Surface& piece, const PieceOrder& order) {
  QuadrangulationReport report;
  const QuadMesh quads = quads_of_faces(piece.mesh, report);
  return {as_plain(quads, report, {piece, false, order.diagonal}, order.sources, {})};
}

}  // namespace subfield
