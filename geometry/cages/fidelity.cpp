#include "subfield/geometry/cages/fidelity.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/remeshing/input_surface.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// Of the input's diagonal.
constexpr double distance_spacing = 0.01;

/// The input's tree and its samples are made if they are null.
double relative_distance(const TriangleMesh& surface, const TriangleMesh& input, double diagonal,
                         const NearestPoint* on_input, const Samples* of_input) {
  const double spacing = distance_spacing * diagonal;
  std::optional<NearestPoint> own_tree;
  // Building a tree is partly serial, so the other direction is measured meanwhile.
  const auto [inward, of_surface] = side_by_side(
      [&] {
        const NearestPoint on_surface(surface);
        return of_input != nullptr ? largest_distance(on_surface, *of_input)
                                   : largest_distance(on_surface, covering_samples(input, spacing));
      },
      [&] {
        if (on_input == nullptr) on_input = &own_tree.emplace(input);
        return covering_samples(surface, spacing);
      });
  return largest_distance(*on_input, of_surface, inward) / diagonal;
}

}  // namespace

std::vector<int> folded_faces(const TriangleMesh& fine, std::span<const Vec3> cage_positions) {
  const int shift = 2 * fine.levels();
  const auto cage_corner = [&](int h) -> const Vec3& {
    const int v = fine.tail(descendant(h, 0, fine.levels()));
    if (v >= std::ssize(cage_positions))
      throw InputError(fmt::format("the cage has a vertex {}, but only {} positions", v, cage_positions.size()));
    return cage_positions[v];
  };
  Buffer<Vec3> cage_normals(fine.face_count() >> shift);
  for (int f = 0; f < std::ssize(cage_normals); ++f)
    cage_normals[f] = (cage_corner(3 * f + 1) - cage_corner(3 * f)).cross(cage_corner(3 * f + 2) - cage_corner(3 * f));

  // The fan of a cage vertex has a face in each of the cage's faces there, at every level.
  const auto normal_at = [&](int cage_halfedge) {
    const int corner = descendant(cage_halfedge, 0, fine.levels());
    Vec3 result = Vec3::Zero();
    fine.for_each_fan(fine.tail(corner), [&](Fan fan) {
      Vec3 sum = Vec3::Zero();
      bool has_corner = false;
      fine.for_each_in_fan(fan, [&](int h) {
        sum += cage_normals[face_of(h) >> shift];
        has_corner = has_corner || h == corner;
      });
      if (has_corner) result = sum;
    });
    return result;
  };
  return parallel_filter(fine.face_count(), [&](int f) {
    const Vec3 normal = fine.area_vector(f);
    const int ancestor = f >> shift;
    if (normal.dot(cage_normals[ancestor]) > 0) return false;
    const auto agrees_at = [&](int c) { return normal.dot(normal_at(3 * ancestor + c)) > 0; };
    return !agrees_at(0) && !agrees_at(1) && !agrees_at(2);
  });
}

std::vector<int> folded_quad_halves(const TriangleMesh& fine) {
  return parallel_filter(fine.face_count() / 2 * 2, [&](int f) {
    const Vec3 own = fine.area_vector(f);
    return !(own.dot(own + fine.area_vector(f ^ 1)) > 0);
  });
}

double distance_to_input(const TriangleMesh& surface, const TriangleMesh& input) {
  return relative_distance(surface, input, bounding_box(input.positions()).diagonal().norm(), nullptr, nullptr);
}

double distance_to_input(const TriangleMesh& surface, const InputSurface& input) {
  static_assert(InputSurface::sample_spacing <= distance_spacing);
  const bool has_only_vertices = input.samples().count() == input.mesh().vertex_count();
  return relative_distance(surface, input.mesh(), input.diagonal(), &input.nearest(),
                           has_only_vertices ? &input.samples() : nullptr);
}

}  // namespace subfield
