#include "subfield/geometry/cages/cage.h"

#include <fmt/format.h>

#include "subfield/geometry/cages/cage_fit.h"
#include "subfield/geometry/cages/cage_search.h"
#include "subfield/geometry/error.h"
#include "subfield/geometry/remeshing/correspondence.h"
#include "subfield/geometry/remeshing/mesh_of_count.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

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

  const InputSurface target(input, is_coarser_than_cage(input, options.faces));
  if (!options.fit) {
    const TriangleMesh mesh = mesh_of_count(target, options.faces).to_mesh();
    return measured(target, mesh, mesh);
  }
  const CageAndSurface fitted = options.tolerance ? cage_within_tolerance(target, options)
                                                  : unfolded(fit_vertices(mesh_of_count(target, options.faces)));
  return measured(target, fitted.cage, fitted.surface);
}

}  // namespace subfield
