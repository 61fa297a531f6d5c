#include "subfield/formats/content.h"
#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/stored_operators.h"

namespace subfield {
namespace {

Record run_clean(StageContext& context) {
  const Surface surface = steps::cleaned(get_surface(context.inputs[0]), context.observer());
  Record record = record_of(context, surface);
  put_mesh_size(record, surface.mesh);
  const std::shared_ptr<const SourceMap> source = surface.source_map();
  if (stores_operators(context)) put_selection(record, source->vertices, source->vertex_to_mesh.size());
  return record;
}

}  // namespace

StageType clean_stage() {
  return {.name = "clean",
          .summary = "Closes gaps and pinholes, and drops specks and shells that cannot be seen from outside",
          .inputs = {"mesh"},
          .provides = {"mesh"},
          .headline = {"faces"},
          .run = run_clean,
          .cost = {400}};
}

}  // namespace subfield
