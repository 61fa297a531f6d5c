#include "subfield/geometry/unwrapping/field_choice.h"

#include <algorithm>
#include <map>

#include "subfield/geometry/cones/cone_placement.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/fields/held_lines.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/parameterization/quality.h"
#include "subfield/geometry/quantization/cell_count.h"
#include "subfield/geometry/quantization/quantize.h"
#include "subfield/geometry/rosy/crowded_faces.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/unwrapping/coarse_constraints.h"

namespace subfield {
namespace {

// These are mean distortions.
/// No search is worth its time for a map that is better,
constexpr double good_distortion = 1.15;
/// nor a long search for one that is better than this.
constexpr double fair_distortion = 1.22;
/// From here on, a map is of little use.
constexpr double poor_distortion = 1.3;

constexpr double useless = std::numeric_limits<double>::infinity();

/// For a design that is only tried: if it needs the costlier remedies, it will not be the best.
constexpr CurlRemovalOptions brief_trial{.iterations = 60, .most_failures = 2};

/// The mean distortion, and more if the worst face is beyond what relaxing it would mend.
double badness(const Candidate& candidate, double curable = 8) {
  constexpr double per_doubling = 0.15;
  if (!candidate.report.valid) return useless;
  return candidate.distortion + per_doubling * std::max(0.0, std::log2(candidate.worst_distortion / curable));
}

/// The badness of its integer-grid map; or `useless` if it has none of about this many cells.
double badness_on_grid(const Candidate& candidate, int cells) {
  if (!candidate.report.valid) return useless;
  try {
    QuantizationReport report;
    const QuantizedField grid =
        quantize(candidate.mesh, candidate.field, {.cells = cells, .keep_faces = true}, &report);
    if (!is_near_count(report.cells, cells)) return useless;
    constexpr double usual_on_grid = 20;  // A cone that moves to its integer point strains the faces beside it.
    return badness(measured(grid.mesh, grid.field), usual_on_grid);
  } catch (const SolverError&) {
    return useless;
  }
}

/// Whether there are any `aligned` halfedges, and each group of them is long beside a cell. The pinholes of a scan are
/// not, nor its stray sharp edges; on the grid, each would need a whole cell.
bool are_worth_following(const TriangleMesh& mesh, const std::vector<bool>& aligned, std::optional<int> cells) {
  constexpr int usual_cells = 10'000;
  constexpr double least_cell_edges = 4;
  const double cell_edge = std::sqrt(total_area(mesh) / cells.value_or(usual_cells));
  const std::vector<int> edges =
      parallel_filter(mesh.halfedge_count(), [&](int h) { return aligned[h] && mesh.owns_edge(h); });
  DisjointSets groups(mesh.vertex_count());
  for (const int h : edges) groups.unite(mesh.tail(h), mesh.head(h));
  std::map<int, double> lengths;
  for (const int h : edges) lengths[groups.find(mesh.tail(h))] += mesh.edge(h).norm();
  const auto is_long = [&](const auto& group) { return group.second >= least_cell_edges * cell_edge; };
  return !lengths.empty() && std::all_of(lengths.begin(), lengths.end(), is_long);
}

/// The mesh with only those of its creases that the locks hold, and the corners on those and on its boundary.
TriangleMesh with_held_features(const TriangleMesh& mesh, std::span<const Lock> locks) {
  const std::vector<bool> held = held_edges(mesh, locks);
  Features features;
  std::vector<bool> on_line(mesh.vertex_count(), false);
  for (int h = 0; h < std::ssize(held); ++h) {
    if (!held[h] || !mesh.is_crease(h)) continue;
    features.creases.push_back({mesh.tail(h), mesh.head(h)});
    on_line[mesh.tail(h)] = true;
  }
  std::copy_if(mesh.corners().begin(), mesh.corners().end(), std::back_inserter(features.corners),
               [&](int v) { return on_line[v] || mesh.on_boundary(v); });
  return with_features(mesh, features);
}

/// They pull on each face as much as it is steep.
void add_level_constraints(const TriangleMesh& mesh, const Vec3& up, std::vector<Constraint>& constraints) {
  constexpr double least_slope = 0.1;
  constexpr double reach = 0.02;  // Over which the field may turn away from them, in roots of the whole area.
  const double unit_area = reach * reach * total_area(mesh);
  for (int f = 0; f < mesh.face_count(); ++f) {
    const Vec3 level_line = up.cross(mesh.normal(f));
    if (level_line.norm() > least_slope)
      constraints.push_back({f, level_line, std::pow(level_line.norm(), 4) * mesh.area(f) / unit_area});
  }
}

class FieldChoice {
 public:
  FieldChoice(const TriangleMesh& original, const Decimation& decimation, const FieldWishes& options)
      : options_(options), lined_(decimation.mesh), plain_(with_features(lined_, {})) {
    design_ = {.n = options.n,
               .align_curvature = options.align && options.align->curvature,
               .feature_angle = no_feature_angle,  // The facets of a decimation are no features.
               .constraints = coarse_constraints(original, decimation, options.constraints, options.n),
               .smoothing = options.cells ? smoothing_for_cells(lined_, *options.cells) : 0};
    if (options.up) add_level_constraints(lined_, *options.up, design_.constraints);
  }

  Candidate run() const {
    if (options_.align && (options_.align->boundary || options_.align->creases)) return as_asked(*options_.align);
    const DirectionalField smoothest = smoothest_rosy(plain_, design_);
    Candidate free = make_candidate(plain_, smoothest, {});
    const double plain_distortion = free.report.valid ? free.distortion : distortion_cap;
    finish(free);
    if (!design_.align_curvature && design_.constraints.empty()) {
      lower_strain(free, smoothest, std::max(plain_distortion, good_distortion));
      turn_toward_lines(free, lined_);
    }
    const std::optional<Candidate> aligned = options_.align ? std::nullopt : along_lines();
    return aligned && is_worth_its_price(*aligned, free, plain_distortion) ? *aligned : free;
  }

 private:
  /// Polishing would forget what only pulled on the design.
  void finish(Candidate& candidate) const {
    const auto is_weighted = [](const Constraint& constraint) { return constraint.weight.has_value(); };
    if (options_.up) return level(candidate, *options_.up);
    if (!design_.align_curvature && std::ranges::none_of(design_.constraints, is_weighted)) polish(candidate);
  }

  Candidate as_asked(const Alignment& alignment) const {
    const RosyOptions design = aligned_to(alignment, design_);
    const TriangleMesh mesh = alignment.creases ? lined_ : with_held_features(lined_, {});
    DirectionalField field = smoothest_rosy(mesh, design);
    const int crowded = release_crowded_edges(mesh, field);
    Candidate candidate = make_candidate(mesh, field, {.distortion_goal = fair_distortion});
    candidate.report.released_locks += crowded;
    finish(candidate);
    return candidate;
  }

  /// The field that follows the creases and the clean boundaries, if there are any and it readily has a valid map.
  std::optional<Candidate> along_lines() const {
    RosyOptions design = design_;
    design.align_automatically = true;
    const std::vector<bool> edges = aligned_edges(lined_, design);
    if (!are_worth_following(lined_, edges, options_.cells)) return std::nullopt;
    DirectionalField field = smoothest_rosy(lined_, design);
    release_crowded_edges(lined_, field);
    const TriangleMesh mesh = with_held_features(lined_, field.locks);
    Candidate candidate = make_candidate(mesh, field, brief_trial);
    if (!candidate.report.valid || candidate.report.released_locks > 0) return std::nullopt;
    // A few more cones often take up the shear between held lines. Only for tiles is that worth the time.
    constexpr double curable = 1.6;
    if (options_.cells && candidate.distortion > poor_distortion && candidate.distortion < curable)
      candidate = make_candidate(mesh, field, {.distortion_goal = fair_distortion});
    finish(candidate);
    return candidate;
  }

  /// Tiles that run along a part's edges are worth some distortion. Any other map is to be nearly as good as the free
  /// one, and no worse than that of the smoothest field, which has the `plain_distortion`. Level rows are
  /// worth more.
  bool is_worth_its_price(const Candidate& aligned, const Candidate& free, double plain_distortion) const {
    constexpr double rounding = 1e-6;
    constexpr double unnoticed = 0.015;
    constexpr double price_of_tilt = 0.1 / one_degree;
    const double credit =
        options_.up ? price_of_tilt * (tilt_of(free, *options_.up) - tilt_of(aligned, *options_.up)) : 0;
    if (!options_.cells)
      return badness(aligned) - credit <= std::min(plain_distortion + rounding, badness(free) + unnoticed);
    if (aligned.distortion - credit > std::max(poor_distortion, free.distortion)) return false;
    const double on_grid = badness_on_grid(aligned, *options_.cells) - credit;
    return on_grid < poor_distortion || on_grid < badness_on_grid(free, *options_.cells);
  }

  /// Replaces `best` if cones elsewhere suit the faces better, and give at most this mean distortion.
  void lower_strain(Candidate& best, const DirectionalField& smoothest, double most_distortion) const {
    constexpr int few_faces = 4000;      // On more, the search takes about a second.
    constexpr double least_gain = 0.02;  // For less, the smoothest field is the better choice.
    const bool is_fair = best.report.valid && best.distortion <= fair_distortion;
    if (badness(best) <= good_distortion || (is_fair && plain_.face_count() > few_faces)) return;
    double to_beat = badness(best) - least_gain;
    for (const DirectionalField& field : fields_of_least_strain(plain_, smoothest, options_.cells)) {
      Candidate candidate = make_candidate(plain_, field, brief_trial);
      polish(candidate);
      if (badness(candidate) >= to_beat || candidate.distortion > most_distortion) continue;
      to_beat = badness(candidate);
      best = std::move(candidate);
    }
  }

  const FieldWishes& options_;
  /// The decimation's mesh, with its creases and corners and without them.
  TriangleMesh lined_;
  TriangleMesh plain_;
  /// What all designs have in common.
  RosyOptions design_;
};

}  // namespace

Candidate choose_field(const TriangleMesh& original, const Decimation& decimation, const FieldWishes& options) {
  return FieldChoice(original, decimation, options).run();
}

}  // namespace subfield
