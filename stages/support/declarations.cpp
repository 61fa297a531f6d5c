#include "subfield/stages/support/declarations.h"

#include <cmath>

namespace subfield {

// The range is wider than any mesh allows, so that too many levels are refused with the size that they would need.
Parameter levels_parameter(int least, std::string help) {
  return Parameter::integer("levels", 3, least, 30, std::move(help));
}

Parameter store_operators_parameter() {
  return Parameter::boolean("store_operators", false, "Also store the operators, which are of the fine mesh's size");
}

Load subdivided_load(const Parameters& parameters, Load input, double bytes_per_face, double bytes_per_sheet) {
  const double faces = input.elements * std::pow(4.0, parameters.integer("levels"));
  return {faces, input.width, faces * (bytes_per_face + bytes_per_sheet * input.width)};
}

}  // namespace subfield
