#include "subfield/geometry/jobs/quads.h"

#include <fmt/format.h>

#include "subfield/formats/content.h"
#include "subfield/formats/field/expression.h"
#include "subfield/geometry/quads/quadrangulate.h"
#include "subfield/geometry/quantization/quantize.h"
#include "subfield/stages/support/declarations.h"
#include "subfield/stages/support/results.h"
#include "subfield/stages/support/steering.h"
#include "subfield/stages/support/stored_operators.h"
#include "subfield/stages/support/texturing.h"

namespace subfield {
namespace {

/// In the order of `Symmetry`.
const Words symmetry_words{"auto", "x", "y", "z", "off"};

Symmetry symmetry_of(const Parameters& parameters) {
  return static_cast<Symmetry>(std::ranges::find(symmetry_words, parameters.text("symmetry")) - symmetry_words.begin());
}

int count_of(const Parameters& parameters) { return parameters.count("quads").value_or(QuadOptions().quads); }

void require_graded(bool is_constant) {
  if (is_constant)
    throw InputError(
        "this size is the same everywhere, and only its ratios count; for quads of one length, give --edge-length "
        "(`edge_length`)");
}

Record run_quads(StageContext& context) {
  const Parameters& parameters = context.parameters;
  QuadOptions options{.quads = count_of(parameters),
                      .creases = crease_choice_of(parameters),
                      .steering = steering_of(parameters, 4),
                      .clean = parameters.flag("clean"),
                      .layout = layout_of(parameters),
                      .symmetry = symmetry_of(parameters),
                      .adapt = parameters.real("adapt"),
                      .atlas = parameters.flag("atlas"),
                      .texture = texture_options_of(parameters)};
  options.count_may_rise = !parameters.has("quads") && !parameters.has("edge_length");
  if (parameters.has("edge_length")) options.edge_length = parameters.real("edge_length");
  if (const std::optional<std::vector<double>> sizes = listed_values(parameters, "size"); sizes && sizes->size() > 1)
    require_graded(sizes->front() > 0 && std::ranges::count(*sizes, sizes->front()) == std::ssize(*sizes));
  const Surface input = get_surface(context.inputs[0]);
  options.steering.drawn = drawn_on(input, parameters);
  Record record = dressed_quads(context.inputs[0], options, baking_of(parameters), context.observer());
  if (stores_operators(context)) put_quad_operator(record, get_quads(record), input.mesh);
  return record;
}

Parameter edge_length_parameter() {
  const auto check = [](const Value& length) {
    if (length == Value(0.0)) throw InputError("the edge length must be positive, not 0");
  };
  return {.name = "edge_length",
          .type = Parameter::Type::real,
          .help =
              "The length of a mean edge, in the place of a count; in the mesh's units, which are millimetres for STEP "
              "and 3MF",
          .most = 1e30,
          .check = check,
          .symbol = "L"};
}

Parameter grading_parameter() {
  Parameter size = size_parameter();
  size.check = [check_size = size.check](const Value& text) {
    check_size(text);
    require_graded(is_constant_expression(std::get<std::string>(text)));
  };
  return size;
}

void require_one_size(const Parameters& parameters) {
  if (parameters.has("quads") && parameters.has("edge_length"))
    throw InputError("give `quads` or `edge_length` (--quads or --edge-length), not both");
}

Parameter only_four_vectors() {
  Parameter n = degree_parameter(1);
  n.help += "; only 4 makes quads";
  n.check = [](const Value& value) {
    if (value != Value(std::int64_t{4})) throw InputError(fmt::format("quads need N = 4, not {}", as_written(value)));
  };
  return n;
}

}  // namespace

StageType quads_stage() {
  return {.name = "quads",
          .summary = "Remeshes any surface with quads that look like it",
          .version = 9,
          .inputs = {"mesh"},
          .provides = {"mesh", "field", "parameterization", "quads"},
          .parameters = {Parameter::count(
                             "quads", 1, max_cells,
                             fmt::format("About how many quads; {} by default, or what the faces of a STEP file need",
                                         QuadOptions().quads)),
                         edge_length_parameter(), layout_parameter(QuadOptions().layout),
                         Parameter::choice("symmetry", symmetry_words, "The axis across which the quads are mirrored"),
                         Parameter::real("adapt", QuadOptions().adapt, 0, 1,
                                         "How much the quads shrink where the surface bends; at 0 they are even"),
                         creases_parameter(), constraints_parameter(), grading_parameter(), clean_parameter(),
                         Parameter::boolean("atlas", QuadOptions().atlas, "Give the quads packed UVs, as by default"),
                         texture_size_parameter(), padding_parameter(), bake_parameter(), only_four_vectors()},
          .headline = quads_headline,
          .check = require_one_size,
          .run = run_quads,
          .cost = {400, bytes_per_quad},
          .size = [](const Parameters& parameters, Size /*input*/) { return Size{1.0 * count_of(parameters)}; }};
}

}  // namespace subfield
