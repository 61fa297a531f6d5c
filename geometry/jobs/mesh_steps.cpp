#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "subfield/geometry/cages/cage_faults.h"
#include "subfield/geometry/cleaning/cleaning.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/correspondence.h"
#include "subfield/geometry/remeshing/thin_faces.h"

namespace subfield::steps {
namespace {

TriangleMesh with_feature_lines(const TriangleMesh& mesh, LineSearch search, double narrowest_side,
                                const Observer& observer) {
  TriangleMesh tagged =
      search == LineSearch::on_cad_parts && is_dense_scan(mesh) ? mesh : tag_feature_lines(mesh, narrowest_side);
  const Features features = features_of(tagged);
  observer.note(tagged.has_features() ? fmt::format("chose {} edges as creases, and {} corners",
                                                    features.creases.size(), features.corners.size())
                                      : "found no feature line, so there are no creases");
  return tagged;
}

void tell_of_cage(const CageOptions& options, int faces, double distance, const Observer& observer) {
  constexpr double tolerated_miss = 0.2;  // Of the number of faces.
  if (options.tolerance) {
    observer.note(fmt::format("chose a cage of {} faces, whose surface is within {:.2g}% of the input's diagonal",
                              faces, 100 * distance));
    if (distance > options.loosest())
      observer.warn(fmt::format("no cage was found within the tolerance of {:.2g}%", 100 * options.loosest()));
  } else if (std::abs(faces - options.faces) > tolerated_miss * options.faces) {
    const std::string miss =
        fmt::format("the cage has {} faces, not {}: the mesh's topology, creases and thin parts allow no nearer count",
                    faces, options.faces);
    // A mesh that is not fitted is a means to an end, and its count is a hint.
    if (!options.fit) return observer.note(miss);
    observer.warn(miss);
  }
}

void tell_of_decimation(std::optional<int> asked, const Decimation& decimation, const Observer& observer) {
  constexpr double tolerated_excess = 1.2;
  const int faces = decimation.mesh.face_count();
  if (!asked) {
    observer.note(decimation.collapses.empty()
                      ? fmt::format("chose to solve on the mesh itself, with its {} faces", faces)
                      : fmt::format("chose to solve on {} faces", faces));
  } else if (faces > tolerated_excess * *asked) {
    observer.note(fmt::format("{} faces are left, not {}: the mesh's topology, creases and thin parts allow no fewer",
                              faces, *asked));
  }
}

/// "close 3 pinholes, and drop 1 speck", with these two verbs; empty if there is nothing.
std::string describe_cleaning(const ClutterCounts& counts, const char* close, const char* drop) {
  std::vector<std::string> parts;
  const auto add = [&](const char* verb, int count, const char* noun) {
    if (count > 0) parts.push_back(fmt::format("{} {} {}{}", verb, count, noun, count == 1 ? "" : "s"));
  };
  add(close, counts.gap_edges, "open edge");
  add(close, counts.pinholes, "pinhole");
  add(drop, counts.specks, "speck");
  add(drop, counts.hidden_shells, "hidden shell");
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace

Surface cleaned(const Surface& input, const Observer& observer) {
  CleanMesh made = clean(input.mesh);
  if (made.mended == ClutterCounts()) {
    observer.note("--clean found nothing to close or to drop");
    return input;
  }
  observer.note("--clean " + describe_cleaning(made.mended, "closed", "dropped"));
  Surface surface = input.remeshed(made.mesh, std::move(made.source));
  surface.input.reset();
  return surface;
}

Surface cleaned_if(bool is_asked, const Surface& input, const Observer& observer) {
  if (is_asked) return cleaned(input, observer);
  if (const ClutterCounts found = count_clutter(input.mesh); found != ClutterCounts())
    observer.note("nothing of the input was removed; --clean would " + describe_cleaning(found, "close", "drop"));
  return input;
}

Surface creases(const Surface& input, const CreaseChoice& choice, LineSearch search, const Observer& observer,
                double narrowest_side) {
  Surface surface = input;
  if (const auto* thresholds = std::get_if<CreaseOptions>(&choice)) {
    surface.mesh = tag_creases(input.mesh, *thresholds);
  } else if (std::get<Creases>(choice) == Creases::none) {
    surface.mesh = with_features(input.mesh, {});
  } else if (search != LineSearch::nowhere && !input.mesh.has_features()) {
    surface.mesh = with_feature_lines(input.mesh, search, narrowest_side, observer);
  }
  return surface;
}

Surface without_slivers(const Surface& input) {
  constexpr double rounding = 1e-5;  // Of the diagonal. A float has seven digits, and an exporter loses some.
  if (is_dense_scan(input.mesh)) return input;  // It is decimated first, and that takes them.
  std::optional<ThinnedMesh> thinned =
      without_thin_faces(input.mesh, rounding * bounding_box(input.mesh.positions()).diagonal().norm());
  return thinned ? input.remeshed(thinned->mesh, std::move(thinned->nearest)) : input;
}

std::string flaw_as_cage(const TriangleMesh& mesh) {
  constexpr double thin_quality = 0.25;
  constexpr double tolerated_share = 0.1;
  if (is_at_least(Density::fine, mesh)) return fmt::format("the mesh is dense ({} faces)", mesh.face_count());
  double thin_area = 0;
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (triangle_quality(mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2)) < thin_quality)
      thin_area += mesh.area(f);
  }
  const double share = thin_area / total_area(mesh);
  if (share <= tolerated_share) return "";
  return fmt::format("{:.0f}% of the mesh is long thin triangles, which subdivision distorts", 100 * share);
}

Cage cage(const Surface& input, const CageOptions& options, const Observer& observer) {
  FittedCage fitted = fit_cage(input.mesh, options);
  Cage result{input.remeshed(fitted.mesh, std::move(fitted.nearest)), fitted.hausdorff, fitted.rms};
  if (options.tolerance) result.tolerance = options.loosest();
  const double diagonal = bounding_box(input.mesh.positions()).diagonal().norm();
  tell_of_cage(options, fitted.mesh.face_count(), fitted.hausdorff / diagonal, observer);
  return result;
}

SurfaceField without_folds(SurfaceField input, int levels, const Observer& observer) {
  constexpr int searched_levels = 3;
  const std::size_t corners = input.mesh.corners().size();
  input.mesh = flattened_at_folds(input.mesh, std::min(levels, searched_levels));
  if (const std::size_t added = input.mesh.corners().size() - corners; added > 0)
    observer.note(
        fmt::format("{} vertices of the cage became corners of flat faces, as its surface would fold there", added));
  return input;
}

Surface subdivided_mesh(const Surface& input, Scheme scheme, int levels) {
  if (scheme == Scheme::loop || levels == 0) return input.subdivided(subdivide(input.mesh, {.levels = levels}));
  QuadSubdivision fine = catmull_clark(input.mesh, *input.all_polygons(), {.levels = levels});
  return input.subdivided(fine.mesh, std::move(fine.quads), levels);
}

Decimated decimation(const Surface& input, std::optional<int> faces, Sources sources, const Observer& observer) {
  const Decimation made = decimate(input.mesh, {faces, observer.on_progress});
  Surface coarse =
      sources == Sources::traced ? input.remeshed(made.mesh, nearest_elements(made, input.mesh)) : Surface(made.mesh);
  coarse.original_vertices = made.vertices;
  tell_of_decimation(faces, made, observer);
  return {coarse, input, made};
}

Surface remeshed(const Surface& surface, const InputSurface& target, const TriangleMesh& mesh, Sources sources) {
  return sources == Sources::traced ? surface.remeshed(mesh, nearest_elements(mesh, target)) : Surface(mesh);
}

}  // namespace subfield::steps
