#include "subfield/geometry/cages/cage.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/cages/cage_fit.h"
#include "subfield/geometry/cages/cage_search.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/correspondence.h"
#include "subfield/geometry/remeshing/mesh_quality.h"
#include "subfield/geometry/remeshing/remesher.h"
#include "subfield/geometry/remeshing/simplification.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {
namespace {

/// Whether some of the surface has faces that are too long for a cage of this many, as a CAD export has.
bool is_coarse(const TriangleMesh& mesh, int faces) {
  constexpr double tolerated_share = 0.05;  // Of the area.
  constexpr double longest_edge = 2;        // Over the root of a cage face's area. An even one's are 1.5.
  const double area = total_area(mesh);
  const double coarse_area = parallel_sum(mesh.face_count(), [&](int f) {
    prefetch_corners(mesh, f);
    const auto [a, b, c] = mesh.edges(f);
    const double longest = std::max({a.squaredNorm(), b.squaredNorm(), c.squaredNorm()});
    return longest > longest_edge * longest_edge * area / faces ? mesh.area(f) : 0;
  });
  return mesh.face_count() < faces || coarse_area > tolerated_share * area;
}

/// Makes a mesh that is finer than the cage everywhere, and simplifies that.
DrapedMesh mesh_of_count(const InputSurface& input, int faces, bool input_is_coarse) {
  constexpr int times_finer = 4;
  constexpr int least_start_faces = 4000;
  DrapedMesh draped(input, std::max(least_start_faces, times_finer * faces));
  if (input_is_coarse) remesh(draped, {.faces = 2 * faces, .least_faces = faces});
  simplify(draped, faces);
  if (input_is_coarse) even_out(draped);
  for_each_narrow_corner(draped.mesh(), [&](int h) { draped.split(next(h)); });
  return draped;
}

double mean_squared_distance(const Samples& from, const NearestPoint& to) {
  double sum = 0;
  for (const NearestPoint::Hit& hit : nearest_points(to, from)) sum += hit.squared_distance;
  return sum / from.count();
}

struct Deviation {
  double hausdorff;
  double rms;
};

Deviation deviation_of(const TriangleMesh& surface, const InputSurface& input) {
  const NearestPoint on_surface(surface);
  const Samples outward = covering_samples(surface, InputSurface::sample_spacing * input.diagonal());
  constexpr int samples = 5'000;  // A mean is then right to a few percent.
  const double squares =
      mean_squared_distance(even_samples(surface, running_areas(surface), samples), input.nearest()) +
      mean_squared_distance(input.even_samples(samples), on_surface);
  return {.hausdorff = largest_distance(input.nearest(), outward, largest_distance(on_surface, input.samples())),
          .rms = std::sqrt(squares / 2)};
}

/// `surface` is the one that the cage stands for.
FittedCage measured(const InputSurface& input, const TriangleMesh& mesh, const TriangleMesh& surface) {
  auto [nearest, deviation] =
      side_by_side([&] { return nearest_elements(mesh, input); }, [&] { return deviation_of(surface, input); });
  return {mesh, std::move(nearest), deviation.hausdorff, deviation.rms};
}

}  // namespace

FittedCage fit_cage(const TriangleMesh& input, const CageOptions& options) {
  if (options.faces < 1) throw InputError(fmt::format("a cage cannot have {} faces", options.faces));
  if (options.tolerance && !(*options.tolerance > 0))
    throw InputError(fmt::format("a cage's tolerance must be above 0, not {}", *options.tolerance));
  if (options.tolerance && !options.fit) throw InputError("a cage with a `tolerance` needs `fit`");
  if (!options.tolerance) CageAndSurface::require_fits(options.faces);

  const bool coarse = is_coarse(input, options.faces);
  const InputSurface target(input, coarse);
  if (!options.fit) {
    const TriangleMesh mesh = mesh_of_count(target, options.faces, coarse).to_mesh();
    return measured(target, mesh, mesh);
  }
  const CageAndSurface fitted = options.tolerance
                                    ? cage_within_tolerance(target, options)
                                    : unfolded(fit_vertices(mesh_of_count(target, options.faces, coarse)));
  return measured(target, fitted.cage, fitted.surface);
}

}  // namespace subfield
