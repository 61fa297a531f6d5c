#include "subfield/geometry/remeshing/mesh_of_count.h"

#include <algorithm>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/remeshing/mesh_quality.h"
#include "subfield/geometry/remeshing/remesher.h"
#include "subfield/geometry/remeshing/simplification.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/runtime/prefetch.h"

namespace subfield {

bool is_coarser_than_cage(const TriangleMesh& mesh, int faces) {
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

DrapedMesh mesh_of_count(const InputSurface& input, int faces) {
  constexpr int times_finer = 4;
  constexpr int least_start_faces = 4000;
  const bool input_is_coarse = is_coarser_than_cage(input.mesh(), faces);
  DrapedMesh draped(input, std::max(least_start_faces, times_finer * faces));
  if (input_is_coarse) remesh(draped, {.faces = 2 * faces, .least_faces = faces});
  simplify(draped, faces);
  if (input_is_coarse) even_out(draped);
  for_each_narrow_corner(draped.mesh(), [&](int h) { draped.split(next(h)); });
  return draped;
}

DrapedMesh uncrossed_mesh_of_count(const InputSurface& input, int faces) {
  constexpr int times_finer = 4;
  constexpr double spare = 1.25;
  constexpr double least_kept = 0.55;        // Of the faces that the shape asks for.
  constexpr double most_growth = 1.5;        // A thread or a knurl would ask for ten times the count.
  constexpr int least_start_faces = 60'000;  // The quick collapses that lead there know nothing of crossings.
  DrapedMesh draped(input, std::max(least_start_faces, times_finer * faces));
  draped.refuse_crossings(std::sqrt(input.area() / faces) / 4);
  remesh(draped, {.faces = static_cast<int>(spare * faces), .least_faces = std::max(1, faces / 2)});
  simplify(draped,
           static_cast<int>(std::clamp<double>(least_kept * draped.mesh().face_count(), faces, most_growth * faces)));
  return draped;
}

}  // namespace subfield
