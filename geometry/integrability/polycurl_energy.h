#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/integrability/polycurl_residuals.h"
#include "subfield/geometry/solvers/element_system.h"

namespace subfield::polycurl {

/// The PolyCurl energy of a whole frame field: the squared residuals of its edges, each face's barrier, and a pull on
/// the locked faces toward their frames at the start. `frames` is always each face's `Frame`, one after the other.
class Energy {
 public:
  /// The mesh must outlive it. Every frame of `start` must have a positive area.
  Energy(const TriangleMesh& mesh, Eigen::VectorXd start, std::span<const Lock> locks);

  double value(const Eigen::VectorXd& frames, double smoothness) const;

  struct Step {
    /// Of half the energy, as is usual for least squares.
    Eigen::VectorXd gradient;
    Eigen::VectorXd direction;
  };
  /// `damping` is added to the diagonal of the Gauss-Newton matrix.
  Step gauss_newton_step(const Eigen::VectorXd& frames, double smoothness, double damping);

  /// The largest jump of the vectors' components along a unit edge, under each edge's best matching.
  double largest_jump(const Eigen::VectorXd& frames) const;

 private:
  struct EdgeSides {
    FrameAtEdge left;
    FrameAtEdge right;
  };
  EdgeSides sides_of(const Eigen::VectorXd& frames, int h) const;
  FaceResidual barrier_of(const Eigen::VectorXd& frames, int f) const;

  const TriangleMesh& mesh_;
  Eigen::VectorXd start_;
  /// Per face, the weight of its squared distance from the start.
  std::vector<double> pull_;
  /// The halfedges that own the interior edges.
  std::vector<int> edges_;
  /// Each halfedge at unit length, in its face's basis.
  std::vector<Complex> directions_;
  /// An element for each of `edges_`, and then one for each face.
  ElementSystem<4> system_;
};

inline Frame frame_of(const Eigen::VectorXd& frames, int f) { return frames.segment<4>(4 * f); }

}  // namespace subfield::polycurl
