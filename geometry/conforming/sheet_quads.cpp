#include "subfield/geometry/conforming/sheet_quads.h"

#include <algorithm>
#include <map>
#include <set>

#include "subfield/geometry/atlas/quad_halves.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/mending.h"
#include "subfield/geometry/quads/mesh_rings.h"
#include "subfield/geometry/quads/relaxation.h"

namespace subfield {
namespace {

/// Numbered in the order of their first quads.
std::vector<int> components_of_vertices(const QuadMesh& quads) {
  DisjointSets sets(static_cast<int>(quads.vertices.size()));
  for (const Quad& quad : quads.faces) {
    for (const int v : quad) sets.unite(quad[0], v);
  }
  std::map<int, int> numbers;
  for (const Quad& quad : quads.faces) numbers.try_emplace(sets.find(quad[0]), static_cast<int>(numbers.size()));
  std::vector<int> components(quads.vertices.size());
  for (int v = 0; v < std::ssize(components); ++v) components[v] = numbers[sets.find(v)];
  return components;
}

std::vector<LinedQuads> components_of(const LinedQuads& quads) {
  const std::vector<int> components = components_of_vertices(quads.mesh);
  const int count = std::ranges::max(components) + 1;
  std::vector<Buffer<Vec3>> vertices(count);
  std::vector<int> numbers;
  for (int v = 0; v < std::ssize(components); ++v) {
    numbers.push_back(static_cast<int>(vertices[components[v]].size()));
    vertices[components[v]].push_back(quads.mesh.vertices[v]);
  }
  std::vector<Buffer<Quad>> faces(count);
  for (const auto& [a, b, c, d] : quads.mesh.faces)
    faces[components[a]].push_back({numbers[a], numbers[b], numbers[c], numbers[d]});
  std::vector<LinedQuads> parts(count);
  for (int c = 0; c < count; ++c) parts[c].mesh = {std::move(vertices[c]), std::move(faces[c])};
  for (const auto& [a, b] : quads.features.creases)
    parts[components[a]].features.creases.push_back({numbers[a], numbers[b]});
  for (const int v : quads.features.corners) parts[components[v]].features.corners.push_back(numbers[v]);
  return parts;
}

/// How far some of the quads are from the surface, and the box around them from that around it.
double misfit(const QuadMesh& quads, const InputSurface& surface) {
  constexpr std::size_t samples = 64;
  const Eigen::AlignedBox3d own = bounding_box(quads.vertices);
  const Eigen::AlignedBox3d other = bounding_box(surface.mesh().positions());
  double sum = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    const std::array<Vec3, 4> corners = corners_of(quads.faces[i * quads.faces.size() / samples], quads.vertices);
    sum += std::sqrt(surface.nearest().find((corners[0] + corners[2]) / 2).squared_distance);
  }
  return sum / samples + (own.min() - other.min()).norm() + (own.max() - other.max()).norm();
}

TriangleMesh lined_halves(const LinedQuads& quads) {
  const TriangleMesh halves = halves_of(quads.mesh);
  const std::vector<bool> is_sharp = sharp_sides(rings_of(quads.mesh), quads.features);
  Buffer<std::uint8_t> creases(halves.halfedge_count(), 0);
  for (int side = 0; side < std::ssize(is_sharp); ++side)
    creases[halfedge_along(side)] = is_sharp[side] && halves.twin(halfedge_along(side)) >= 0 ? 1 : 0;
  return {halves.with_features(std::move(creases), quads.features.corners), halves.positions()};
}

GridQuads grid_on_halves(const QuadMesh& quads, const TriangleMesh& halves) {
  GridQuads grid;
  grid.quads.assign(quads.faces.begin(), quads.faces.end());
  grid.positions.assign(quads.vertices.begin(), quads.vertices.end());
  for (const Quad& quad : quads.faces) grid.normals.push_back(QuadShape(corners_of(quad, quads.vertices)).normal);
  for (int side = 0; side < 4 * std::ssize(quads.faces); ++side)
    grid.sharp_halfedges.push_back(halves.is_sharp(halfedge_along(side)) ? halfedge_along(side) : -1);
  for (int v = 0; v < halves.vertex_count(); ++v) grid.is_corner.push_back(halves.kind(v) == VertexKind::corner);
  return grid;
}

}  // namespace

SheetQuads::SheetQuads(Piece own, double diagonal)
    : piece(std::move(own)),
      surface(piece.mesh, false, diagonal),
      whole_faces(gathered(
          piece.faces,
          surface.in_given_numbers(SourceMap::identity(piece.mesh.vertex_count(), piece.mesh.face_count())).faces)) {}

std::deque<SheetQuads> quads_by_sheet(const LinedQuads& quads, const TriangleMesh& surface) {
  constexpr std::size_t candidates = 4;
  const double diagonal = bounding_box(surface.positions()).diagonal().norm();
  std::deque<SheetQuads> sheets;
  std::vector<Vec3> centres;
  for (Piece& piece : pieces_of(surface))
    centres.emplace_back(bounding_box(sheets.emplace_back(std::move(piece), diagonal).piece.mesh.positions()).center());
  std::vector<LinedQuads> parts = components_of(quads);
  if (parts.size() != sheets.size()) throw SolverError("the quads do not have the components of their surface");
  std::vector<int> free = numbers_below(static_cast<int>(sheets.size()));
  for (LinedQuads& part : parts) {
    const Vec3 centre = bounding_box(part.mesh.vertices).center();
    std::ranges::stable_sort(free, {}, [&](int s) { return (centres[s] - centre).squaredNorm(); });
    const auto near = std::span(free).first(std::min(candidates, free.size()));
    const int best = std::ranges::min(near, {}, [&](int s) { return misfit(part.mesh, sheets[s].surface); });
    sheets[best].quads = std::move(part);
    std::erase(free, best);
  }
  return sheets;
}

LinedQuads all_quads_of(const std::deque<SheetQuads>& sheets) {
  std::vector<LinedQuads> parts;
  std::ranges::transform(sheets, std::back_inserter(parts), &SheetQuads::quads);
  return joined(parts);
}

LinedQuads welded(const LinedQuads& quads, std::span<const int> numbers) {
  Buffer<Vec3> vertices;
  for (std::size_t v = 0; v < numbers.size(); ++v) {
    if (numbers[v] == std::ssize(vertices)) vertices.push_back(quads.mesh.vertices[v]);
  }
  Buffer<Quad> faces;
  for (const auto& [a, b, c, d] : quads.mesh.faces) faces.push_back({numbers[a], numbers[b], numbers[c], numbers[d]});
  std::set<VertexPair> creases;
  for (const auto& [a, b] : quads.features.creases)
    creases.insert({std::min(numbers[a], numbers[b]), std::max(numbers[a], numbers[b])});
  Features features{{creases.begin(), creases.end()}};
  for (const int v : quads.features.corners) features.corners.push_back(numbers[v]);
  sort_unique(features.corners);
  return {{std::move(vertices), std::move(faces)}, std::move(features)};
}

RedrapedQuads::RedrapedQuads(const LinedQuads& quads, const InputSurface& surface)
    : halves_(lined_halves(quads)), grid_(grid_on_halves(quads.mesh, halves_)), draped_(grid_, halves_, surface) {
  constexpr double farthest = 0.5;  // Of its longest edge. So the middle of a chord reaches a hole of four edges.
  const QuadRings& rings = draped_.rings();
  for (int v = 0; v < rings.vertex_count(); ++v) {
    const Vec3& place = grid_.positions[v];
    double longest = 0;
    for (const int side : rings.sides_from(v))
      longest = std::max(longest, (grid_.positions[rings.head(side)] - place).norm());
    if ((draped_.positions()[v] - place).norm() > farthest * longest) hold(v, place);
  }
}

void RedrapedQuads::hold(int v, const Vec3& position) {
  draped_.move(v, {.position = position, .face = draped_.foothold(v).face, .is_fixed = true});
}

void RedrapedQuads::hold_bends() {
  const double least_cosine = std::cos(10 * one_degree);
  const QuadRings& rings = draped_.rings();
  for (int v = 0; v < rings.vertex_count(); ++v) {
    if (draped_.foothold(v).line < 0) continue;
    const Vec3 along = draped_.tangents(v)[0];
    const auto leaves_line = [&](int side) {
      return grid_.sharp_halfedges[side] >= 0 &&
             std::abs((grid_.positions[rings.head(side)] - grid_.positions[v]).normalized().dot(along)) < least_cosine;
    };
    if (std::ranges::any_of(rings.sides_from(v), leaves_line)) hold(v, draped_.positions()[v]);
  }
}

Buffer<Vec3> RedrapedQuads::settled() {
  mend_quads(draped_, 0);
  relax_quads(draped_);
  mend_quads(draped_, fair_soundness);
  lift_inverted_quads(draped_);
  return draped_.positions();
}

std::vector<bool> sharp_sides(const QuadRings& rings, const Features& features) {
  std::vector<bool> is_sharp(rings.side_count());
  for (int side = 0; side < rings.side_count(); ++side) is_sharp[side] = rings.twin(side) < 0;
  for (const auto& [a, b] : features.creases) {
    for (const int side : {rings.find_side(a, b), rings.find_side(b, a)}) {
      if (side >= 0) is_sharp[side] = true;
    }
  }
  return is_sharp;
}

}  // namespace subfield
