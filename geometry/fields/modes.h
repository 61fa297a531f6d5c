#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/metric.h"

namespace subfield {

/// The powers of exp(2 pi i frequency / N). Quarter turns are exact.
class Roots {
 public:
  Roots(int n, int frequency);
  /// For `k` in [0, N).
  Complex operator[](int k) const { return powers_[k]; }

 private:
  std::vector<Complex> powers_;
};

/// One Fourier mode, across the N sheets, of a field's halfedge form: sheet k is the sum over the modes of
/// Re(conj(root[k]) form). A matching m only multiplies a mode by root[m], so each mode is one complex 1-form that is
/// subdivided or made curl-free by itself. Frequency 1 is the differential of the seamless map, and is all that an
/// N-RoSy has; frequencies 0 and N/2 are real.
struct Mode {
  int frequency = 0;
  Buffer<EdgePair> form;
};

/// The mode of one face's vectors, as the complex vector whose product with an edge is the form.
class ModeProjector {
 public:
  ModeProjector(int n, int frequency);

  std::pair<Vec3, Vec3> real_and_imaginary(const DirectionalField& field, int f) const {
    const Vec3* vectors = &field.vector(f, 0);
    if (is_map_of_cross_) return {0.5 * (vectors[0] - vectors[2]), 0.5 * (vectors[1] - vectors[3])};
    std::pair<Vec3, Vec3> sum{Vec3::Zero(), Vec3::Zero()};
    for (int k = 0; k < field.n; ++k) {
      sum.first += weights_[k].real() * vectors[k];
      sum.second += weights_[k].imag() * vectors[k];
    }
    return sum;
  }

 private:
  bool is_map_of_cross_;
  std::vector<Complex> weights_;
};

Mode field_mode(const TriangleMesh& mesh, const DirectionalField& field, int frequency);

/// The modes that are not zero, by ascending frequency. Sheets that are combinations of others add none.
std::vector<Mode> field_modes(const TriangleMesh& mesh, const DirectionalField& field);

struct ModeCurl {
  /// The largest length of the complex curl on an edge. It bounds the curl that the mode gives any sheet.
  double largest = 0;
  /// The root mean square of the form.
  double size = 0;
};
ModeCurl mode_curl(const Topology& mesh, std::span<const int> matching, int n, const Mode& mode);

/// The `largest` of any of the modes.
double largest_curl(const Topology& mesh, std::span<const int> matching, int n, std::span<const Mode> modes);

/// The F x N vectors that have these modes.
Buffer<Vec3> vectors_of_modes(const TriangleMesh& mesh, int n, std::span<const Mode> modes);

}  // namespace subfield
