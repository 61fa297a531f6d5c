#include "subfield/formats/content.h"
#include "subfield/formats/dressing/dressing.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/steering.h"
#include "subfield/stages/support/stored_operators.h"
#include "subfield/stages/support/texturing.h"

namespace subfield {
namespace {

Record run_atlas(StageContext& context) {
  const Parameters& parameters = context.parameters;
  const AtlasOptions options{.texture = texture_options_of(parameters), .creases = crease_choice_of(parameters)};
  Record record = dressed_atlas(context.inputs[0], options, parameters.integer("uv_set"), baking_of(parameters),
                                context.observer());
  if (stores_operators(context)) put_map_operator(record, get_mesh(record));
  return record;
}

}  // namespace

StageType atlas_stage() {
  return {.name = "atlas",
          .summary = "Gives a mesh packed UVs without overlap, for baking and painting, and bakes its textures over",
          .version = 1,
          .inputs = {"mesh"},
          .provides = {"mesh", "atlas"},
          .parameters = {texture_size_parameter(), padding_parameter(),
                         Parameter::integer("uv_set", 0, 0, 1,
                                            "The set of UVs that it becomes; 1 keeps the first, for a lightmap"),
                         bake_parameter(), creases_parameter()},
          .headline = {"charts", "coverage", "texture_efficiency", "overlapping_faces"},
          .run = run_atlas,
          .cost = {600}};
}

}  // namespace subfield
