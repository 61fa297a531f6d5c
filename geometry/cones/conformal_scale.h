#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/phase_field.h"
#include "subfield/geometry/solvers/cholesky.h"

namespace subfield {

/// The lengths with which a field's directions come nearest to being those of a conformal map.
///
/// For a conformal map, the logarithm u of the length and the field's angle are conjugate harmonic functions: u changes
/// along an edge as fast as the field turns across it (Ray et al. 2006). Around a handle, or between held lines, no u
/// may do that. What is left over is the *misfit*. A map must shear to take it up, and where it is large, no map
/// exists.
class ConformalScale {
 public:
  /// Whether a map exists hangs on the smallest region as much as on the largest. Its mean shear does not.
  /// `even_cells` minds u itself too, as quads should be of one size. Its energy is about the mean squared strain.
  enum class Concern { existence, mean_shear, even_cells };

  /// For the mesh and the held edges of `phases`. Faces with one of the locks cannot turn.
  ConformalScale(const PhaseField& phases, std::span<const Lock> locks, Concern concern);

  struct Fit {
    /// u, per vertex.
    Eigen::VectorXd log_lengths;
    /// Per halfedge, the change of u that the turns ask for, less the one that it has; times its importance.
    /// That is half of the energy's derivative by the turn.
    std::vector<double> misfit;
    /// Per vertex, its part of the integral of the squared misfit.
    std::vector<double> energies;
  };
  /// For these turns per halfedge, after the free faces have turned as far as that helps.
  Fit fit(std::span<const double> turns) const;

  /// Per face, exp(share * u), with a geometric mean of 1 on each component.
  std::vector<double> face_lengths(const Fit& fit, double share) const;

 private:
  void add_unevenness(Fit& fit) const;
  const PinnedCholesky& face_solver() const { return solvers_.first; }
  const PinnedCholesky& vertex_solver() const { return solvers_.second; }

  const TriangleMesh& mesh_;
  /// `dual_weights`, but 0 on held edges, across which the field's turn says nothing.
  std::vector<double> weights_;
  /// Per halfedge, how much its misfit counts.
  std::vector<double> importance_;
  /// Of the Laplacians on the faces and on the vertices.
  std::pair<PinnedCholesky, PinnedCholesky> solvers_;
  /// These two are per vertex, and only for `even_cells`.
  std::vector<double> area_shares_;
  std::vector<int> component_of_;
};

}  // namespace subfield
