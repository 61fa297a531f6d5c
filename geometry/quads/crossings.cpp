#include "subfield/geometry/quads/crossings.h"

#include <algorithm>

#include "subfield/geometry/quads/quad_surface.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// One for each pair of their triangles that cross.
std::vector<Vec3> crossing_points(const std::array<Vec3, 4>& a, const std::array<Vec3, 4>& b, int diagonal = 0) {
  std::vector<Vec3> points;
  for (const Triangle& one : triangles_of(a, diagonal)) {
    for (const Triangle& other : triangles_of(b, diagonal)) {
      if (const auto segment = crossing_of(one, other)) points.emplace_back((segment->from + segment->to) / 2);
    }
  }
  return points;
}

double longer_diagonal(const std::array<Vec3, 4>& quad) {
  return std::max((quad[2] - quad[0]).norm(), (quad[3] - quad[1]).norm());
}

}  // namespace

CrossedQuads::CrossedQuads(const QuadMesh& mesh, const NearestPoint& input)
    : first_(mesh),
      input_(input),
      rings_(first_.faces, static_cast<int>(mesh.vertices.size())),
      positions_(mesh.vertices.begin(), mesh.vertices.end()),
      tree_(quad_surface(mesh)),
      contacts_(input),
      mean_diagonal_(parallel_sum(rings_.quad_count(), [&](int q) { return longer_diagonal(corners(q)); }) /
                     rings_.quad_count()),
      has_moved_(mesh.faces.size(), true) {}

void CrossedQuads::move(int v, const Vec3& position) {
  positions_[v] = position;
  drift_ = std::max(drift_, (position - first_.vertices[v]).lpNorm<Eigen::Infinity>());
  for (const int side : rings_.sides_from(v)) has_moved_[side / 4] = true;
}

int CrossedQuads::moved_vertices() const {
  return static_cast<int>(
      parallel_filter(rings_.vertex_count(), [&](int v) { return positions_[v] != first_.vertices[v]; }).size());
}

/// Two sheets that cross in the input do so in the quads too, and up to a quad away.
bool CrossedQuads::cross_as_input_does(int a, int b) {
  const double reach = std::max({mean_diagonal_, longer_diagonal(corners(a)), longer_diagonal(corners(b))});
  return std::ranges::any_of(crossing_points(corners(std::min(a, b)), corners(std::max(a, b))),
                             [&](const Vec3& point) { return contacts_.has_one_near(point, reach); });
}

const std::vector<QuadCrossing>& CrossedQuads::crossings() {
  const std::vector<int> moved = parallel_filter(rings_.quad_count(), [&](int q) { return has_moved_[q]; });
  const auto search_block = [&](int begin, int end) {
    std::vector<QuadCrossing> found;
    for (const int q : std::span(moved).subspan(begin, end - begin)) {
      const auto is_to_check = [&](int other) {
        return !(other < q && has_moved_[other]) && !share_a_vertex(rings_.quad(q), rings_.quad(other));
      };
      for (const int other : quads_in(bounding_box(corners(q)), is_to_check)) {
        const auto [a, b] = std::minmax(q, other);
        const std::vector<Vec3> points = crossing_points(corners(a), corners(b));
        if (!points.empty()) found.push_back({{a, b}, points[0]});
      }
    }
    return found;
  };
  std::erase_if(crossings_,
                [&](const QuadCrossing& old) { return has_moved_[old.quads[0]] || has_moved_[old.quads[1]]; });
  const auto is_new = [&](const QuadCrossing& one) { return !cross_as_input_does(one.quads[0], one.quads[1]); };
  for (const auto& found : parallel_results(static_cast<int>(moved.size()), search_block, default_block / 4))
    std::ranges::copy_if(found, std::back_inserter(crossings_), is_new);
  has_moved_.assign(has_moved_.size(), false);
  return crossings_;
}

std::vector<int> CrossedQuads::crossing_quads() {
  std::vector<int> quads;
  for (const QuadCrossing& crossing : crossings()) {
    const auto [a, b] = crossing.quads;
    if (!crossing_points(corners(a), corners(b), 1).empty()) quads.insert(quads.end(), {a, b});
  }
  sort_unique(quads);
  return quads;
}

int crossing_quads(const QuadMesh& mesh, const TriangleMesh& input) {
  require_well_formed(mesh);
  if (mesh.faces.empty()) return 0;
  const NearestPoint on_input(input);
  return static_cast<int>(CrossedQuads(mesh, on_input).crossing_quads().size());
}

}  // namespace subfield
