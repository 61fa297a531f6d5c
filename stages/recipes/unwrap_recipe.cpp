#include "subfield/stages/recipes/recipes.h"

namespace subfield {

void add_unwrap_stages(Chain& chain, const UnwrapRecipe& recipe) {
  const auto& [n, align, constraints, cells] = recipe.field;
  // Unless the map is to follow them, creases only keep the decimation true to a part's shape.
  add_creases(chain, recipe.creases, align || cells ? "lines" : "cad");
  Stage& coarse = chain.add("coarse", "decimation");
  if (recipe.coarse_faces) coarse.set("faces", *recipe.coarse_faces);

  Stage& field = chain.add("field", "field_choice");
  if (n) field.set("n", *n);
  if (align) field.set("align", *align);
  if (constraints) field.set_file("constraints", *constraints);
  if (cells) {
    field.set("cells", *cells);
    chain.add("grid", "quantization").set("cells", *cells);
  }

  Stage& fine = chain.add("fine", "prolongation", {chain.last().name, "coarse"});
  if (constraints) fine.set_file("constraints", *constraints);
  chain.add("uv", "parameterization");
}

}  // namespace subfield
