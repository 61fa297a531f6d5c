#include "subfield/geometry/parameterization/given_map.h"

#include <algorithm>
#include <array>

#include "subfield/geometry/fields/matching.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/complement.h"
#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/parameterization/validity.h"

namespace subfield {
namespace {

/// The multiple of 1 / N of a turn that is nearest to the angle of `z`.
int nearest_turn(Complex z, int n) { return modulo(static_cast<int>(std::lround(n * std::arg(z) / (2 * pi))), n); }

Mode differential_of(const Topology& mesh, const CornerUVs& uv, int n) {
  Mode mode{1 % n, Buffer<EdgePair>(mesh.face_count())};
  for (int f = 0; f < mesh.face_count(); ++f) mode.form[f] = {edge_image(uv, 3 * f), edge_image(uv, 3 * f + 1)};
  return mode;
}

Buffer<int> matching_of_map(const Topology& mesh, const CornerUVs& uv, int n) {
  Buffer<int> matching(mesh.halfedge_count(), 0);
  // For N = 1 and 2, v need not be seamless at a pole.
  const auto image = [&](int h) { return n > 2 ? edge_image(uv, h) : edge_image(uv, h).real(); };
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int t = mesh.twin(h);
    if (t < h) continue;
    matching[h] = nearest_turn(-image(t) * std::conj(image(h)), n);
    matching[t] = modulo(-matching[h], n);
  }
  return matching;
}

}  // namespace

DirectionalField gradients_of_map(const TriangleMesh& mesh, const CornerUVs& uv, int n) {
  const std::array modes{differential_of(mesh, uv, n)};
  const Buffer<EdgePair>& map = modes[0].form;
  DirectionalField field{n, vectors_of_modes(mesh, n, modes), matching_of_map(mesh, uv, n)};
  const bool has_flips = std::ranges::any_of(map, [](const EdgePair& image) { return !(image.determinant() > 0); });
  field.singularities = n <= 2      ? critical_points(mesh, field.matching, n, modes[0])
                        : has_flips ? find_singularities(mesh, field)
                                    : cones_of(mesh, map, n);
  return field;
}

DirectionalField combed_as_map(const TriangleMesh& mesh, const DirectionalField& field, const CornerUVs& uv) {
  const int n = field.n;
  DirectionalField gradients = gradients_of_map(mesh, uv, n);
  // Each face is renumbered by as much as makes the two matchings agree along a spanning tree.
  Buffer<int> difference(mesh.halfedge_count());
  for (int h = 0; h < mesh.halfedge_count(); ++h) difference[h] = modulo(field.matching[h] - gradients.matching[h], n);
  Seams seams = seams_along(mesh, difference, n, {});

  // That leaves one turn of each component open.
  const Components components(mesh);
  const Roots roots(n, 1);
  const Mode own = field_mode(mesh, field, 1 % n);
  std::vector<Complex> overlaps(components.count(), 0.0);
  for (int h = 0; h < mesh.halfedge_count(); ++h) {
    const int f = face_of(h);
    overlaps[components.of_face[f]] += own.form[f][h % 3] * std::conj(roots[seams.first_vector[f]] * edge_image(uv, h));
  }
  for (int f = 0; f < mesh.face_count(); ++f)
    seams.first_vector[f] = (seams.first_vector[f] + nearest_turn(overlaps[components.of_face[f]], n)) % n;

  DirectionalField combed = comb(mesh, field, seams);
  if (!std::ranges::equal(combed.matching, gradients.matching)) return gradients;
  if (n <= 2) combed.singularities = gradients.singularities;
  return combed;
}

}  // namespace subfield
