#include "subfield/geometry/parameterization/grid_placement.h"

#include <algorithm>
#include <optional>

#include "subfield/geometry/parameterization/lattice.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// What is known of a point that belongs on the grid. The first clue to each coordinate decides it.
struct GridOrigin {
  std::optional<double> u;
  std::optional<double> v;
  /// The centre of a seam's rotation. That of a quarter turn is an integer point or the middle of a cell.
  std::optional<Complex> centre;
  bool centre_turns_by_quarter = false;

  bool is_known() const { return u && v; }

  void note_point(Complex point) {
    u = u.value_or(point.real());
    v = v.value_or(point.imag());
  }

  void note_line(Complex point, Complex direction) {
    if (nearest_axis(direction) % 2 == 0) {
      v = v.value_or(point.imag());
    } else {
      u = u.value_or(point.real());
    }
  }

  void note_seam(const Transition& seam) {
    if (seam.turns == 0 || centre_turns_by_quarter) return;
    centre = seam.shift / (1.0 - quarter_turned(1, seam.turns));
    centre_turns_by_quarter = seam.turns % 2 == 1;
  }

  /// Any point on a diagonal through the centre keeps the translations whole, if its other coordinate does.
  Complex point() const {
    const Complex middle = centre.value_or(0);
    const double along_diagonal = u ? *u - middle.real() : v ? *v - middle.imag() : 0;
    return {u.value_or(middle.real() + along_diagonal), v.value_or(middle.imag() + along_diagonal)};
  }
};

}  // namespace

void move_onto_grid(const Topology& mesh, std::span<const Singularity> singularities, const Components& components,
                    int levels, std::span<Complex> uv) {
  std::vector<GridOrigin> origins(components.count());
  const auto origin_of = [&](int h) -> GridOrigin& { return origins[components.of_face[face_of(h) >> (2 * levels)]]; };
  const auto note_vertex = [&](int v) { origin_of(mesh.outgoing(v)).note_point(uv[mesh.outgoing(v)]); };
  const auto is_line = [&](int h) { return mesh.is_sharp(h) && runs_along_axis(edge_image(uv, h)); };

  for (const Singularity& singularity : singularities) note_vertex(singularity.vertex);
  for (const int v : mesh.corners()) {
    bool on_line = false;
    mesh.for_each_outgoing(v, [&](int h) { on_line = on_line || is_line(h) || is_line(prev(h)); });
    if (on_line || !mesh.on_boundary(v)) note_vertex(v);
  }
  if (!std::all_of(origins.begin(), origins.end(), [](const GridOrigin& origin) { return origin.is_known(); })) {
    for (int h = 0; h < mesh.halfedge_count(); ++h) {
      if (is_line(h)) origin_of(h).note_line(uv[h], edge_image(uv, h));
      if (mesh.twin(h) > h) origin_of(h).note_seam({mesh, uv, h});
    }
  }
  parallel_for(mesh.halfedge_count(), [&](int h) {
    const Complex origin = origin_of(h).point();
    uv[h] -= origin - nearest_grid_point(origin);
  });
}

}  // namespace subfield
