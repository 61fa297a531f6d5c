#pragma once

#include "subfield/geometry/applications/basis.h"
#include "subfield/geometry/calculus/restricted.h"
#include "subfield/stages/common.h"

/// How later stages read the record of an `operators` stage.
namespace subfield {

int stored_levels(const Record& operators);

/// `group` is "restricted" or "branched/restricted".
Masses stored_masses(const Record& operators, const std::string& group = "restricted");

SubdivisionSurface stored_surface(const Record& operators);

/// Throws InputError unless the field's record and the operators' are on one mesh.
void require_same_mesh(const Record& field, const Record& operators);

/// The load of a stage that works on the operators' fine mesh.
template <int Bytes>
Load load_per_fine_face(const Parameters& parameters, Load input) {
  return load_per_face<Bytes>(parameters, {input.elements * input.refinement, input.width});
}

/// `basis` and `eigenfunctions`.
std::vector<Parameter> with_basis_parameters(std::vector<Parameter> parameters);
BasisOptions basis_options(const Parameters& parameters);

/// A function on the fine vertices from a parameter: an expression, or a file with a value per vertex of the user's
/// mesh (which is subdivided) or of the fine one.
Parameter function_parameter(std::string name, std::string help);
Eigen::VectorXd fine_function(const Parameters& parameters, const std::string& name, const Record& operators,
                              const SubdivisionSurface& surface);

}  // namespace subfield
