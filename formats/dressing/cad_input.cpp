#include "subfield/formats/dressing/cad_input.h"

#include <cmath>

#include "subfield/formats/cad/cad.h"
#include "subfield/formats/content.h"
#include "subfield/formats/mesh/cad_import.h"
#include "subfield/formats/results/results.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/quads/quadrangulate.h"
#include "subfield/geometry/remeshing/correspondence.h"

namespace subfield {

Record fine_enough_for(const Record& input, const QuadOptions& options) {
  constexpr double most_deflection = 0.1;  // Of an edge of the quads.
  const std::optional<ExactModel> model = get_exact_model(input);
  if (!model) return input;
  const Surface coarse = get_surface(input);
  const int count = quad_count_for(coarse.mesh, options);
  require_quads_fit(count);
  const double deflection = most_deflection * std::sqrt(total_area(coarse.mesh) / count);
  if (model->deflection <= deflection) return input;
  Record record = tessellated_anew(*model, deflection / 2);
  const TriangleMesh fine = get_mesh(record);
  put_source(record, *coarse.remeshed(fine, nearest_elements(fine, InputSurface(coarse.mesh, false))).source);
  return record;
}

ExactSurface exact_surface_of(const Record& input) {
  std::optional<ExactModel> model = get_exact_model(input);
  if (!model) return {};
  return [model = std::move(*model), mesh = get_mesh(input)](std::span<const SurfaceNode> nodes) {
    return projected(model, mesh, nodes);
  };
}

}  // namespace subfield
