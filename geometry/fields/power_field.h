#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/fields/face_constraints.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

/// The angle on each face of the N-RoSy whose N-th power has the least Dirichlet energy: by a linear solve on
/// components with a constraint, and as the lowest eigenvector of the connection Laplacian on the others.
///
/// That solution fades toward each singularity, and so minds them little. With a smoothing length, it is then diffused
/// and brought back to unit length in turns (Viertel and Osting 2019), which draws close pairs together.
std::vector<double> smoothest_angles(const TriangleMesh& mesh, int n, std::span<const FaceConstraint> constraints,
                                     const FieldScale& scale = {});

/// Blurs the N-th power of a field over `share` of the smoothing length, but not across creases.
Eigen::VectorXcd diffused(const TriangleMesh& mesh, int n, const Eigen::VectorXcd& power, const FieldScale& scale,
                          double share);

/// The Dirichlet energy of the N-th power, 2F x 2F, on its real and imaginary parts in the faces' frames.
SparseMatrix connection_laplacian(const TriangleMesh& mesh, int n);
/// That power, of the direction of each face's vector 0.
Eigen::VectorXd unit_power(const TriangleMesh& mesh, const DirectionalField& field);

}  // namespace subfield
