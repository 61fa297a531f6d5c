#include "subfield/geometry/integrability/polishing.h"

#include "subfield/geometry/error.h"
#include "subfield/geometry/integrability/distortion_energy.h"

namespace subfield {

Buffer<EdgePair> polish(ClosedForms changes, Buffer<EdgePair> shapes, std::vector<double> weights,
                        std::span<const LinearConstraint> constraints, const DescentLimits& limits, double closeness) {
  constexpr double least_share_of_area = 0.5;  // Meeting the constraints exactly is to be a small correction.
  Eigen::VectorXd coordinates = Eigen::VectorXd::Zero(2 * static_cast<Eigen::Index>(changes.dimension));
  MapSystem system(std::move(changes), std::move(shapes), std::move(weights), constraints);
  try {
    std::vector<Jacobian> jacobians = system.jacobians(coordinates);
    coordinates = descend(DistortionEnergy(0, closeness), system, jacobians, limits);
    Eigen::VectorXd exact = coordinates;
    system.enforce_constraints(exact);
    if (faces_at_risk(jacobians, system.jacobians(exact), least_share_of_area).empty()) coordinates = exact;
  } catch (const SolverError&) {
    coordinates.setZero();  // A face that is all but crushed makes the system singular. The map is valid as it is.
  }
  return system.basis().form(coordinates);
}

}  // namespace subfield
