#include "subfield/geometry/quantization/flat_decimation.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/quantization/ear_clipping.h"

namespace subfield {
namespace {

using Side = FlatTriangulation::Side;
using Term = EdgeHistory::Term;

/// The faces around a vertex, or those on one side of its line, unfolded into one plane with the vertex at the origin.
struct FlatStar {
  /// The halfedges out of the vertex.
  std::vector<int> spokes;
  /// Their ends, and for an open star the far end of the last face too.
  std::vector<Complex> corners;
  /// How to fill it without the vertex.
  std::vector<int> ear_tips;

  bool is_open() const { return corners.size() > spokes.size(); }
};

/// Flips edges and removes vertices, and notes in the history how to undo that.
class FlatDecimator {
 public:
  /// `stays` is per edge that `flat` has at first.
  FlatDecimator(FlatTriangulation& flat, std::vector<bool> stays, EdgeHistory& history)
      : flat_(flat), stays_(std::move(stays)), history_(history) {}

  void make_delaunay(std::vector<int> suspects) {
    while (!suspects.empty()) {
      const int h = suspects.back();
      suspects.pop_back();
      if (!flat_.has_halfedge(h) || is_delaunay(h) || !flip(h)) continue;
      suspects.insert(suspects.end(), {next(h), prev(h), next(flat_.twin(h)), prev(flat_.twin(h))});
    }
  }

  /// For a vertex that is not pinned. False if it has to stay, at least for now.
  bool remove(int v) {
    if (!flip_loops_away(v)) return false;
    std::vector<FlatStar> stars = unfold_stars(v);
    if (stars.front().is_open() && !flat_.is_held(stars.front().spokes.front()))
      return remove_from_free_boundary(stars.front());
    for (FlatStar& star : stars) {
      const std::optional<std::vector<int>> tips = clip_ears(star.corners);
      if (!tips) return false;
      star.ear_tips = *tips;
    }
    stars.front().is_open() ? remove_from_line(stars) : remove_from_interior(stars.front());
    return true;
  }

 private:
  double cotangent_opposite(int h) const {
    const Complex a = flat_.vector(next(h));
    const Complex b = flat_.vector(prev(h));
    return -dot(a, b) / cross(a, b);
  }

  bool is_delaunay(int h) const {
    constexpr double cocircular = 1e-7;  // Flips among such points would never end.
    return flat_.twin(h) < 0 || cotangent_opposite(h) + cotangent_opposite(flat_.twin(h)) > -cocircular;
  }

  /// False unless the edge is free, and the diagonal of a convex quadrilateral.
  bool flip(int h) {
    const int t = flat_.twin(h);
    if (t < 0 || flat_.is_held(h) || face_of(t) == face_of(h)) return false;
    if (const int edge = flat_.side(h).edge.edge; edge < std::ssize(stays_) && stays_[edge]) return false;
    flat_.unfold_across(h);
    const Complex head = flat_.vector(h);
    const Complex left = -flat_.vector(prev(h));
    const Complex right = flat_.vector(next(t));
    if (std::min(roundness(0, right, left), roundness(head, left, right)) <= least_roundness) return false;

    const std::array<Side, 4> rim{flat_.side(prev(h)), flat_.side(next(t)), flat_.side(prev(t)), flat_.side(next(h))};
    history_.define(flat_.side(h).edge, std::array{Term{rim[0].edge, -1}, Term{rim[3].edge, -1}});
    const auto [up, down] = flat_.add_edge(rim[2].tail, rim[0].tail, left - right);
    const auto rebuild = [&](int diagonal, std::array<Side, 3> sides) {
      std::rotate(sides.begin(), sides.end() - diagonal % 3, sides.end());  // The diagonal keeps its number.
      flat_.set_face(face_of(diagonal), sides);
    };
    rebuild(h, {up, rim[0], rim[1]});
    rebuild(t, {down, rim[2], rim[3]});
    return true;
  }

  /// On a thin tube, Delaunay edges lead from a vertex around to itself. False if one of them stays.
  bool flip_loops_away(int v) {
    const auto is_loop = [&](int h) { return flat_.tail(next(h)) == v; };
    const auto ends_loop = [&](int h) {
      const int t = flat_.twin(h);
      return is_loop(h) && t >= 0 && (flat_.tail(prev(h)) != v || flat_.tail(prev(t)) != v) && flip(h);
    };
    std::vector<int> ring = flat_.ring(v);
    while (std::any_of(ring.begin(), ring.end(), ends_loop)) ring = flat_.ring(v);
    return std::none_of(ring.begin(), ring.end(), is_loop);
  }

  /// One star, or one for each side of an interior line.
  std::vector<FlatStar> unfold_stars(int v) {
    std::vector<int> ring = flat_.ring(v);
    const auto starts_star = [&](int h) { return flat_.twin(h) < 0 || flat_.is_held(h); };
    const auto first = std::find_if(ring.begin(), ring.end(), starts_star);
    if (first != ring.end()) std::rotate(ring.begin(), first, ring.end());
    std::vector<FlatStar> stars;
    for (const int h : ring) {
      if (h != ring.back()) flat_.unfold_across(prev(h));
      if (stars.empty() || starts_star(h)) stars.emplace_back();
      stars.back().spokes.push_back(h);
      stars.back().corners.push_back(flat_.vector(h));
      if (starts_star(prev(h))) stars.back().corners.push_back(-flat_.vector(prev(h)));
    }
    return stars;
  }

  /// The side that closes an open star, from its last corner to its first, and then that side's twin.
  std::array<Side, 2> add_chord(const FlatStar& star, FlatTriangulation::Hold hold = {}) {
    return flat_.add_edge(flat_.tail(prev(star.spokes.back())), flat_.tail(next(star.spokes.front())),
                          star.corners.front() - star.corners.back(), hold);
  }

  void remove_from_interior(const FlatStar& star) {
    define_spokes(star, first_spoke_by_barycentre(star));
    make_delaunay(refill(star, std::nullopt));
  }

  void remove_from_line(const std::vector<FlatStar>& stars) {
    const std::vector<Complex>& corners = stars.front().corners;
    const std::vector<int>& spokes = stars.front().spokes;
    const double least_steps = flat_.least_steps(spokes.front()) + flat_.least_steps(prev(spokes.back()));
    const std::array<Side, 2> chord = add_chord(stars.front(), least_steps);
    const double share = std::abs(corners.front()) / std::abs(corners.front() - corners.back());
    // The history is replayed backwards, and the second star starts from a spoke of the first.
    if (stars.size() == 2) define_inner_spokes(stars.back());
    define_spokes(stars.front(), {{chord[0].edge, share}});
    std::vector<int> changed;
    for (std::size_t i = 0; i < stars.size(); ++i) {
      const std::vector<int> halfedges = refill(stars[i], chord[i]);
      changed.insert(changed.end(), halfedges.begin(), halfedges.end());
    }
    make_delaunay(std::move(changed));
  }

  /// The boundary then takes a short cut. That changes the surface, but only where nothing has to lie on the grid.
  bool remove_from_free_boundary(FlatStar& star) {
    constexpr double widest = 1.6 * pi;  // Around a hole of three edges, it is wider at one of them at least.
    double angle = 0;
    for (std::size_t i = 0; i < star.spokes.size(); ++i) angle += std::arg(star.corners[i + 1] / star.corners[i]);
    if (angle > widest) return false;
    if (star.spokes.size() == 1) return cut_off_ear(star);
    const std::optional<std::vector<int>> tips = clip_ears(star.corners);
    if (!tips) return false;
    star.ear_tips = *tips;
    const Side chord = add_chord(star)[0];
    define_spokes(star, first_spoke_by_barycentre(star));
    make_delaunay(refill(star, chord));
    return true;
  }

  bool cut_off_ear(const FlatStar& star) {
    const int base = next(star.spokes.front());
    const int inside = flat_.twin(base);
    if (inside < 0 || flat_.is_held(base)) return false;
    define_spokes(star, {{flat_.side(base).edge, star.corners.front() / flat_.vector(base)}});
    flat_.clear_face(face_of(base));
    flat_.set_outgoing(inside);
    flat_.set_outgoing(next(inside));
    return true;
  }

  /// The first spoke in terms of the rim, from the vertex's barycentric coordinates in the triangle of the first corner
  /// and a rim edge that holds it best.
  std::vector<Term> first_spoke_by_barycentre(const FlatStar& star) const {
    const std::vector<Complex>& corners = star.corners;
    std::vector<Term> best;
    double best_margin = -std::numeric_limits<double>::infinity();
    for (std::size_t i = 1; i + 1 < corners.size(); ++i) {
      const Vec3 areas(cross(corners[i], corners[i + 1]), cross(corners[i + 1], corners[0]),
                       cross(corners[0], corners[i]));
      const Vec3 shares = areas / areas.sum();
      if (!(shares.minCoeff() > best_margin)) continue;
      best_margin = shares.minCoeff();
      best.clear();
      for (std::size_t j = 0; j <= i; ++j)
        best.push_back({flat_.side(next(star.spokes[j])).edge, j < i ? shares[0] - 1 : -shares[2]});
    }
    return best;
  }

  /// The spoke of the face of `h` that follows `h`.
  void define_next_spoke(int h) {
    history_.define(flat_.side(prev(h)).edge,
                    std::array{Term{flat_.side(h).edge, -1}, Term{flat_.side(next(h)).edge, -1}});
  }

  void define_inner_spokes(const FlatStar& star) {
    std::for_each(star.spokes.rbegin() + 1, star.spokes.rend(), [&](int h) { define_next_spoke(h); });
  }

  void define_spokes(const FlatStar& star, const std::vector<Term>& first_spoke) {
    if (star.is_open()) define_next_spoke(star.spokes.back());
    define_inner_spokes(star);
    history_.define(flat_.side(star.spokes.front()).edge, first_spoke);
  }

  /// Replaces the star's faces by its ears, and returns their halfedges.
  std::vector<int> refill(const FlatStar& star, const std::optional<Side>& chord) {
    std::vector<Side> rim;
    rim.reserve(star.corners.size());
    for (const int h : star.spokes) rim.push_back(flat_.side(next(h)));
    if (chord) rim.push_back(*chord);
    for (const int h : star.spokes) flat_.clear_face(face_of(h));

    std::vector<int> halfedges;
    const auto add_face = [&](const std::array<Side, 3>& sides) {
      const int f = face_of(star.spokes[halfedges.size() / 3]);
      flat_.set_face(f, sides);
      halfedges.insert(halfedges.end(), {3 * f, 3 * f + 1, 3 * f + 2});
    };
    for (const int tip : star.ear_tips) {
      const Side leaving = rim[tip];
      const int end = rim[(tip + 1) % rim.size()].tail;
      Side& arriving = rim[(tip + rim.size() - 1) % rim.size()];
      const Complex across =
          arriving.edge.vector_in(flat_.edge_vectors()) + leaving.edge.vector_in(flat_.edge_vectors());
      const auto [forward, backward] = flat_.add_edge(arriving.tail, end, across);
      add_face({arriving, leaving, backward});
      arriving = forward;
      rim.erase(rim.begin() + tip);
    }
    add_face({rim[0], rim[1], rim[2]});
    return halfedges;
  }

  FlatTriangulation& flat_;
  std::vector<bool> stays_;
  EdgeHistory& history_;
};

/// Per edge, whether it is a side of a face with three pinned corners. The integers alone decide if such a face is
/// flipped, so the cone mesh has to have it.
std::vector<bool> edges_of_rigid_faces(const FlatTriangulation& flat, const GridFeatures& features) {
  const auto is_pinned = [&](int h) { return features.freedom[flat.tail(h)] == Freedom::pinned; };
  std::vector<bool> edges(flat.edge_vectors().size(), false);
  for (int h = 0; h < flat.halfedge_slots(); ++h) {
    if (is_pinned(h) && is_pinned(next(h)) && is_pinned(prev(h))) edges[flat.side(h).edge.edge] = true;
  }
  return edges;
}

/// The vertices that may go, scattered, so that the mesh thins out evenly and no star grows large.
std::vector<int> removal_order(const GridFeatures& features) {
  constexpr std::uint32_t golden_ratio = 0x9e3779b9;
  std::vector<int> order;
  for (int v = 0; v < std::ssize(features.freedom); ++v) {
    if (features.freedom[v] != Freedom::pinned) order.push_back(v);
  }
  std::sort(order.begin(), order.end(),
            [](std::uint32_t a, std::uint32_t b) { return a * golden_ratio < b * golden_ratio; });
  return order;
}

ConeMesh compacted(const FlatTriangulation& flat, std::span<const int> halfedges) {
  ConeMesh cones;
  for (const int h : halfedges) {
    const int twin = flat.twin(h);
    cones.tails.push_back(flat.tail(h));
    cones.twins.push_back(twin < 0 ? -1
                                   : std::lower_bound(halfedges.begin(), halfedges.end(), twin) - halfedges.begin());
    cones.turns.push_back(twin < 0 ? 0 : flat.turns_across(h));
    cones.held.push_back(flat.is_held(h));
    cones.least_steps.push_back(static_cast<int>(std::lround(flat.least_steps(h))));
    cones.vectors.push_back(flat.vector(h));
  }
  return cones;
}

}  // namespace

void EdgeHistory::define(TurnedEdge removed, std::span<const Term> terms) {
  removed_.push_back(removed);
  terms_.insert(terms_.end(), terms.begin(), terms.end());
  first_term_.push_back(static_cast<int>(terms_.size()));
}

void EdgeHistory::replay(std::vector<Complex>& edge_vectors) const {
  for (std::size_t i = removed_.size(); i-- > 0;) {
    Complex sum = 0;
    for (int t = first_term_[i]; t < first_term_[i + 1]; ++t)
      sum += terms_[t].weight * terms_[t].edge.vector_in(edge_vectors);
    edge_vectors[removed_[i].edge] = quarter_turned(sum, -removed_[i].turns);
  }
}

FlatDecimation::FlatDecimation(const Topology& mesh, std::span<const int> matching, std::span<const EdgePair> map,
                               const GridFeatures& features, std::span<const double> least_steps) {
  FlatTriangulation flat(mesh, matching, map, features.held, least_steps);
  std::vector<int> halfedges = numbers_below(mesh.halfedge_count());
  for (const int h : halfedges) fine_edges_.push_back(flat.side(h).edge);

  FlatDecimator decimator(flat, edges_of_rigid_faces(flat, features), history_);
  std::vector<int> waiting = removal_order(features);
  do {
    decimator.make_delaunay(halfedges);
    std::erase_if(halfedges, [&](int h) { return !flat.has_halfedge(h); });
  } while (std::erase_if(waiting, [&](int v) { return decimator.remove(v); }) > 0);
  decimator.make_delaunay(halfedges);

  cones_ = compacted(flat, halfedges);
  for (const int h : halfedges) cone_edges_.push_back(flat.side(h).edge);
  edge_count_ = flat.edge_vectors().size();
}

Buffer<EdgePair> FlatDecimation::prolong(const EdgeVectors& vectors) const {
  std::vector<Complex> edge_vectors(edge_count_);
  for (std::size_t h = 0; h < vectors.size(); ++h)
    edge_vectors[cone_edges_[h].edge] = quarter_turned(vectors[h], -cone_edges_[h].turns);
  history_.replay(edge_vectors);
  Buffer<EdgePair> map(fine_edges_.size() / 3);
  for (std::size_t f = 0; f < map.size(); ++f)
    map[f] = {fine_edges_[3 * f].vector_in(edge_vectors), fine_edges_[3 * f + 1].vector_in(edge_vectors)};
  return map;
}

}  // namespace subfield
