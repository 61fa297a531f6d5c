#include "subfield/geometry/jobs/steps.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"

namespace subfield {
namespace {

Record run_clean(StageContext& context) {
  return record_of(context, steps::cleaned(get_surface(context.inputs[0]), context.observer()));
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
