#pragma once

/// @file
/// Vectors, complex numbers and faces.

#include <array>
#include <complex>
#include <numbers>

#include <Eigen/Core>
#include <Eigen/Geometry>

namespace subfield {

/// A point or a vector in space.
using Vec3 = Eigen::Vector3d;
/// A point or a vector in the plane.
using Complex = std::complex<double>;
/// Three vertex numbers, counter-clockwise.
using Face = std::array<int, 3>;
/// Four vertex numbers, counter-clockwise.
using Quad = std::array<int, 4>;

/// Half a turn.
inline constexpr double pi = std::numbers::pi;

/// `value` modulo `n`, in [0, n).
constexpr int modulo(int value, int n) { return (value % n + n) % n; }

/// The cross product of two vectors in the plane.
inline double cross(Complex a, Complex b) { return a.real() * b.imag() - a.imag() * b.real(); }
/// Their inner product.
inline double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }

}  // namespace subfield
