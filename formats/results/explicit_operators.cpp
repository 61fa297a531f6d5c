#include "subfield/formats/results/explicit_operators.h"

#include "subfield/formats/parts.h"
#include "subfield/formats/results/results.h"
#include "subfield/formats/results/subdivision_operators.h"

namespace subfield {

std::vector<OperatorRecipe> explicit_operators(const Record& record) {
  std::vector<OperatorRecipe> recipes;
  if (SubdivisionOperands::are_in(record)) recipes = explicit_subdivision_operators(record);
  if (has(record, Part::field)) recipes.push_back(curl_recipe(get_surface_field(record)));
  if (has(record, Part::map) || has(record, Part::atlas)) {
    const TriangleMesh mesh = get_surface(record).mesh;
    recipes.insert(recipes.end(), {gradient_recipe(mesh), vector_mass_recipe(mesh)});
  }
  std::erase_if(recipes, [&](const OperatorRecipe& recipe) { return has_operator(record, recipe.name); });
  return recipes;
}

}  // namespace subfield
