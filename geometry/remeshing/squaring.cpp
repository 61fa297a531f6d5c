#include "subfield/geometry/remeshing/squaring.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/face_crosses.h"

namespace subfield {
namespace {

/// Per vertex, as its edges are long, and so that the surface has so many squares of them.
std::vector<double> sizes_of(const EditableMesh& mesh, int squares) {
  constexpr int sweeps = 20;
  std::vector<double> sizes(mesh.vertex_slots(), 0.0);
  for (int v = 0; v < mesh.vertex_slots(); ++v)
    mesh.for_each_outgoing(v, [&](int h) { sizes[v] = std::max(sizes[v], mesh.edge(h).norm()); });
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (int v = 0; v < mesh.vertex_slots(); ++v) {
      double sum = sizes[v];
      int count = 1;
      mesh.for_each_neighbour(v, [&](int other) {
        sum += sizes[other];
        ++count;
      });
      sizes[v] = sum / count;
    }
  }
  double count = 0;
  for (int h = 0; h < mesh.halfedge_slots(); ++h)
    count += mesh.area_vector(h).norm() / 6 / std::pow(sizes[mesh.tail(h)], 2);
  for (double& size : sizes) size *= std::sqrt(count / squares);
  return sizes;
}

class Squarer {
 public:
  Squarer(DrapedMesh& draped, int squares) : draped_(draped), mesh_(draped.mesh()), sizes_(sizes_of(mesh_, squares)) {
    const InputSurface& input = draped.input();
    for (int f = 0; f < input.mesh().face_count(); ++f) patch_areas_[input.patch(f)] += input.mesh().area(f);
  }

  /// The first round sows the lattice, and the others mend what it had to leave.
  void run() {
    for (const auto& [is_first, sweeps] : {std::pair{true, 20}, {false, 4}, {false, 4}}) {
      crosses_ = crosses_of(mesh_);
      agree_on_lattice(sweeps, is_first);
      collapse_within_cells();
      move_to_lattice();
      flip_to_diagonals();
      sizes_ = gathered(sizes_, draped_.compact());
    }
  }

 private:
  double size_at(int h) const { return (sizes_[mesh_.tail(h)] + sizes_[mesh_.head(h)]) / 2; }
  Vec3 lattice_point(int v) const { return mesh_.position(v) + offsets_[v]; }

  /// The length of which an edit may move the surface by a share. A small patch is to keep its shape too.
  double scale_at(int h) const {
    constexpr double share_of_patch = 0.4;
    const double patch_area = patch_areas_.at(draped_.input().patch(mesh_.origin(face_of(h))));
    return std::min(size_at(h), share_of_patch * std::sqrt(patch_area));
  }

  /// Outward from the corners, which are points of it. With `anew`, a vertex has no say until it has been reached.
  void agree_on_lattice(int sweeps, bool anew) {
    std::vector<int> corners = numbers_below(mesh_.vertex_slots());
    std::erase_if(corners, [&](int v) { return mesh_.kind(v) != VertexKind::corner; });
    const std::vector<int> order = outward_from(corners, mesh_.vertex_slots(),
                                                [&](int v, const auto& reach) { mesh_.for_each_neighbour(v, reach); });
    offsets_.assign(order.size(), Vec3::Zero());
    std::vector<bool> has_say(order.size(), !anew);
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      for (const int v : order) {
        if (mesh_.kind(v) != VertexKind::corner) offsets_[v] = agreed_offset(v, has_say);
        has_say[v] = true;
      }
    }
  }

  /// That to the nearest point of the mean of its neighbours' lattices; on a line, along that.
  Vec3 agreed_offset(int v, const std::vector<bool>& has_say) const {
    constexpr double weight_on_line = 4;
    Vec3 offset = offsets_[v];
    Vec3 tangent = Vec3::Zero();
    double total = 0;
    mesh_.for_each_outgoing(v, [&](int h) {
      if (mesh_.is_sharp(h)) tangent += std::copysign(1, mesh_.edge(h).dot(tangent)) * mesh_.edge(h);
      if (!has_say[mesh_.head(h)]) return;
      const double weight = mesh_.kind(mesh_.head(h)) == VertexKind::smooth ? 1 : weight_on_line;
      const Vec3 way = lattice_point(mesh_.head(h)) - mesh_.position(v) - offset;
      total += weight;
      offset += weight / total * crosses_[face_of(h)].remainder(way, size_at(h));
    });
    if (mesh_.kind(v) == VertexKind::smooth) return crosses_[face_of(mesh_.outgoing(v))].remainder(offset, sizes_[v]);
    tangent.normalize();
    return std::remainder(offset.dot(tangent), sizes_[v]) * tangent;
  }

  /// Whether both its ends have the same point of the lattice.
  bool is_within_cell(int h) const {
    const Vec3 way = lattice_point(mesh_.head(h)) - lattice_point(mesh_.tail(h));
    return crosses_[face_of(h)].coordinates(way).cwiseAbs().maxCoeff() < size_at(h) / 2;
  }

  /// The vertices that are farthest from their lattice points go first.
  void collapse_within_cells() {
    constexpr double most_error = 0.12;  // The quads are half as long, and so have a quarter of it.
    std::vector<int> order = numbers_below(mesh_.vertex_slots());
    std::ranges::stable_sort(order, {}, [&](int v) { return -offsets_[v].norm() / sizes_[v]; });
    for (const int v : order) {
      std::vector<int> ways;
      double scale = sizes_[v];
      mesh_.for_each_outgoing(v, [&](int h) {
        scale = std::min(scale, scale_at(h));
        if (mesh_.can_leave_along(h) && is_within_cell(h)) ways.push_back(h);
      });
      std::ranges::stable_sort(ways, {}, [&](int h) { return mesh_.edge(h).squaredNorm(); });
      for (const int h : ways) {
        if (draped_.collapse_error(h, DrapedMesh::Girth::ignore) < most_error * scale && draped_.collapse(h)) break;
      }
    }
  }

  /// A vertex that had to stay beside another keeps its distance from that.
  void move_to_lattice() {
    for (int v = 0; v < mesh_.vertex_slots(); ++v) {
      if (!mesh_.has_vertex(v) || mesh_.kind(v) == VertexKind::corner) continue;
      Vec3 step = offsets_[v];
      mesh_.for_each_outgoing(v, [&](int h) {
        if (!mesh_.can_leave_along(h) || !is_within_cell(h)) return;
        const Vec3 arm = crosses_[face_of(h)].arm_toward(mesh_.edge(h));
        step -= step.dot(arm) * arm;
      });
      const Vec3 goal = lattice_point(v);
      const Vec3 target = mesh_.position(v) + step;
      const bool is_smooth = mesh_.kind(v) == VertexKind::smooth;
      draped_.move_toward(v, is_smooth ? draped_.place_near(v, target) : draped_.place_on_line(v, target));
      offsets_[v] = goal - mesh_.position(v);
    }
  }

  /// Whether the other diagonal takes fewer steps along the rows, and makes no far thinner face.
  bool is_better_flipped(int h) const {
    constexpr double clearly = 0.98;
    const Vec3& a = mesh_.position(mesh_.tail(h));
    const Vec3& b = mesh_.position(mesh_.head(h));
    const Vec3& c = mesh_.position(mesh_.tail(prev(h)));
    const Vec3& d = mesh_.position(mesh_.tail(prev(mesh_.twin(h))));
    const auto steps = [&](const Vec3& way) { return crosses_[face_of(h)].coordinates(way).lpNorm<1>(); };
    return steps(c - d) < clearly * steps(b - a) &&
           std::min(triangle_quality(a, d, c), triangle_quality(b, c, d)) >
               std::min(triangle_quality(a, b, c), triangle_quality(a, d, b)) / 2;
  }

  void flip_to_diagonals() {
    constexpr int passes = 3;
    constexpr double most_error = 0.2;
    for (int pass = 0; pass < passes; ++pass) {
      for (int h = 0; h < mesh_.halfedge_slots(); ++h) {
        if (!mesh_.owns_edge(h) || mesh_.is_sharp(h) || !is_better_flipped(h)) continue;
        if (draped_.is_safe_to_flip(h, most_error * scale_at(h))) draped_.flip(h);
      }
    }
  }

  DrapedMesh& draped_;
  const EditableMesh& mesh_;
  /// Per vertex: the side of a square, and the way to the nearest point of its lattice.
  std::vector<double> sizes_;
  std::vector<Vec3> offsets_;
  /// Per face.
  std::vector<Cross> crosses_;
  std::map<int, double> patch_areas_;
};

}  // namespace

void square_up(DrapedMesh& draped, int squares) { Squarer(draped, squares).run(); }

}  // namespace subfield
