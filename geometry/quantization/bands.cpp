#include "subfield/geometry/quantization/bands.h"

#include <algorithm>
#include <map>

#include "subfield/geometry/mesh/disjoint_sets.h"
#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {
namespace {

/// The places where the strips cross the edges. Each has two *rims*, 2 i and 2 i + 1, on the strip's two sides.
class StripRims {
 public:
  StripRims(const ConeMesh& mesh, const EdgeVectors& vectors) : runs_(2 * vectors.size()) {
    for (int h = 0; h < mesh.halfedge_count(); ++h) {
      for (const int axis : {0, 1}) {
        Run& run = runs_[2 * h + axis];
        run.steps = static_cast<int>(axis == 0 ? vectors[h].real() : vectors[h].imag());
        if (mesh.owns_edge(h)) {
          run.first = count_;
          count_ += 2 * std::abs(run.steps);
        } else {
          run.first = runs_[2 * mesh.twins[h] + (axis + mesh.turns[h]) % 2].first + 2 * std::abs(run.steps) - 1;
          run.sense = -1;
        }
      }
    }
  }

  int count() const { return count_; }
  /// How far `h` goes along axis 0 or 1, with its sign.
  int steps(int h, int axis) const { return runs_[2 * h + axis].steps; }
  /// It meets twice as many rims on that way.
  int rims_on(int h, int axis) const { return 2 * std::abs(steps(h, axis)); }
  int from_tail(int h, int axis, int i) const { return runs_[2 * h + axis].first + runs_[2 * h + axis].sense * i; }
  int from_head(int h, int axis, int i) const { return from_tail(h, axis, rims_on(h, axis) - 1 - i); }

 private:
  struct Run {
    int steps = 0;
    int first = 0;
    int sense = 1;
  };
  std::vector<Run> runs_;
  int count_ = 0;
};

/// The rims that follow each other along a side of a strip. A strip cuts off a corner that is its face's farthest.
DisjointSets sides_of_strips(const StripRims& rims, int halfedges) {
  DisjointSets sides(rims.count());
  for (int h = 0; h < halfedges; ++h) {
    for (const int axis : {0, 1}) {
      if (rims.steps(h, axis) * rims.steps(prev(h), axis) >= 0) continue;
      for (int i = 0; i < std::min(rims.rims_on(h, axis), rims.rims_on(prev(h), axis)); ++i)
        sides.unite(rims.from_tail(h, axis, i), rims.from_head(prev(h), axis, i));
    }
  }
  return sides;
}

/// What a side of a strip runs along.
enum class Line : std::uint8_t { bare, through_vertex, dividing };

/// At the number that `sides` has for each side. An edge out of a vertex first crosses the strip beside its line.
std::vector<Line> lines_beside(DisjointSets& sides, const StripRims& rims, const ConeMesh& mesh, const Cones& cones) {
  std::vector<Line> lines(rims.count(), Line::bare);
  const auto mark = [&](int rim, bool divides) {
    Line& line = lines[sides.find(rim)];
    line = std::max(line, divides ? Line::dividing : Line::through_vertex);
  };
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    for (const int axis : {0, 1}) {
      if (rims.steps(h, axis) == 0) continue;
      const auto is_outline = [&](int other) { return mesh.twins[other] < 0 && rims.steps(other, axis) == 0; };
      mark(rims.from_tail(h, axis, 0), cones.at_tail[h] || is_outline(prev(h)));
      mark(rims.from_head(h, axis, 0), cones.at_tail[next(h)] || is_outline(next(h)));
    }
  }
  return lines;
}

}  // namespace

Cones::Cones(const ConeMesh& mesh) {
  struct Vertex {
    double angle = 0;
    bool is_interior = true;

    bool is_cone() const { return std::lround(angle / (pi / 2)) != (is_interior ? 4 : 2); }
  };
  std::map<int, Vertex> vertices;
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    Vertex& vertex = vertices[mesh.tails[h]];
    vertex.angle += corner_angle(triangle_of(mesh.vectors, face_of(h)), h % 3);
    if (mesh.twins[h] < 0) vertex.is_interior = false;
  }
  for (const int v : mesh.tails) at_tail.push_back(vertices[v].is_cone());
  for (const auto& [v, vertex] : vertices) interior_count += int{vertex.is_interior && vertex.is_cone()};
}

Bands::Bands(const ConeMesh& mesh, const Cones& cones, const EdgeVectors& integer_vectors) {
  const StripRims rims(mesh, integer_vectors);
  DisjointSets sides = sides_of_strips(rims, mesh.halfedge_count());
  const std::vector<Line> lines = lines_beside(sides, rims, mesh, cones);
  std::vector<int> band_of_side(rims.count(), -1);
  const auto band_between = [&](int one_side, int other_side, int strips) {
    int& band = band_of_side[std::min(one_side, other_side)];
    if (band >= 0) return band;
    band = count();
    strips_.push_back(strips);
    dividing_shares_.push_back((int{lines[one_side] == Line::dividing} + int{lines[other_side] == Line::dividing}) /
                               2.0);
    return band;
  };
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    for (const int axis : {0, 1}) {
      const auto side_at = [&](int i) { return sides.find(rims.from_tail(h, axis, i)); };
      for (int near = 0, far = 1; far < rims.rims_on(h, axis); far += 2) {
        if (lines[side_at(far)] == Line::bare) continue;
        passages_.push_back({band_between(side_at(near), side_at(far), (far + 1 - near) / 2),
                             quarter_turned(rims.steps(h, axis) > 0 ? 1 : -1, axis)});
        near = far + 1;
      }
    }
    first_passages_.push_back(static_cast<int>(passages_.size()));
  }
}

EdgeVectors Bands::vectors(std::span<const double> widths) const {
  EdgeVectors vectors(first_passages_.size() - 1, 0.0);
  for (int h = 0; h < std::ssize(vectors); ++h) {
    for (const auto& [band, step] : passages_of(h)) vectors[h] += widths[band] * step;
  }
  return vectors;
}

/// That is the derivative of the area by its width.
std::vector<double> Bands::lengths(std::span<const double> widths) const {
  const EdgeVectors sides = vectors(widths);
  std::vector<double> lengths(count(), 0.0);
  for (int h = 0; h < std::ssize(sides); h += 3) {
    for (const auto& [band, step] : passages_of(h)) lengths[band] += cross(step, sides[h + 1]) / 2;
    for (const auto& [band, step] : passages_of(h + 1)) lengths[band] += cross(sides[h], step) / 2;
  }
  return lengths;
}

}  // namespace subfield
