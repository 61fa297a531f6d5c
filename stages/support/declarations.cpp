#include "subfield/stages/support/declarations.h"

#include <cmath>

#include <fmt/format.h>

#include "subfield/formats/field/expression.h"
#include "subfield/geometry/quantization/quantize.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/subdivision/subdivide.h"
#include "subfield/geometry/within.h"

namespace subfield {

// The range is wider than any mesh allows, so that too many levels are refused with the size that they would need.
Parameter levels_parameter(int least, std::string help) {
  Parameter levels = Parameter::integer("levels", SubdivisionOptions().levels, least, 30, std::move(help));
  levels.symbol = "L";
  return levels;
}

Parameter scheme_parameter(Words choices, std::string help) {
  choices.insert(choices.end(), {"loop", "catmull-clark"});
  return Parameter::choice("scheme", std::move(choices), std::move(help));
}

std::optional<Scheme> scheme_of(const Parameters& parameters) {
  if (parameters.text("scheme") == "auto") return std::nullopt;
  return parameters.text("scheme") == "loop" ? Scheme::loop : Scheme::catmull_clark;
}

Parameter degree_parameter(int least) {
  Parameter n = Parameter::integer("n", 4, least, max_degree, "Vectors per face");
  n.symbol = "N";
  return n;
}

Parameter cells_parameter(std::string help) { return Parameter::count("cells", 1, max_cells, std::move(help)); }

Parameter constraints_parameter(bool required) {
  return {.name = "constraints",
          .type = Parameter::Type::file,
          .help =
              "Directions to follow: rows `face x y z [weight]`, or `px py pz x y z [weight]` by position; hard "
              "without a weight",
          .required = required};
}

Parameter creases_parameter() {
  return {
      .name = "creases",
      .type = Parameter::Type::real,
      .help =
          "The edges across which the normal turns by more degrees are creases, or none is; by default they are chosen",
      .most = 180,
      .choices = {"off"},
      .symbol = "DEGREES|off"};
}

Parameter layout_parameter(Layout fallback) {
  return Parameter::choice(
      "layout", fallback == Layout::on ? Words{"on", "off"} : Words{"off", "on"},
      "Line the singularities up, so that the grid falls into few patches and limbs have closed rings");
}

Layout layout_of(const Parameters& parameters) { return parameters.text("layout") == "on" ? Layout::on : Layout::off; }

Parameter clean_parameter() {
  return Parameter::boolean(
      "clean", false, "First close gaps and pinholes, and drop specks and shells that cannot be seen from outside");
}

Parameter size_parameter() {
  Parameter size = function_parameter(
      "size", "The relative size of a cell: an expression in x, y, z and r, or a file with a value per vertex", false);
  // What is wrong whatever the mesh is need not wait for a cage.
  size.check = [check_text = size.check](const Value& value) {
    check_text(value);
    const auto& text = std::get<std::string>(value);
    if (is_constant_expression(text) && !(evaluate_expression(text, std::array{Vec3(0, 0, 0)}, "vertex")[0] > 0))
      throw InputError(fmt::format("size must be positive, not {}", text));
  };
  return size;
}

Parameter align_parameter(std::string help, const Words& further, std::optional<Value> fallback) {
  Words choices{"curvature", "boundary", "features"};
  choices.insert(choices.end(), further.begin(), further.end());
  return {.name = "align",
          .type = Parameter::Type::list,
          .help = std::move(help),
          .fallback = std::move(fallback),
          .choices = choices};
}

void require_alone(const Words& list, const Words& words) {
  for (const std::string& word : words) {
    if (list.size() > 1 && std::ranges::count(list, word) > 0)
      throw InputError(fmt::format("it cannot be both {} and {}", word, list[int{list[0] == word}]));
  }
}

Parameter kept_mesh_align_parameter() {
  Parameter align = align_parameter(
      "What the field follows; `features` are the creases. `auto` follows creases and clean boundaries, unless that "
      "distorts the map",
      {"auto", "none"}, Words{"auto"});
  align.check = [](const Value& words) { require_alone(std::get<Words>(words), {"auto", "none"}); };
  return align;
}

Parameter function_parameter(const std::string& name, std::string help, bool required) {
  const auto check = [name](const Value& text) {
    within(name + " is not the name of a file, nor an expression",
           [&] { check_expression(std::get<std::string>(text)); });
  };
  return {.name = name,
          .type = Parameter::Type::text_or_file,
          .help = std::move(help),
          .required = required,
          .check = check};
}

Size refined_by_levels(const Parameters& parameters, Size input) {
  return {input.faces, input.faces * std::pow(4.0, parameters.integer("levels"))};
}

}  // namespace subfield
