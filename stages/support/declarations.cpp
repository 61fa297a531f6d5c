#include "subfield/stages/support/declarations.h"

#include <cmath>

#include "subfield/formats/field/expression.h"
#include "subfield/formats/io/within.h"

namespace subfield {

// The range is wider than any mesh allows, so that too many levels are refused with the size that they would need.
Parameter levels_parameter(int least, std::string help) {
  return Parameter::integer("levels", 3, least, 30, std::move(help));
}

Parameter store_operators_parameter() {
  return Parameter::boolean("store_operators", false, "Also store the operators, which are of the fine mesh's size");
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

Load field_load(Load input, double n, double bytes_per_face) {
  constexpr double vector_bytes = 50;
  constexpr double curl_operator_bytes = 300;
  return {.elements = input.elements,
          .width = n,
          .bytes = (bytes_per_face + vector_bytes * n) * input.elements,
          .possible_bytes = curl_operator_bytes * n * input.elements,
          .may_have_curl = true};
}

Load subdivided_load(const Parameters& parameters, Load input, double bytes_per_face, double bytes_per_sheet) {
  const double faces = input.elements * std::pow(4.0, parameters.integer("levels"));
  return {.elements = faces,
          .width = input.width,
          .bytes = faces * (bytes_per_face + bytes_per_sheet * input.width),
          .may_have_curl = input.may_have_curl};
}

}  // namespace subfield
