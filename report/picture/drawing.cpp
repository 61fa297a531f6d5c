#include "subfield/report/picture/drawing.h"

#include "subfield/formats/scene/checker.h"
#include "subfield/geometry/parameterization/uv_vertices.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

Drawing::Drawing(const Record& record) : Scene(record), textured(TexturedModel::of(record)) {
  const auto edges_where = [&](const auto& test) {
    return parallel_filter(mesh.halfedge_count(), [&](int h) { return test(h) && mesh.owns_edge(h); });
  };
  boundary = edges_where([&](int h) { return mesh.twin(h) < 0; });
  if (mesh.has_features()) creases = edges_where([&](int h) { return mesh.is_crease(h); });
  if (uv.empty()) return;
  seams = edges_where([&](int h) { return is_seam(mesh, uv, h); });
  if (!has_grid) checker_square = checker_square_size(uv);
}

}  // namespace subfield
