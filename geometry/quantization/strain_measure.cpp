#include "subfield/geometry/quantization/strain_measure.h"

#include "subfield/geometry/parameterization/lattice.h"

namespace subfield {

StrainMeasure::StrainMeasure(const ConeMesh& mesh) {
  constexpr double shear_weight = 1.4;
  constexpr double turn_weight = 0.6;
  // The whole mesh has room to spread a change that the linear map of a needle must take at once.
  constexpr double stiffest = 6;
  constexpr double least_share = 0.05;  // Of the mean area.
  const double mean_area = area_of(mesh.vectors) / mesh.face_count();
  for (int f = 0; f < mesh.face_count(); ++f) {
    const EdgePair triangle = triangle_of(mesh.vectors, f);
    Eigen::Matrix4d rates;
    for (int i = 0; i < 4; ++i) {
      const Complex step = quarter_turned(1, i % 2);
      const auto [a, b] = Jacobian::between(triangle, i < 2 ? EdgePair{step, 0} : EdgePair{0, step});
      rates.col(i) << 2 * shear_weight * b.imag(), a.real() + b.real(), a.real() - b.real(), turn_weight * a.imag();
    }
    const double area = triangle.determinant() / 2;
    const double weight =
        std::min(area, stiffest / rates.squaredNorm()) * std::pow(area / mean_area + least_share, 0.25);
    rates_.emplace_back(std::sqrt(weight) * rates);
  }
}

}  // namespace subfield
