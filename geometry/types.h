#pragma once

#include <array>
#include <complex>
#include <numbers>

#include <Eigen/Core>
#include <Eigen/Geometry>

namespace subfield {

using Vec3 = Eigen::Vector3d;
using Complex = std::complex<double>;
/// Three vertex numbers, counter-clockwise.
using Face = std::array<int, 3>;

inline constexpr double pi = std::numbers::pi;

/// `value` modulo `n`, in [0, n).
constexpr int modulo(int value, int n) { return (value % n + n) % n; }

/// Plane vectors as complex numbers.
inline double cross(Complex a, Complex b) { return a.real() * b.imag() - a.imag() * b.real(); }
inline double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }

}  // namespace subfield
