#pragma once

#include "subfield/pipeline/stage.h"

/// Parameters and loads that several stage types declare alike.
namespace subfield {

Parameter levels_parameter(int least, std::string help);
Parameter store_operators_parameter();
/// A function on the surface: an expression, or a file of values.
Parameter function_parameter(const std::string& name, std::string help, bool required = true);

/// The load of a stage that takes this many bytes per face.
template <int Bytes>
Load load_per_face(const Parameters& /*parameters*/, Load input) {
  return {input.elements, input.width, Bytes * input.elements};
}

/// The same for a stage that makes a field of `n` vectors on its input's mesh, and stores the operator of its curl.
Load field_load(Load input, double n, double bytes_per_face);

/// The same per face of the fine mesh of its input, an `operators` stage.
template <int Bytes>
Load load_per_fine_face(const Parameters& parameters, Load input) {
  return load_per_face<Bytes>(parameters, {input.elements * input.refinement, input.width});
}

/// The same on each sheet of each face after the stage's `levels`.
Load subdivided_load(const Parameters& parameters, Load input, double bytes_per_face, double bytes_per_sheet);

}  // namespace subfield
