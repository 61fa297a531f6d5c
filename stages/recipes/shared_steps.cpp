#include "subfield/geometry/parameterization/quality.h"
#include "subfield/stages/recipes/recipes.h"

namespace subfield {

void add_creases(Chain& chain, const CreaseChoice& choice, const std::string& method) {
  if (choice.thresholds) {
    Stage& creases = chain.add("creases", "creases");
    creases.set("angle", choice.thresholds->angle);
    creases.set("corner_angle", choice.thresholds->corner_angle);
  } else if (!choice.keeps_own && !method.empty()) {
    chain.add("creases", "creases").set("method", method);
  }
}

void add_faithful_cage(Chain& chain) {
  Stage& cage = chain.add("cage", "cage");
  cage.set("faces", std::int64_t{faithful_cage.faces});
  cage.set("tolerance", faithful_cage.tolerance.value_or(0));
  cage.set("loosest_tolerance", faithful_cage.loosest_tolerance);
}

bool is_certified(const Record& metrics) {
  return metrics.metric("flipped_faces") == 0.0 && metrics.metric("wrong_cones") == 0.0 &&
         metrics.metric("integer_error").value_or(0) <= integer_tolerance && metrics.metric("sound") != 0.0;
}

}  // namespace subfield
