#include "subfield/geometry/calculus/cover.h"
#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_convergence(StageContext& context) {
  const SurfaceField input = get_surface_field(context.inputs[0]);
  const SurfaceField field{input, input.field, input.undefined_indices};
  Record record = record_of(context, field);
  const ConvergenceStudy study = study_convergence(field.mesh, field.field, context.parameters.integer("levels"));
  put_convergence(record, study);
  const TriangleMesh cover = branched_cover(field.mesh, field.field);
  put_operator(record, curl_recipe(field));
  put_operator(record, "coarse/P", cover_projection(cover, field.field.n),
               "From /field/vectors flattened to the packed form (on the cover)");
  put_operator(record, "coarse/curl", curl_operator(cover), "Curl of a packed form (on the cover)");
  put_restricted(record, "restricted/", cover, study.masses);
  return record;
}

}  // namespace

StageType convergence_stage() {
  return {.name = "convergence",
          .summary = "Measures the projection and operator errors of the vector Poisson problem, SHM beside FEM",
          .version = 2,
          .inputs = {"field"},
          .provides = {"mesh"},
          .parameters = {levels_parameter(2, "The level of the reference solution")},
          .headline = {"shm_l2_rate", "fem_l2_rate"},
          .run = run_convergence,
          .cost = {0, 6000},
          .size = refined_by_levels};
}

}  // namespace subfield
