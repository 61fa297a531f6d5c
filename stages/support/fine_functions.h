#pragma once

#include "subfield/geometry/applications/basis.h"
#include "subfield/geometry/jobs/surface.h"
#include "subfield/pipeline/stage.h"

/// How the applications' stages are given functions on the fine mesh, and a basis for them.
namespace subfield {

/// `basis` and `eigenfunctions`.
std::vector<Parameter> with_basis_parameters(std::vector<Parameter> parameters);
BasisOptions basis_options(const Parameters& parameters);

/// A function on the fine vertices from a parameter: an expression, or a file with a value per vertex of the user's
/// mesh (which is subdivided) or of the fine one.
Eigen::VectorXd fine_function(const Parameters& parameters, const std::string& name, const Surface& cage,
                              const SubdivisionSurface& surface);

}  // namespace subfield
