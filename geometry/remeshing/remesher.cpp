#include "subfield/geometry/remeshing/remesher.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/remeshing/mesh_quality.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Of the wanted length. An edge beyond either is nearer to it after the edit.
constexpr double too_long = 4.0 / 3;
constexpr double too_short = 3.0 / 4;

}  // namespace

Remesher::Remesher(DrapedMesh& draped, const SizingGoal& goal) : draped_(draped), mesh_(draped.mesh()) {
  constexpr int max_rounds = 20;  // Each halves the longest edges.
  constexpr int least_rounds = 3;
  constexpr double settled_share = 0.03;  // Of the faces. The curvature is measured anew, so edits never quite end.
  for (int round = 0; round < max_rounds; ++round) {
    const int faces_before = mesh_.face_count();
    sizing_ = choose_sizing(draped_, goal);
    if (!goal.is_a_count() && std::min<double>(sizing_.faces, mesh_.face_count()) > max_tolerance_faces)
      throw InputError(fmt::format("the tolerance needs a cage of more than {} faces", max_tolerance_faces));
    active_.assign(mesh_.vertex_slots(), true);
    anchored_.assign(mesh_.vertex_slots(), false);
    run_round();
    const bool settled = std::abs(mesh_.face_count() - faces_before) < settled_share * faces_before;
    if (round + 1 >= least_rounds && settled) break;
  }
  polish();
}

void Remesher::reach_for(int f, const Vec3& point) {
  constexpr int most_steps = 24;
  const auto distance = [&](int h) { return (mesh_.position(mesh_.tail(h)) - point).norm(); };
  const int v =
      mesh_.tail(std::min({3 * f, 3 * f + 1, 3 * f + 2}, [&](int a, int b) { return distance(a) < distance(b); }));
  if (mesh_.kind(v) != VertexKind::smooth) return;
  // One step may turn the faces only so far. It grows after a success, and shrinks after a refusal.
  double share = 1;
  for (int step = 0; step < most_steps; ++step) {
    const bool moved = draped_.try_move(v, mesh_.position(v) + share * (point - mesh_.position(v)));
    if (moved && share == 1) break;
    share *= moved ? 2 : 0.5;
  }
  anchored_[v] = true;
}

void Remesher::refine_around(std::span<const int> vertices) {
  constexpr double shrink = 0.7;  // It halves the error of a smooth surface.
  // Of the tolerance. Shorter edges cannot stray from a smooth surface, but two lines may lie far closer together.
  constexpr double shortest_on_surface = 0.5;
  constexpr double shortest_on_line = 0.1;
  constexpr int rounds = 2;
  const std::vector<double> before = sizing_.lengths;
  for (const int v : vertices) {
    double longest = 0;
    mesh_.for_each_outgoing(v, [&](int h) { longest = std::max(longest, mesh_.edge(h).norm()); });
    const double shortest =
        sizing_.tolerance * (mesh_.kind(v) == VertexKind::smooth ? shortest_on_surface : shortest_on_line);
    sizing_.lengths[v] =
        std::min(sizing_.lengths[v], std::max(shortest, shrink * std::min(sizing_.lengths[v], longest)));
  }
  grade_lengths(mesh_, sizing_.lengths);
  for (int v = 0; v < mesh_.vertex_slots(); ++v) active_[v] = sizing_.lengths[v] < before[v];
  for (const int v : vertices) active_[v] = true;
  for (int round = 0; round < rounds; ++round) run_round();
  polish();
}

void Remesher::run_round() {
  split_long_edges();
  collapse_short_edges();
  compact();
  flip_edges(draped_, sizing_.tolerance, active_);
  relax_vertices();
}

void Remesher::polish() {
  flip_edges(draped_, sizing_.tolerance, active_);
  open_narrow_fans();
  relax_vertices();
}

double Remesher::relative_length(int h) const {
  return 2 * mesh_.edge(h).norm() / (sizing_.lengths[mesh_.tail(h)] + sizing_.lengths[mesh_.head(h)]);
}

/// The most extreme first. They are given by their ends, as edits renumber halfedges.
std::vector<VertexPair> Remesher::active_edges_beyond(double relative, bool longer) const {
  const double sign = longer ? -1 : 1;
  std::vector<std::pair<double, int>> ranked;
  for (int h = 0; h < mesh_.halfedge_slots(); ++h) {
    if (!mesh_.owns_edge(h) || !is_active(h)) continue;
    if (const double rank = sign * relative_length(h); rank < sign * relative) ranked.emplace_back(rank, h);
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<VertexPair> edges;
  edges.reserve(ranked.size());
  for (const auto& [rank, h] : ranked) edges.push_back({mesh_.tail(h), mesh_.head(h)});
  return edges;
}

void Remesher::split(int h) {
  sizing_.lengths.push_back((sizing_.lengths[mesh_.tail(h)] + sizing_.lengths[mesh_.head(h)]) / 2);
  active_.push_back(true);
  anchored_.push_back(false);
  draped_.split(h);
}

void Remesher::split_long_edges() {
  for (const auto& [from, to] : active_edges_beyond(too_long, true)) split(mesh_.find_halfedge(from, to));
}

/// Infinite for a collapse that is unsafe, or that makes an edge which the next round would split again.
double Remesher::collapse_cost(int h) const {
  constexpr double tolerated_growth = 1.1;  // Of an edge that is too long already, as those of a needle are.
  constexpr double most_error = 1.2;        // Of the tolerance. The fit takes some of it back.
  constexpr double refused = std::numeric_limits<double>::infinity();
  if (h < 0 || !is_free(mesh_.tail(h))) return refused;
  const int target = mesh_.head(h);
  bool overstretches = false;
  mesh_.for_each_outgoing(mesh_.tail(h), [&](int out) {
    const int neighbour = mesh_.head(out);
    const double length = (mesh_.position(neighbour) - mesh_.position(target)).norm();
    const double wanted = (sizing_.lengths[neighbour] + sizing_.lengths[target]) / 2;
    if (length > too_long * wanted && length > tolerated_growth * mesh_.edge(out).norm()) overstretches = true;
  });
  if (overstretches) return refused;
  const double error = draped_.collapse_error(h);
  return error > most_error * sizing_.tolerance ? refused : error;
}

void Remesher::collapse_short_edges() {
  for (const auto& [a, b] : active_edges_beyond(too_short, false)) {
    if (!mesh_.has_vertex(a) || !mesh_.has_vertex(b)) continue;
    const int forward = mesh_.find_halfedge(a, b);
    const double forward_cost = collapse_cost(forward);
    const double backward_cost = collapse_cost(mesh_.twin(forward));
    if (std::isinf(std::min(forward_cost, backward_cost))) continue;
    draped_.collapse(forward_cost <= backward_cost ? forward : mesh_.twin(forward));
  }
}

/// Among faces that are still far too large, a vertex would move by many edges, and pull a notch into a narrow fillet.
bool Remesher::awaits_splits(int v) const {
  constexpr double far_too_long = 4;
  bool awaits = false;
  mesh_.for_each_outgoing(v, [&](int h) { awaits = awaits || relative_length(h) > far_too_long; });
  return awaits;
}

void Remesher::relax_vertices() {
  const std::vector<int> moving =
      parallel_filter(mesh_.vertex_slots(), [&](int v) { return is_free(v) && !awaits_splits(v); });
  std::vector<DrapedMesh::Place> places(mesh_.vertex_slots());
  parallel_blocks(static_cast<int>(moving.size()), default_block / 16, [&](int begin, int end) {
    for (const int v : std::span(moving).subspan(begin, end - begin)) {
      if (mesh_.kind(v) == VertexKind::smooth)
        places[v] = draped_.place_near(v, relaxed_position(mesh_, sizing_.lengths, v));
    }
  });
  for (const int v : moving) {
    // The order of a line's vertices must hold, so each is placed between its neighbours as they are by now.
    if (mesh_.kind(v) == VertexKind::crease) places[v] = draped_.place_between_neighbours(v, sizing_.lengths);
    draped_.move_toward(v, places[v]);
  }
}

void Remesher::open_narrow_fans() {
  for_each_narrow_corner(mesh_, [&](int h) { split(next(h)); });
}

void Remesher::compact() {
  const std::vector<int> old_numbers = draped_.compact();
  sizing_.lengths = gathered(sizing_.lengths, old_numbers);
  active_ = gathered(active_, old_numbers);
  anchored_ = gathered(anchored_, old_numbers);
}

void remesh(DrapedMesh& draped, const SizingGoal& goal) { const Remesher remesher(draped, goal); }

}  // namespace subfield
