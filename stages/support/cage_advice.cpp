#include "subfield/stages/support/cage_advice.h"

#include <fmt/format.h>

#include "subfield/geometry/mesh/metric.h"

namespace subfield {

void advise_on_cage(StageContext& context, const TriangleMesh& mesh) {
  constexpr int dense = 20000;
  constexpr double thin_quality = 0.25;
  constexpr double tolerated_share = 0.1;
  const Record& input = context.inputs[0];
  const bool is_imported =
      input.text("stage_type") == "import" || (input.text("stage_type") == "creases" && !input.has("/input"));
  if (!is_imported) return;
  double thin_area = 0;
  for (int f = 0; f < mesh.face_count(); ++f) {
    if (triangle_quality(mesh.corner(3 * f), mesh.corner(3 * f + 1), mesh.corner(3 * f + 2)) < thin_quality)
      thin_area += mesh.area(f);
  }
  const double share = thin_area / total_area(mesh);
  if (mesh.face_count() <= dense && share <= tolerated_share) return;
  context.notes.push_back(fmt::format(
      "{}, so it would gain from a cage: try --fit, or a cage stage",
      share > tolerated_share
          ? fmt::format("{:.0f}% of the mesh is long thin triangles, which subdivision distorts", 100 * share)
          : fmt::format("the mesh is dense ({} faces)", mesh.face_count())));
}

}  // namespace subfield
