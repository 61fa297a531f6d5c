#include "subfield/geometry/quads/first_footholds.h"

#include <algorithm>
#include <map>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/remeshing/segments.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

constexpr int search_block = 256;

/// Finds the nearest of some of an input's sharp halfedges.
class SharpEdgeFinder {
 public:
  explicit SharpEdgeFinder(const InputSurface& surface) : surface_(surface), mesh_(surface.mesh()) {
    for (int line = 0; line < std::ssize(surface.lines()); ++line) {
      const std::vector<int>& halfedges = surface.lines()[line].halfedges;
      for (int i = 0; i < std::ssize(halfedges); ++i) {
        edges_.push_back({halfedges[i], line, i, 1});
        if (mesh_.twin(halfedges[i]) >= 0) edges_.push_back({mesh_.twin(halfedges[i]), line, i, -1});
      }
    }
    std::vector<Segment> segments;
    for (const Edge& edge : edges_)
      segments.push_back({mesh_.corner(edge.halfedge), mesh_.corner(next(edge.halfedge))});
    if (!edges_.empty()) tree_ = tree_of_segments(segments);
  }

  struct Edge {
    int halfedge;
    int line;
    /// Its number along the line.
    int place;
    int sense;
  };

  struct Found {
    Edge edge;
    Vec3 point;
  };

  std::optional<Found> nearest(const Vec3& point, double farthest,
                               const std::function<bool(const Edge&)>& accepts) const {
    if (!tree_) return std::nullopt;
    const auto hit = tree_->find_nearby(point, farthest, [&](int i) { return accepts(edges_[i]); });
    return hit ? std::optional(Found{edges_[hit->face], hit->point}) : std::nullopt;
  }

  double length_along_line(const Found& found) const {
    const int first = surface_.lines()[found.edge.line].halfedges[found.edge.place];
    return surface_.curve(found.edge.line).length_to(found.edge.place) + (found.point - mesh_.corner(first)).norm();
  }

 private:
  const InputSurface& surface_;
  const TriangleMesh& mesh_;
  std::vector<Edge> edges_;
  std::optional<NearestPoint> tree_;
};

/// The input's sharp halfedge that the mesh's halfedge `h` stands for at this point.
std::optional<SharpEdgeFinder::Found> edge_like(const TriangleMesh& mesh, int h, const Vec3& point,
                                                const SharpEdgeFinder& finder, const InputSurface& surface) {
  constexpr double farthest = 0.05;  // Of the diagonal. A subdivided cage shrinks by no more.
  const TriangleMesh& input = surface.mesh();
  const bool on_boundary = mesh.twin(h) < 0;
  const auto is_of_its_kind = [&](const SharpEdgeFinder::Edge& edge) {
    return (input.twin(edge.halfedge) < 0) == on_boundary;
  };
  const auto runs_alike = [&](const SharpEdgeFinder::Edge& edge) {
    return is_of_its_kind(edge) && input.edge(edge.halfedge).dot(mesh.edge(h)) > 0;
  };
  const auto agrees = [&](const SharpEdgeFinder::Edge& edge) {
    return runs_alike(edge) && input.area_vector(face_of(edge.halfedge)).dot(mesh.area_vector(face_of(h))) > 0;
  };
  const auto nearest = finder.nearest(point, farthest * surface.diagonal(), is_of_its_kind);
  if (!nearest) return std::nullopt;
  // Where the mesh rounds a sharp turn, no edge nearby may agree. One that does is then of another line.
  const double reach = 2 * ((nearest->point - point).norm() + mesh.edge(h).norm());
  const auto agreeing = finder.nearest(point, reach, agrees);
  // A cage's face beside a line may be turned away, which counts for less than to be far nearer.
  constexpr double far_nearer = 0.2;
  const double nearer = far_nearer * (agreeing ? agreeing->point - point : mesh.edge(h)).norm();
  if (auto close = finder.nearest(point, nearer, runs_alike)) return close;
  return agreeing || !on_boundary ? agreeing : nearest;
}

/// Per quad, a face of the input in the region that the quad belongs in; -1 if no line tells. The sides on the lines
/// around each region of the quads vote for it.
std::vector<int> faces_in_regions(const QuadRings& rings, std::span<const LineMatch> matches,
                                  const SurfaceWalker& walker) {
  DisjointSets regions(rings.quad_count());
  for (int side = 0; side < rings.side_count(); ++side) {
    const int twin = rings.twin(side);
    if (twin > side && matches[side].line < 0) regions.unite(side / 4, twin / 4);
  }
  std::map<std::pair<int, int>, int> votes;
  std::vector<int> most_votes(rings.quad_count(), 0);
  std::vector<int> faces(rings.quad_count(), -1);
  for (int side = 0; side < rings.side_count(); ++side) {
    if (matches[side].halfedge < 0) continue;
    const int region = regions.find(side / 4);
    const int count = ++votes[{region, walker.region(face_of(matches[side].halfedge))}];
    if (count <= most_votes[region]) continue;
    most_votes[region] = count;
    faces[region] = face_of(matches[side].halfedge);
  }
  for (int q = 0; q < rings.quad_count(); ++q) faces[q] = faces[regions.find(q)];
  return faces;
}

class FootholdFinder {
 public:
  FootholdFinder(const GridQuads& grid, const QuadRings& rings, std::span<const LineMatch> matches,
                 const SurfaceWalker& walker, const SharpEdgeFinder& edges)
      : grid_(grid),
        rings_(rings),
        matches_(matches),
        walker_(walker),
        surface_(walker.surface()),
        edges_(edges),
        faces_in_regions_(faces_in_regions(rings, matches, walker)) {}

  /// `guess` is any face of the input.
  Foothold find(int v, int guess) const {
    std::vector<int> lines;
    for (const int side : rings_.sides_from(v)) {
      if (matches_[side].line >= 0) lines.push_back(matches_[side].line);
      if (matches_[previous_side(side)].line >= 0 && rings_.twin(previous_side(side)) < 0)
        lines.push_back(matches_[previous_side(side)].line);
    }
    const bool slides = !grid_.is_corner[v] && lines.size() == 2 && lines[0] == lines[1];
    Foothold foothold = lines.empty() ? on_surface(v, guess) : on_line(v, lines[0]);
    foothold.is_fixed = !slides && (grid_.is_corner[v] || !lines.empty());
    if (foothold.is_fixed) move_to_corner_nearby(v, foothold);
    return foothold;
  }

 private:
  double shortest_edge_at(int v) const {
    double shortest = std::numeric_limits<double>::infinity();
    for (const int side : rings_.sides_from(v))
      shortest = std::min(shortest, (grid_.positions[rings_.head(side)] - grid_.positions[v]).norm());
    return shortest;
  }

  /// A cage's corners are the input's own, but one that is not may lie a little off.
  void move_to_corner_nearby(int v, Foothold& foothold) const {
    constexpr double nearby = 0.25;  // Of an edge.
    const TriangleMesh& mesh = surface_.mesh();
    double least = nearby * shortest_edge_at(v);
    for (const int corner : mesh.faces()[foothold.face]) {
      const double distance = (mesh.position(corner) - grid_.positions[v]).norm();
      if (mesh.kind(corner) != VertexKind::corner || distance >= least) continue;
      least = distance;
      foothold.position = mesh.position(corner);
    }
  }

  Foothold on_line(int v, int line) const {
    const auto is_of_line = [&](const auto& edge) { return edge.line == line; };
    // A search without bounds may go through most other lines first.
    auto found = edges_.nearest(grid_.positions[v], shortest_edge_at(v), is_of_line);
    if (!found) found = edges_.nearest(grid_.positions[v], surface_.diagonal(), is_of_line);
    if (!found) return on_surface(v, 0);
    return {found->point, face_of(found->edge.halfedge), line, edges_.length_along_line(*found)};
  }

  Foothold on_surface(int v, int guess) const {
    const Vec3& point = grid_.positions[v];
    Vec3 normal = Vec3::Zero();
    for (const int side : rings_.sides_from(v)) normal += grid_.normals[side / 4];
    const int in_region = faces_in_regions_[rings_.sides_from(v).front() / 4];
    const auto is_in_region = [&](int f) { return in_region < 0 || walker_.region(f) == walker_.region(in_region); };
    const auto faces_alike = [&](int f) { return surface_.mesh().area_vector(f).dot(normal) > 0; };
    const auto suits = [&](int f) { return is_in_region(f) && faces_alike(f); };

    const NearestPoint::Hit nearest = surface_.nearest().find(point, guess);
    if (suits(nearest.face)) return {nearest.point, nearest.face};
    // A point that suits is better even if it is farther, but not by more than an edge.
    const double farthest = std::sqrt(nearest.squared_distance) + shortest_edge_at(v);
    std::optional<NearestPoint::Hit> suited = surface_.nearest().find_nearby(point, farthest, suits);
    // Where the grid has let go of a line, its regions are not the input's. The side of a thin wall still shows.
    if (!suited) suited = surface_.nearest().find_nearby(point, farthest, faces_alike);
    const NearestPoint::Hit hit =
        suited ? *suited : surface_.nearest().find_nearby(point, farthest, is_in_region).value_or(nearest);
    return {hit.point, hit.face};
  }

  const GridQuads& grid_;
  const QuadRings& rings_;
  std::span<const LineMatch> matches_;
  const SurfaceWalker& walker_;
  const InputSurface& surface_;
  const SharpEdgeFinder& edges_;
  std::vector<int> faces_in_regions_;
};

std::vector<LineMatch> match_lines(const GridQuads& grid, const QuadRings& rings, const TriangleMesh& mesh,
                                   const InputSurface& surface, const SharpEdgeFinder& finder) {
  std::vector<LineMatch> matches(rings.side_count());
  parallel_for(rings.side_count(), [&](int side) {
    const int h = grid.sharp_halfedges[side];
    if (h < 0 || rings.twin(side) > side) return;
    const Vec3 middle = nearest_on_segment((grid.positions[rings.tail(side)] + grid.positions[rings.head(side)]) / 2,
                                           mesh.corner(h), mesh.corner(next(h)));
    const auto found = edge_like(mesh, h, middle, finder, surface);
    if (!found) return;
    const auto [halfedge, line, place, sense] = found->edge;
    matches[side] = {line, sense, halfedge};
  });
  for (int side = 0; side < rings.side_count(); ++side) {
    const int twin = matches[side].line < 0 ? -1 : rings.twin(side);
    if (twin >= 0 && twin < side)
      matches[twin] = {matches[side].line, -matches[side].sense, surface.mesh().twin(matches[side].halfedge)};
  }
  return matches;
}

/// Ascending, each once.
std::vector<int> lines_of(std::span<const LineMatch> matches) {
  std::vector<int> lines;
  for (const LineMatch& match : matches) {
    if (match.line >= 0) lines.push_back(match.line);
  }
  sort_unique(lines);
  return lines;
}

}  // namespace

Footholds first_footholds(const GridQuads& grid, const QuadRings& rings, const TriangleMesh& mesh,
                          const InputSurface& surface) {
  const SharpEdgeFinder edges(surface);
  std::vector<LineMatch> matches = match_lines(grid, rings, mesh, surface, edges);
  SurfaceWalker walker(surface, lines_of(matches));
  const FootholdFinder finder(grid, rings, matches, walker, edges);
  std::vector<Foothold> footholds(rings.vertex_count());
  parallel_blocks(rings.vertex_count(), search_block, [&](int begin, int end) {
    for (int v = begin; v < end; ++v) footholds[v] = finder.find(v, v == begin ? 0 : footholds[v - 1].face);
  });
  return {std::move(matches), std::move(walker), std::move(footholds)};
}

}  // namespace subfield
