#include "subfield/geometry/jobs/param.h"

#include <fmt/format.h>

#include "subfield/formats/field/field_file.h"
#include "subfield/geometry/cages/cage.h"
#include "subfield/geometry/mesh/density.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"

namespace subfield {
namespace {

ParamOptions param_options(const Parameters& parameters) {
  ParamOptions options{.fit = !parameters.has("fit")   ? Fit::automatic
                              : parameters.flag("fit") ? Fit::always
                                                       : Fit::never,
                       .n = parameters.integer("n"),
                       .levels = parameters.integer("levels"),
                       .creases = crease_choice_of(parameters),
                       .cage_faces = parameters.count("cage_faces"),
                       .align = alignment_of(parameters),
                       .cells = parameters.count("cells"),
                       .steering = steering_of(parameters, parameters.integer("n")),
                       .scheme = scheme_of(parameters),
                       .clean = parameters.flag("clean")};
  if (!parameters.has("field")) return options;
  options.field = [&parameters](const Surface& cage, const Observer& observer) {
    DirectionalField field = read_field(parameters.files.at("field"), cage.mesh, *cage.source_map());
    if (field.n != parameters.integer("n"))
      observer.note(fmt::format("N is {}, as the field's file gives it", field.n));
    return field;
  };
  return options;
}

Record run_param(StageContext& context) {
  return record_of(context,
                   param(get_surface(context.inputs[0]), param_options(context.parameters), context.observer()));
}

Size param_size(const Parameters& parameters, Size input) {
  const ParamOptions options = param_options(parameters);
  const bool is_fitted =
      options.fit == Fit::always || (options.may_choose_fit() && options.scheme != Scheme::catmull_clark &&
                                     input.faces >= static_cast<int>(Density::fine));
  const double cage = options.cage_faces ? *options.cage_faces : is_fitted ? faithful_cage.faces : input.faces;
  return {refined_by_levels(parameters, {cage}).fine_faces};
}

}  // namespace

StageType param_stage() {
  return {.name = "param",
          .summary = "Computes a seamless map of a smooth subdivision surface that has the mesh's shape",
          .version = 6,
          .inputs = {"mesh"},
          .provides = {"mesh", "field", "parameterization"},
          .parameters = {{.name = "fit",
                          .type = Parameter::Type::boolean,
                          .help = "Choose creases, a cage and the alignment that keep the mesh's shape, or else take "
                                  "the mesh as the cage; by default, fit if it is no good cage"},
                         scheme_parameter({"auto"},
                                          "The subdivision: Loop gives triangles and Catmull-Clark quads; `auto` is "
                                          "the latter for a cage that is mostly quads"),
                         creases_parameter(),
                         cells_parameter("Make it an integer-grid map of about this many unit squares"),
                         constraints_parameter(),
                         degree_parameter(1),
                         levels_parameter(0, "Levels of subdivision; 0 maps the mesh itself"),
                         {.name = "field",
                          .type = Parameter::Type::file,
                          .help = "Start from this .rawfield, .rosy or .h5 field, and not from the smoothest one"},
                         Parameter::count("cage_faces", 4, 10'000'000, "First make a cage of about this many faces"),
                         align_parameter(
                             "What the field follows; `features` are the creases, and `auto` is the choice of `fit`",
                             {"auto", "quads"}),
                         clean_parameter()},
          .headline = map_headline,
          .check = [](const Parameters& parameters) { param_options(parameters).require_valid(); },
          .run = run_param,
          .cost = {400, 300},
          .size = param_size};
}

}  // namespace subfield
