#pragma once

#include "subfield/geometry/parameterization/map_system.h"

/// Steps from one valid map to another that pass through no flip. So unlike untangling, they never change an angle sum.
namespace subfield {

/// Leads a `valid` map, given by its Jacobians, into the system's family of maps, to which it need not belong, and
/// gives its `coordinates` there. Each Newton step aims at the best map of the family, and goes as far as it safely
/// can.
///
/// If it gets stuck, it leaves `valid` at the map that it has reached, and returns the faces that are in the way.
std::vector<int> reach_from(std::vector<Jacobian>& valid, MapSystem& system, Eigen::VectorXd& coordinates);

/// Lowers the `SquaringEnergy` of a valid map by at most this many steps.
void square_cells(MapSystem& system, Eigen::VectorXd& coordinates, int most_steps);

}  // namespace subfield
