#include "subfield/geometry/cones/strain_model.h"

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {
namespace {

/// The penalty on a squared jump. Even a row of thousands of thin faces gives way little by that.
constexpr double jump_stiffness = 1e3;

SparseMatrix jump_operator(const TriangleMesh& mesh, const std::vector<int>& edges) {
  const Buffer<EdgePair> flat = flat_triangles(mesh);
  const int count = static_cast<int>(edges.size());
  return sparse_rows(2 * Eigen::Index{count}, 4 * Eigen::Index{mesh.face_count()}, [&](int i, RowBuilder& row) {
    const int own = edges[i % count];
    for (const auto& [h, sign] : {std::pair{own, -1.0}, {mesh.twin(own), 1.0}}) {
      // An edge e is multiplied by 1 + a + b conj(e) / e.
      const Complex edge = flat[face_of(h)][h % 3];
      const Complex of_b = std::conj(edge) / edge;
      const std::array<Complex, 4> rates{1, Complex(0, 1), of_b, Complex(0, 1) * of_b};
      for (int k = 0; k < 4; ++k) row.add(4 * face_of(h) + k, sign * (i < count ? rates[k].real() : rates[k].imag()));
    }
  });
}

/// `DistortionEnergy` to second order, over the mesh's area.
SparseMatrix strain_energy(const TriangleMesh& mesh) {
  constexpr double of_scale = area_share / (1 - area_share);
  constexpr double of_rotation = 1e-5;   // It costs nothing, but must be determined.
  constexpr double least_weight = 0.05;  // Of the mean face's, as a tiny face too can flip.
  const double area = total_area(mesh);
  Eigen::VectorXd weights(4 * mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) {
    const double share = std::max(mesh.area(f) / area, least_weight / mesh.face_count());
    weights.segment<4>(4 * Eigen::Index{f}) = share * Eigen::Vector4d(of_scale, of_rotation, 1, 1);
  }
  return diagonal_matrix(weights);
}

}  // namespace

StrainModel::StrainModel(const TriangleMesh& mesh)
    : edges_(parallel_filter(mesh.halfedge_count(), [&](int h) { return mesh.twin(h) > h; })),
      jumps_(jump_operator(mesh, edges_)),
      solver_(add(strain_energy(mesh), multiply(transpose(jumps_), jumps_), jump_stiffness)) {}

StrainModel::Response StrainModel::respond(const Eigen::VectorXd& turns) const {
  Eigen::VectorXd wanted = Eigen::VectorXd::Zero(jumps_.rows());
  wanted.tail(turns.size()) = turns;
  const Eigen::VectorXd strains = solver_.solve(jump_stiffness * (jumps_.transpose() * wanted));
  // The map turns against the field.
  return {jump_stiffness * (wanted - jumps_ * strains).tail(turns.size()),
          -strains.reshaped(4, strains.size() / 4).row(1).transpose()};
}

}  // namespace subfield
