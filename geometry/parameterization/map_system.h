#pragma once

#include <functional>

#include "subfield/geometry/parameterization/closed_forms.h"
#include "subfield/geometry/solvers/element_system.h"

namespace subfield {

/// The linear constraint Re(weights.first * form.first + weights.second * form.second) = 0 on one face.
struct LinearConstraint {
  int face = 0;
  EdgePair weights;
};

inline Eigen::Vector4d components(const Jacobian& j) { return {j.a.real(), j.a.imag(), j.b.real(), j.b.imag()}; }

/// The derivatives of one face's energy in (Re a, Im a, Re b, Im b) of its Jacobian.
struct FaceModel {
  Eigen::Vector4d gradient;
  /// Positive definite.
  Eigen::Matrix4d hessian;
};

/// Newton steps over the curl-free forms, for any energy that is a weighted sum over the faces of a function of the
/// Jacobian from a reference triangle. Constraints enter as a stiff penalty, which tolerates redundant ones, and
/// `enforce_constraints` removes what the penalty leaves.
class MapSystem {
 public:
  /// `weights` should average 1.
  MapSystem(ClosedForms basis, Buffer<EdgePair> reference, std::vector<double> weights,
            std::span<const LinearConstraint> constraints);

  const ClosedForms& basis() const { return basis_; }
  double weight(int f) const { return weights_[f]; }
  std::vector<Jacobian> jacobians(const Eigen::VectorXd& x) const;
  double penalty(std::span<const Jacobian> jacobians) const;

  struct Step {
    Eigen::VectorXd direction;
    /// The energy's derivative along it: negative.
    double slope = 0;
  };
  Step newton_step(std::span<const Jacobian> jacobians, const std::function<FaceModel(int)>& model);

  /// The coordinates of the form nearest to `target`: a Poisson solve across the seams.
  /// `emphasis`, if given, multiplies the weights. The basis must have no offset.
  Eigen::VectorXd nearest(std::span<const EdgePair> target, std::span<const double> emphasis = {});

  /// Corrects `x` with the last step's factorization, so that the constraints hold to rounding.
  /// Those that would collapse a face stay unmet, as the factorization holds the barrier against that.
  void enforce_constraints(Eigen::VectorXd& x) const;

 private:
  /// Sets the Hessian, and returns the gradient.
  Eigen::VectorXd assemble(std::span<const Jacobian> jacobians, const std::function<FaceModel(int)>& model);
  /// Both are for weight `i` of the basis. The derivative is that of the Jacobian's components, by the real and the
  /// imaginary part of the weight's coordinate.
  bool is_real(int i) const { return !basis_.is_real.empty() && basis_.is_real[basis_.nodes[i]]; }
  Eigen::Matrix<double, 4, 2> derivative(int i) const;
  void add_gradient(int f, const Eigen::Vector4d& local, Eigen::VectorXd& gradient) const;

  ClosedForms basis_;
  Buffer<EdgePair> reference_;
  std::vector<double> weights_;
  /// The Jacobian of each of the basis's weights.
  std::vector<Jacobian> rates_;
  /// Ascending by face, and scaled so that the penalty is the sum of their squared values.
  std::vector<std::pair<int, Eigen::Vector4d>> constraints_;
  ElementSystem<2> system_;
  bool is_analyzed_ = false;
};

/// Each face's area over the mean area.
std::vector<double> relative_areas(const TriangleMesh& mesh);

/// The curl-free mode nearest to `mode` in the L2 norm. `emphasis`, if given, weights the faces.
Mode nearest_closed_mode(const TriangleMesh& mesh, std::span<const int> matching, int n, const Mode& mode,
                         std::span<const LinearConstraint> constraints = {}, std::span<const double> emphasis = {});

}  // namespace subfield
