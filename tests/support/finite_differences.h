#pragma once

#include <functional>

#include <Eigen/Core>

namespace subfield {

using VectorFunction = std::function<Eigen::VectorXd(const Eigen::VectorXd&)>;
using ScalarFunction = std::function<double(const Eigen::VectorXd&)>;

/// The derivative of `function` at `x`, a column per entry of `x`, by central differences of fourth order.
inline Eigen::MatrixXd numeric_jacobian(const VectorFunction& function, const Eigen::VectorXd& x, double step) {
  Eigen::MatrixXd jacobian(function(x).size(), x.size());
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    const Eigen::VectorXd h = step * Eigen::VectorXd::Unit(x.size(), i);
    jacobian.col(i) =
        (8 * (function(x + h) - function(x - h)) - (function(x + 2 * h) - function(x - 2 * h))) / (12 * step);
  }
  return jacobian;
}

inline Eigen::VectorXd numeric_gradient(const ScalarFunction& function, const Eigen::VectorXd& x, double step) {
  const auto as_vector = [&](const Eigen::VectorXd& at) { return Eigen::VectorXd::Constant(1, function(at)); };
  return numeric_jacobian(as_vector, x, step).transpose();
}

/// From the function's values alone.
inline Eigen::MatrixXd numeric_hessian(const ScalarFunction& function, const Eigen::VectorXd& x, double step) {
  return numeric_jacobian([&](const Eigen::VectorXd& at) { return numeric_gradient(function, at, step); }, x, step);
}

/// It is NaN, which fails every comparison, if both are zero or either is not finite.
inline double relative_error(const Eigen::MatrixXd& actual, const Eigen::MatrixXd& expected) {
  return (actual - expected).norm() / expected.norm();
}

}  // namespace subfield
