#include "subfield/geometry/symmetry/halving.h"

#include <algorithm>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/creases.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {
namespace {

/// Per vertex. One that a cut would pass close by is taken to be on the plane, which spares the half a sliver.
std::vector<double> heights_over(const TriangleMesh& mesh, const MirrorPlane& plane) {
  constexpr double close = 0.1;      // Of the farthest neighbour's height.
  constexpr double farthest = 3e-4;  // Of the diagonal.
  const double most = farthest * bounding_box(mesh.positions()).diagonal().norm();
  std::vector<double> heights(mesh.vertex_count());
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    heights[v] = plane.height_of(mesh.position(v));
    if (std::abs(heights[v]) > most) continue;
    double beyond = 0;
    mesh.for_each_outgoing(v, [&](int h) {
      for (const int other : {next(h), prev(h)})
        beyond = std::max(beyond, std::copysign(1.0, -heights[v]) * plane.height_of(mesh.corner(other)));
    });
    if (std::abs(heights[v]) < close * std::max(beyond, most / 10)) heights[v] = 0;
  }
  return heights;
}

/// Where a shape is only nearly symmetric, a thigh may reach a little across the plane. This folds such islands back,
/// so that each component has one region on each side.
TriangleMesh without_islands(const TriangleMesh& mesh, const MirrorPlane& plane) {
  const std::vector<double> heights = heights_over(mesh, plane);
  DisjointSets regions(mesh.vertex_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    if (heights[mesh.tail(h)] * heights[mesh.head(h)] > 0) regions.unite(mesh.tail(h), mesh.head(h));
  }
  const Components components(mesh);
  const auto side_of = [&](int v) { return 2 * components.of_vertex[v] + int{heights[v] > 0}; };
  std::vector<int> farthest(2 * static_cast<std::size_t>(components.count()), -1);
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    int& other = farthest[side_of(v)];
    if (other < 0 || std::abs(heights[v]) > std::abs(heights[other])) other = v;
  }
  Buffer<Vec3> positions(mesh.positions().begin(), mesh.positions().end());
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    if (heights[v] != 0 && regions.find(v) != regions.find(farthest[side_of(v)]))
      positions[v] = plane.image_of(positions[v]);
  }
  return {static_cast<const Topology&>(mesh), std::move(positions)};
}

bool is_cut(const TriangleMesh& half, int h, const MirrorPlane& plane, double diagonal) {
  return lies_on(plane, half.corner(h), diagonal) && lies_on(plane, half.corner(next(h)), diagonal);
}

class Halver {
 public:
  Halver(const TriangleMesh& mesh, const MirrorPlane& plane)
      : mesh_(mesh),
        plane_(plane),
        heights_(heights_over(mesh, plane)),
        new_vertices_(mesh.vertex_count(), -1),
        crossings_(mesh.halfedge_count(), -1) {}

  HalfMesh run() {
    for (int f = 0; f < mesh_.face_count(); ++f) clip(f);
    if (faces_.empty()) throw InputError("the mesh lies in its plane of symmetry, and has no halves");
    for (const int v : mesh_.corners()) {
      if (new_vertices_[v] >= 0) features_.corners.push_back(new_vertices_[v]);
    }
    const TriangleMesh half = with_features({std::move(positions_), std::move(faces_)}, features_);
    require_topology_of_whole(half);
    return {
        with_corners_at_cuts(half, std::array{plane_}),
        SourceMap::of_kept(std::move(old_vertices_), std::move(old_faces_), mesh_.vertex_count(), mesh_.face_count())};
  }

 private:
  /// Two copies, joined along the cut, must have the Euler characteristic of the whole.
  void require_topology_of_whole(const TriangleMesh& half) const {
    const double diagonal = bounding_box(mesh_.positions()).diagonal().norm();
    int arcs = 0;
    for (int h = 0; h < half.halfedge_count(); ++h) {
      if (half.twin(h) < 0 && is_cut(half, h, plane_, diagonal) &&
          !is_cut(half, half.outgoing(half.head(h)), plane_, diagonal))
        ++arcs;
    }
    if (2 * euler_characteristic(half) - arcs != euler_characteristic(mesh_))
      throw InputError("the two sides of the plane differ in their holes or handles");
  }

  double height_at(int h) const { return heights_[mesh_.tail(h)]; }

  int add_vertex(const Vec3& position, int old_vertex) {
    positions_.push_back(position);
    old_vertices_.push_back(old_vertex);
    return static_cast<int>(positions_.size()) - 1;
  }

  int vertex_at(int h) {
    int& v = new_vertices_[mesh_.tail(h)];
    if (v < 0) v = add_vertex(height_at(h) == 0 ? plane_.foot_of(mesh_.corner(h)) : mesh_.corner(h), mesh_.tail(h));
    return v;
  }

  int crossing_of(int h) {
    int& v = crossings_[mesh_.owns_edge(h) ? h : mesh_.twin(h)];
    const double share = height_at(h) / (height_at(h) - height_at(next(h)));
    if (v < 0)
      v = add_vertex(plane_.foot_of(mesh_.corner(h) + share * mesh_.edge(h)), mesh_.tail(share < 0.5 ? h : next(h)));
    return v;
  }

  void clip(int f) {
    if (std::max({height_at(3 * f), height_at(3 * f + 1), height_at(3 * f + 2)}) <= 0) return;
    corners_.clear();
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      const bool crosses = height_at(h) * height_at(next(h)) < 0;
      if (height_at(h) >= 0) corners_.push_back(vertex_at(h));
      if (crosses) corners_.push_back(crossing_of(h));
      if (mesh_.is_crease(h) && height_at(h) > 0)
        features_.creases.push_back({vertex_at(h), crosses ? crossing_of(h) : vertex_at(next(h))});
    }
    const auto diagonal = [&](int c) { return (positions_[corners_[c]] - positions_[corners_[c + 2]]).squaredNorm(); };
    if (corners_.size() == 4 && diagonal(1) < diagonal(0))
      std::rotate(corners_.begin(), corners_.begin() + 1, corners_.end());
    for (std::size_t c = 2; c < corners_.size(); ++c) {
      faces_.push_back({corners_[0], corners_[c - 1], corners_[c]});
      old_faces_.push_back(f);
    }
  }

  const TriangleMesh& mesh_;
  MirrorPlane plane_;
  std::vector<double> heights_;
  /// Per vertex and per halfedge of the whole; -1 until the half has one.
  std::vector<int> new_vertices_;
  std::vector<int> crossings_;
  /// Of the face that is being clipped.
  std::vector<int> corners_;

  Buffer<Vec3> positions_;
  Buffer<Face> faces_;
  Features features_;
  std::vector<int> old_vertices_;
  std::vector<int> old_faces_;
};

}  // namespace

HalfMesh half_of(const TriangleMesh& mesh, const MirrorPlane& plane) {
  return Halver(without_islands(mesh, plane), plane).run();
}

TriangleMesh with_corners_at_cuts(const TriangleMesh& mesh, std::span<const MirrorPlane> planes) {
  const double diagonal = bounding_box(mesh.positions()).diagonal().norm();
  std::vector<int> ends;
  for (const MirrorPlane& plane : planes) {
    for (int h = 0; h < mesh.halfedge_count(); ++h) {
      if (mesh.twin(h) < 0 &&
          is_cut(mesh, h, plane, diagonal) != is_cut(mesh, mesh.outgoing(mesh.head(h)), plane, diagonal))
        ends.push_back(mesh.head(h));
    }
  }
  return ends.empty() ? mesh : TriangleMesh(with_corners(mesh, std::move(ends)), mesh.positions());
}

}  // namespace subfield
