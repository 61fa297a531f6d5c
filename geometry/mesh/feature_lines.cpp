#include <algorithm>
#include <unordered_map>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/mesh/edge_sides.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/sharp_lines.h"
#include "subfield/geometry/runtime/parallel.h"

// Feature lines are found in three steps. Single edges are candidates by their bend and by what lies beside them. The
// lines that they form are kept if they are convincing, or belong to a network of convincing lines. Last come corners.
namespace subfield {
namespace {

/// An edge or a line that bends by more is sharp, unless something speaks against it.
constexpr double sharp_bend = 40 * one_degree;
/// One that bends by less is not worth a crease: a cage rounds it within its tolerance.
constexpr double shallow_bend = 20 * one_degree;
/// The rounding of a file's numbers may bend a flat side by this much.
constexpr double rounded_flat = 0.2 * one_degree;
/// A circle is drawn with eight segments or more. A hexagon is meant as one.
constexpr double coarsest_facet = 50 * one_degree;
/// The facets of a round shape are about equally wide. A chamfer is much narrower than the faces beside it.
constexpr double facet_width_ratio = 1.5;

/// Noise does not line up over this many edges, nor over this share of the diagonal, which is a few edges of a cage.
constexpr int fewest_edges = 6;
constexpr double long_line = 0.05;
/// A line convinces if this much of it is exact, or if it is long and this much of it is clean.
constexpr double exact_share = 0.5;
constexpr double clean_share = 0.7;
/// A network is kept if this much of it convinces.
constexpr double convincing_share = 0.4;

/// Whether a neighbouring bend is like `bend`, as on a round shape. Where an arc meets its tangent, it is half.
bool continues_arc(double bend, double neighbour) {
  constexpr double least_share = 0.4;
  constexpr double most_share = 2.5;
  const double share = neighbour / bend;
  return share > least_share && share < most_share && std::abs(neighbour) < coarsest_facet;
}

bool are_alike(double width, double other) {
  return std::max(width, other) < facet_width_ratio * std::min(width, other);
}

bool is_flat_edge(const TriangleMesh& mesh, int h) {
  constexpr double flat_bend = 0.02 * one_degree;  // Single precision leaves less.
  return mesh.twin(h) >= 0 &&
         angle_between(mesh.area_vector(face_of(h)), mesh.area_vector(face_of(mesh.twin(h)))) < flat_bend;
}

/// From the least evidence for a crease to the most.
enum class Evidence : std::uint8_t {
  none,
  /// It is sharp, but so is much around it.
  rough,
  /// The surface is smooth on both sides.
  clean,
  /// It is also flat on one side, to rounding, as only a constructed surface is.
  exact
};

class FeatureFinder {
 public:
  FeatureFinder(const TriangleMesh& mesh, double narrowest_side)
      : mesh_(mesh),
        narrowest_side_(narrowest_side),
        dihedrals_(dihedral_angles(mesh)),
        area_(total_area(mesh)),
        diagonal_(bounding_box(mesh.positions()).diagonal().norm()),
        evidence_(mesh.halfedge_count(), Evidence::none) {
    parallel_for(mesh.halfedge_count(), [&](int h) {
      constexpr int ahead = 96;
      if (const int coming = h + ahead; coming < mesh.halfedge_count() && std::abs(dihedrals_[coming]) > shallow_bend) {
        __builtin_prefetch(&mesh.corner(coming));
        __builtin_prefetch(&mesh.corner(next(coming)));
        __builtin_prefetch(&mesh.corner(prev(coming)));
      }
      if (mesh.twin(h) > h) evidence_[h] = evidence_[mesh.twin(h)] = evidence_of(h);
    });
    candidates_ = parallel_filter(mesh.halfedge_count(), [&](int h) { return is_candidate(h) && mesh.owns_edge(h); });
  }

  TriangleMesh run() {
    constexpr int most_prunings = 8;  // Each takes one line off every loose end.
    drop_hopeless_networks();
    drop_unconvincing_networks();
    for (int pruning = 0; pruning < most_prunings && has_candidates(); ++pruning) {
      if (!drop_loose_ends()) break;
    }
    for (const int h : candidates_) {
      if (is_long_fold(h)) evidence_[h] = evidence_[mesh_.twin(h)] = Evidence::rough;
    }
    const TriangleMesh creased = with_candidates();
    const std::vector<int> corners = parallel_filter(mesh_.vertex_count(), [&](int v) {
      return creased.kind(v) == VertexKind::crease ? is_corner_of_line(creased, v) : is_apex(v);
    });
    return {with_corners(creased, corners), mesh_.positions()};
  }

 private:
  /// Such a face is a flat side all by itself.
  bool is_large(int f) const {
    constexpr double least_share = 0.02;  // Of the whole area.
    return mesh_.area(f) > least_share * area_;
  }

  /// The surface turns back there, as at the edge of a fin. Noise does too, but not along one long edge.
  bool is_long_fold(int h) const {
    constexpr double least_bend = 150 * one_degree;
    constexpr double least_length = 0.04;  // Of the diagonal.
    return std::abs(dihedrals_[h]) > least_bend && mesh_.edge(h).norm() > least_length * diagonal_;
  }

  bool is_flat(int h, const EdgeSide& side) const {
    return std::abs(side.first_dihedral) < rounded_flat || is_large(face_of(h));
  }

  bool are_sides(double bend, double width, double other_width) const {
    constexpr double least_bend = 32 * one_degree;  // Twelve segments are meant as a circle in any case.
    return std::abs(bend) > least_bend && std::min(width, other_width) > narrowest_side_;
  }

  bool may_be_clean(int h) const { return may_be_calm(mesh_, dihedrals_, h, rounded_flat) || is_large(face_of(h)); }

  Evidence evidence_of(int h) const {
    const double bend = dihedrals_[h];
    if (std::abs(bend) <= shallow_bend) return Evidence::none;
    const bool is_sharp = std::abs(bend) > sharp_bend;
    if (!is_sharp && !(may_be_clean(h) && may_be_clean(mesh_.twin(h)))) return Evidence::none;  // As most noise is.
    const EdgeSide left = side_of(mesh_, dihedrals_, h);
    const EdgeSide right = side_of(mesh_, dihedrals_, mesh_.twin(h));
    const int arcs = int{continues_arc(bend, left.next_bend)} + int{continues_arc(bend, right.next_bend)};
    const bool is_facet = std::abs(bend) < coarsest_facet && arcs == 2 && are_alike(left.width, right.width);
    const bool left_flat = is_flat(h, left);
    const bool right_flat = is_flat(mesh_.twin(h), right);
    const bool is_regular = std::abs(left.next_bend - bend) + std::abs(right.next_bend - bend) < rounded_flat;
    if (((left_flat && right_flat) || is_regular) && are_sides(bend, left.width, right.width)) return Evidence::exact;
    if (is_facet || (!is_sharp && arcs > 0)) return Evidence::none;

    const bool clean = (left_flat || left.is_smooth) && (right_flat || right.is_smooth);
    if (clean) return left_flat || right_flat ? Evidence::exact : Evidence::clean;
    return is_sharp ? Evidence::rough : Evidence::none;
  }

  bool is_candidate(int h) const { return evidence_[h] != Evidence::none; }
  bool has_candidates() const {
    return std::ranges::any_of(candidates_, [&](int h) { return is_candidate(h); });
  }

  TriangleMesh with_candidates() const {
    Buffer<std::uint8_t> flags(has_candidates() ? mesh_.halfedge_count() : 0, 0);
    for (const int h : candidates_) {
      if (is_candidate(h)) flags[h] = flags[mesh_.twin(h)] = 1;
    }
    return {mesh_.with_features(std::move(flags), {}), mesh_.positions()};
  }

  /// The candidates' lines, each ending where it turns sharply.
  std::vector<SharpLine> lines_of(const TriangleMesh& creased) const {
    const std::vector<int> kinks = parallel_filter(mesh_.vertex_count(), [&](int v) {
      return creased.kind(v) == VertexKind::crease && line_turn(creased, v) > coarsest_facet;
    });
    std::vector<SharpLine> lines = sharp_lines(with_corners(creased, kinks));
    std::erase_if(lines, [&](const SharpLine& line) { return !creased.is_crease(line.halfedges[0]); });
    return lines;
  }

  double share_with(const SharpLine& line, Evidence least) const {
    double length = 0;
    for (const int h : line.halfedges) length += evidence_[h] >= least ? mesh_.edge(h).norm() : 0;
    return length / length_of(mesh_, line);
  }

  bool is_long_and_clean(const SharpLine& line) const {
    return std::ssize(line.halfedges) >= fewest_edges && length_of(mesh_, line) > long_line * diagonal_ &&
           share_with(line, Evidence::clean) > clean_share;
  }

  bool is_exact(const SharpLine& line) const { return share_with(line, Evidence::exact) > exact_share; }

  void drop(int h) { evidence_[h] = evidence_[mesh_.twin(h)] = Evidence::none; }
  void drop(const SharpLine& line) {
    for (const int h : line.halfedges) drop(h);
  }

  /// Noise leaves countless networks that are too small or too rough to convince. Those go at once, without tracing
  /// their lines.
  void drop_hopeless_networks() {
    struct Tally {
      int edges;
      double length;
      double clean_length;
      double exact_length;
    };
    DisjointSets networks(mesh_.vertex_count());
    for (const int h : candidates_) networks.unite(mesh_.tail(h), mesh_.head(h));
    Buffer<Tally> tallies(mesh_.vertex_count());
    const auto tally_of = [&](int h) -> Tally& { return tallies[networks.find(mesh_.tail(h))]; };
    for (const int h : candidates_) tally_of(h) = {0, 0, 0, 0};
    for (const int h : candidates_) {
      Tally& tally = tally_of(h);
      const double length = mesh_.edge(h).norm();
      ++tally.edges;
      tally.length += length;
      tally.clean_length += evidence_[h] >= Evidence::clean ? length : 0;
      tally.exact_length += evidence_[h] >= Evidence::exact ? length : 0;
    }
    for (const int h : candidates_) {
      const Tally& tally = tally_of(h);
      const double most_clean = tally.clean_length / clean_share;
      const double most_convincing =
          tally.exact_length / exact_share + (most_clean > long_line * diagonal_ ? most_clean : 0);
      const bool is_tiny = tally.edges < fewest_edges && tally.length < long_line * diagonal_;
      if (is_tiny || most_convincing < convincing_share * tally.length) drop(h);
    }
  }

  /// A short or rough line is believed where it joins others of which enough are convincing, as the edges of a
  /// part's small details do.
  void drop_unconvincing_networks() {
    const std::vector<SharpLine> lines = lines_of(with_candidates());
    DisjointSets networks(mesh_.vertex_count());
    const auto start_of = [&](const SharpLine& line) { return mesh_.tail(line.halfedges.front()); };
    for (const SharpLine& line : lines) networks.unite(start_of(line), mesh_.head(line.halfedges.back()));
    struct Tally {
      double length = 0;
      double convincing_length = 0;
      std::ptrdiff_t convincing_edges = 0;
    };
    std::unordered_map<int, Tally> tallies;
    for (const SharpLine& line : lines) {
      Tally& tally = tallies[networks.find(start_of(line))];
      tally.length += length_of(mesh_, line);
      if (!is_exact(line) && !is_long_and_clean(line)) continue;
      tally.convincing_length += length_of(mesh_, line);
      tally.convincing_edges += std::ssize(line.halfedges);
    }
    for (const SharpLine& line : lines) {
      const Tally& tally = tallies[networks.find(start_of(line))];
      const bool by_chance = tally.convincing_edges < fewest_edges && tally.convincing_length < long_line * diagonal_;
      if (by_chance || tally.convincing_length < convincing_share * tally.length) drop(line);
    }
  }

  /// A real crease seldom ends in a smooth surface, and then it fades out over some distance. False if none is dropped.
  bool drop_loose_ends() {
    const TriangleMesh creased = with_candidates();
    const auto is_loose = [&](int v) {
      int fans = 0;
      creased.for_each_fan(v, [&](Fan) { ++fans; });
      return fans == 1;
    };
    bool dropped = false;
    for (const SharpLine& line : lines_of(creased)) {
      if (!is_loose(mesh_.tail(line.halfedges.front())) && !is_loose(mesh_.head(line.halfedges.back()))) continue;
      if (is_long_and_clean(line) || (is_exact(line) && length_of(mesh_, line) > long_line * diagonal_)) continue;
      drop(line);
      dropped = true;
    }
    return dropped;
  }

  bool is_corner_of_line(const TriangleMesh& creased, int v) const {
    constexpr double long_edge = 0.03;  // Of the diagonal.
    constexpr double calm_share = 0.3;
    const double turn = line_turn(creased, v);
    if (turn <= sharp_bend) return false;
    const auto [arriving, leaving] = sharp_line_at(creased, v);
    const auto turn_at = [&](int w) { return creased.kind(w) == VertexKind::crease ? line_turn(creased, w) : 0; };
    const std::array<double, 2> turns{turn_at(mesh_.tail(arriving)), turn_at(mesh_.head(leaving))};
    const std::array<double, 2> lengths{mesh_.edge(arriving).norm(), mesh_.edge(leaving).norm()};
    const bool is_facet = turn < coarsest_facet && continues_arc(turn, turns[0]) && continues_arc(turn, turns[1]) &&
                          are_alike(lengths[0], lengths[1]);
    if (is_facet && !are_sides(turn, lengths[0], lengths[1])) return false;
    // The border of a scan zigzags from face to face.
    const auto is_calm = [&](int i) { return turns[i] < calm_share * turn || lengths[i] > long_edge * diagonal_; };
    return creased.is_crease(leaving) || (is_calm(0) && is_calm(1));
  }

  /// The tip of a cone: a fan of facets that all bend alike, and together leave a wide gap.
  bool is_apex(int v) const {
    constexpr int fewest_facets = 8;
    constexpr double least_defect = pi / 4;
    if (mesh_.on_boundary(v)) return false;
    const double first_bend = dihedrals_[mesh_.outgoing(v)];
    // The face's other edge at the vertex settles most cases, without a walk around it.
    if (!continues_arc(first_bend, dihedrals_[prev(mesh_.outgoing(v))]) || mesh_.valence(v) < fewest_facets)
      return false;
    bool all_alike = true;
    mesh_.for_each_outgoing(v, [&](int h) { all_alike = all_alike && continues_arc(first_bend, dihedrals_[h]); });
    if (!all_alike) return false;
    double defect = 2 * pi;
    mesh_.for_each_outgoing(v, [&](int h) { defect -= angle_at(mesh_, h); });
    return defect > least_defect;
  }

  const TriangleMesh& mesh_;
  double narrowest_side_;
  Buffer<double> dihedrals_;
  double area_;
  double diagonal_;
  /// Per halfedge. An edge is a candidate for as long as it has any.
  std::vector<Evidence> evidence_;
  /// A halfedge of each edge that was one at first.
  std::vector<int> candidates_;
};

}  // namespace

bool is_dense_scan(const TriangleMesh& mesh) {
  constexpr int samples = 4001;
  constexpr double most_flat_share = 0.03;
  if (!is_at_least(Density::dense, mesh)) return false;
  int flat = 0;
  for (int i = 0; i < samples; ++i) {
    const int h = 3 * (mesh.face_count() / samples * i) + i % 3;
    flat += int{is_flat_edge(mesh, h)};
  }
  return flat < most_flat_share * samples;
}

bool has_flat_sides_and_edges(const TriangleMesh& mesh) {
  constexpr double least_share = 0.1;
  const double flat_area = parallel_sum(mesh.face_count(), [&](int f) {
    const auto flat_edges =
        std::ranges::count_if(std::array{3 * f, 3 * f + 1, 3 * f + 2}, [&](int h) { return is_flat_edge(mesh, h); });
    return flat_edges > 1 ? mesh.area(f) : 0;
  });
  return flat_area > least_share * total_area(mesh) && tag_feature_lines(mesh).has_creases();
}

TriangleMesh tag_feature_lines(const TriangleMesh& mesh, double narrowest_side) {
  return FeatureFinder(mesh, narrowest_side).run();
}

}  // namespace subfield
