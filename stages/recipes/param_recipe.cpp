#include "subfield/geometry/integrability/curl_removal.h"
#include "subfield/stages/recipes/recipes.h"

namespace subfield {
namespace {

/// A crease can lie on the grid only if the field follows it.
void follow_creases_only(Stage& rosy) {
  rosy.set("align", Words{"features"});
  rosy.set("feature_angle", CreaseChoice::none.angle);
}

void add_designed_field(Chain& chain, const FieldChoices& choices, bool fit) {
  Stage& rosy = chain.add("rosy", "nrosy");
  if (choices.n) rosy.set("n", *choices.n);
  if (choices.constraints) rosy.set_file("constraints", *choices.constraints);
  rosy.set("align", choices.align.value_or(fit ? Words{"auto"} : Words()));
  if (!choices.cells) return;
  if (fit) {
    rosy.set("cells", *choices.cells);
  } else if (!choices.align) {
    follow_creases_only(rosy);
  }
}

}  // namespace

void add_param_stages(Chain& chain, const ParamRecipe& recipe) {
  add_creases(chain, recipe.creases, recipe.fit ? "lines" : "");
  if (recipe.cage_faces) {
    chain.add("cage", "cage").set("faces", *recipe.cage_faces);
  } else if (recipe.fit) {
    add_faithful_cage(chain);
  }
  if (recipe.field_file) {
    chain.add("field", "import_field").set("path", *recipe.field_file);
  } else {
    add_designed_field(chain, recipe.field, recipe.fit);
  }
  Stage& integrable = chain.add("integrable", "curl_reduction");
  if (recipe.fit) integrable.set("distortion_goal", low_distortion.distortion_goal.value_or(1));
  if (recipe.field.cells) chain.add("grid", "quantization").set("cells", *recipe.field.cells);
  Stage& fine = chain.add("fine", "subdivision");
  if (recipe.levels) fine.set("levels", *recipe.levels);
  chain.add("uv", "parameterization");
}

}  // namespace subfield
