#include "subfield/geometry/quads/quantize.h"

#include <algorithm>

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/fields/curl.h"
#include "subfield/geometry/fields/field_scale.h"
#include "subfield/geometry/fields/locks.h"
#include "subfield/geometry/fields/split_field.h"
#include "subfield/geometry/integrability/lock_easing.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/parameterization/validity.h"
#include "subfield/geometry/quads/flat_decimation.h"
#include "subfield/geometry/quads/grid_fit.h"
#include "subfield/geometry/quads/integer_choices.h"
#include "subfield/geometry/quads/quad_count.h"

namespace subfield {
namespace {

void require_quantizable(const TriangleMesh& mesh, const DirectionalField& field, int cells) {
  require_field_fits(mesh, field);
  if (field.n != 4) throw InputError(fmt::format("an integer-grid map needs a field with N = 4, not {}", field.n));
  require_cell_count(cells);
  if (relative_curl(mesh, field) > curl_tolerance)
    throw InputError("an integer-grid map needs a curl-free field; remove its curl first, with the method `exact`");
  const MapDefects defects = find_defects(mesh, field_mode(mesh, field, 1).form, field.n, field.singularities);
  if (!defects.none()) {
    throw InputError(
        fmt::format("an integer-grid map needs a valid map, but this has {} flipped faces and {} wrong angle sums",
                    defects.flipped_faces.size(), defects.wrong_cones.size()));
  }
}

/// Per face, in any unit.
std::vector<double> wanted_sizes(const TriangleMesh& mesh, const DirectionalField& field,
                                 const std::vector<double>& size) {
  const FieldScale scale(mesh, {.size = size});
  const Mode map = field_mode(mesh, field, 1);
  std::vector<double> sizes(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f)
    sizes[f] = size.empty() ? std::sqrt(mesh.area(f) / map.form[f].determinant()) : scale.size_of_face(f);
  return sizes;
}

/// Subdivision keeps a vertex's place in the plane if it has holonomy, or if the mesh's features tell it to.
TriangleMesh with_pinned_corners(const TriangleMesh& mesh, const DirectionalField& field,
                                 const GridFeatures& features) {
  std::vector<int> corners;
  for (const auto& [v, numerator] : field.singularities) {
    if (numerator % field.n == 0) corners.push_back(v);
  }
  for (int v = 0; v < mesh.vertex_count() && !mesh.has_features(); ++v) {
    if (mesh.on_boundary(v) && features.freedom[v] == Freedom::pinned) corners.push_back(v);
  }
  return {with_corners(mesh, corners), mesh.positions()};
}

/// The integers are chosen on the cones alone, and the mesh then has to follow them. Where its faces cannot, they are
/// split. If that does not help, the scale grows, so that rounding changes the map ever less.
class Quantizer {
 public:
  Quantizer(const TriangleMesh& mesh, const DirectionalField& field, const QuantizationOptions& options)
      : whole_(mesh),
        input_(field),
        sizes_(wanted_sizes(mesh, field, options.size)),
        cells_(options.cells),
        split_(mesh) {}

  QuantizedField run(QuantizationReport& report) {
    constexpr int splits_per_scale = 3;
    constexpr double growth_of_count = 1.3;
    for (int cells = cells_;
         cells <= max_cells && report.attempts < 9 && split_.mesh.face_count() < 20 * whole_.face_count();) {
      ++report.attempts;
      const DirectionalField field = on_split_mesh(whole_, input_, split_);
      const GridFit grid_fit(split_.mesh, field, gathered(sizes_, split_.parents), cells);
      const FlatDecimation decimation(split_.mesh, field.matching, grid_fit.real_map(), grid_fit.features());
      report.cone_faces = decimation.cones().face_count();
      const std::optional<IntegerChoice> choice = choose_integers(decimation.cones(), 2.0 * max_cells / cells);
      if (!choice) break;
      GridFit::Result fitted = grid_fit.fit(choice->scale, decimation.prolong(choice->vectors));
      if (fitted.crushed_faces.empty()) return finished(field, grid_fit.features(), std::move(fitted.map), report);
      make_room(fitted.crushed_faces);
      if (report.attempts % splits_per_scale == 0)
        cells = static_cast<int>(std::ceil(growth_of_count * std::max<double>(cells, area_of(choice->vectors))));
    }
    throw SolverError(fmt::format("no integer-grid map was found with up to {} cells", max_cells));
  }

 private:
  void make_room(const std::vector<int>& faces) {
    std::vector<int> halfedges;
    for (const int f : faces_around(split_.mesh, vertices_of(split_.mesh, faces)))
      halfedges.insert(halfedges.end(), {3 * f, 3 * f + 1, 3 * f + 2});
    split_.split_edges(halfedges);
  }

  QuantizedField finished(const DirectionalField& field, const GridFeatures& features, Buffer<EdgePair> map,
                          QuantizationReport& report) const {
    const TriangleMesh& mesh = split_.mesh;
    report.cells = area_of(map);
    report.parents = split_.parents;
    QuantizedField result{with_pinned_corners(mesh, field, features), field, {}};
    result.field.vectors = vectors_of_modes(mesh, field.n, std::array{Mode{1, std::move(map)}});
    for (Lock& lock : result.field.locks) lock = as_isoline_if_edge(lock);
    report.released_locks = static_cast<int>(std::erase_if(
        result.field.locks, [&](const Lock& lock) { return lock_error(result.field, lock) > broken_lock_error; }));
    for (int h = 0; h < mesh.halfedge_count(); ++h) {
      if (features.held[h] && mesh.is_sharp(h) && mesh.owns_edge(h)) result.grid_lines.push_back(h);
    }
    return result;
  }

  const TriangleMesh& whole_;
  const DirectionalField& input_;
  /// Per face of the whole mesh.
  std::vector<double> sizes_;
  int cells_;
  SplitMesh split_;
};

}  // namespace

QuantizedField quantize(const TriangleMesh& mesh, const DirectionalField& field, const QuantizationOptions& options,
                        QuantizationReport* report) {
  require_quantizable(mesh, field, options.cells);
  QuantizationReport account;
  QuantizedField result = Quantizer(mesh, field, options).run(account);
  if (report != nullptr) *report = std::move(account);
  return result;
}

}  // namespace subfield
