#include "subfield/geometry/fields/power_field.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/solvers/cholesky.h"
#include "subfield/geometry/solvers/eigenproblem.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

Eigen::Map<const Eigen::VectorXcd> as_complex(const Eigen::VectorXd& x) {
  return {reinterpret_cast<const Complex*>(x.data()), x.size() / 2};
}

/// Per halfedge, its weight times the rotation that carries the twin's power into its own face's frame.
std::vector<Complex> couplings(const TriangleMesh& mesh, int n, const FieldScale& scale = {}) {
  const std::vector<double> weights = dual_weights(mesh);
  std::vector<double> transport = transport_angles(mesh, flat_triangles(mesh));
  const std::vector<double> turns = scale.conformal_turns(mesh);
  for (std::size_t h = 0; h < turns.size(); ++h) transport[h] += turns[h];
  std::vector<Complex> result(weights.size());
  for (std::size_t h = 0; h < weights.size(); ++h) result[h] = std::polar(weights[h], -n * transport[h]);
  return result;
}

/// The sum of a face's constraints, as the term weight * |u - pull / weight|^2; or its value, if it is hard.
struct FacePull {
  Complex pull = 0;
  double weight = 0;
  bool hard = false;
};

class PowerFieldSolver {
 public:
  PowerFieldSolver(const TriangleMesh& mesh, int n, std::span<const FaceConstraint> constraints,
                   const FieldScale& scale)
      : mesh_(mesh),
        n_(n),
        scale_(scale),
        couplings_(couplings(mesh, n, scale)),
        pulls_(mesh.face_count()),
        local_(mesh.face_count()) {
    for (const FaceConstraint& constraint : constraints) {
      FacePull& face = pulls_[constraint.face];
      const Complex power = std::polar(1.0, n * std::arg(constraint.direction));
      if (constraint.hard()) face = {power, 1, true};
      if (!face.hard) face = {face.pull + constraint.weight * power, face.weight + constraint.weight, false};
    }
  }

  /// The power field on the faces of one component.
  Eigen::VectorXcd solve(const std::vector<int>& faces) {
    for (int i = 0; i < std::ssize(faces); ++i) local_[faces[i]] = i;
    const bool constrained = std::any_of(faces.begin(), faces.end(), [&](int f) { return pulls_[f].weight > 0; });
    // The shift keeps the matrix definite where a parallel field exists.
    // The first nonzero eigenvalue is of order 1 / area.
    const double shift = constrained ? 1e-9 : 1e-4;
    Eigen::VectorXd mass(faces.size());
    for (const int f : faces) mass[local_[f]] = mesh_.area(f);
    mass /= mass.sum();
    Eigen::VectorXcd rhs(faces.size());
    ComplexCholesky cholesky(assemble(faces, shift * mass, rhs));
    Eigen::VectorXcd power = constrained ? cholesky.solve(rhs) : lowest_mode(faces, cholesky, mass.cwiseSqrt());
    if (scale_.smoothing_length() > 0) diffuse_at_unit_length(faces, cholesky, power);
    return power;
  }

 private:
  /// `cholesky` has the matrix's pattern.
  void diffuse_at_unit_length(const std::vector<int>& faces, ComplexCholesky& cholesky, Eigen::VectorXcd& power) const {
    constexpr int steps = 20;
    constexpr double step_length = 0.6;  // Of the smoothing length.
    Eigen::VectorXd inertia(faces.size());
    for (const int f : faces) inertia[local_[f]] = pulls_[f].hard ? 0 : scale_.inertia(mesh_, f, step_length);
    Eigen::VectorXcd rhs(faces.size());
    if (!cholesky.factor(assemble(faces, inertia, rhs))) return;  // The whole component is far below the length.
    const auto unit = [](Complex z) { return std::norm(z) > 0 ? z / std::sqrt(std::norm(z)) : z; };
    for (int i = 0; i < steps; ++i) power = cholesky.solve(rhs + inertia.cwiseProduct(power.unaryExpr(unit)));
  }

  ComplexCholesky::Matrix assemble(const std::vector<int>& faces, const Eigen::VectorXd& shifts,
                                   Eigen::VectorXcd& rhs) const {
    std::vector<Eigen::Triplet<Complex>> entries;
    for (const int f : faces) {
      const int i = local_[f];
      double diagonal = pulls_[f].weight + (pulls_[f].hard ? 0 : shifts[i]);
      rhs[i] = pulls_[f].pull;
      for (int h = 3 * f; h < 3 * f + 3 && !pulls_[f].hard; ++h) {
        if (mesh_.twin(h) < 0) continue;
        const int g = face_of(mesh_.twin(h));
        const Complex coupling = couplings_[h];
        diagonal += std::abs(coupling);
        if (pulls_[g].hard) rhs[i] += coupling * pulls_[g].pull;
        if (!pulls_[g].hard && local_[g] < i) entries.emplace_back(i, local_[g], -coupling);
      }
      entries.emplace_back(i, i, diagonal);
    }
    ComplexCholesky::Matrix matrix(rhs.size(), rhs.size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }

  /// Up to a positive factor per face. Its free rotation is spent on following the x axis.
  Eigen::VectorXcd lowest_mode(const std::vector<int>& faces, const ComplexCholesky& cholesky,
                               const Eigen::VectorXd& root_mass) const {
    const Eigen::VectorXd start = generic_vector(2 * root_mass.size());
    const auto inverse = [&](const Eigen::VectorXd& x) -> Eigen::VectorXd {
      const Eigen::VectorXcd y = root_mass.cwiseProduct(cholesky.solve(root_mass.cwiseProduct(as_complex(x))));
      return Eigen::Map<const Eigen::VectorXd>(reinterpret_cast<const double*>(y.data()), x.size());
    };
    Eigen::VectorXcd mode = as_complex(dominant_eigenvector(inverse, start));
    Complex overlap = 0;
    for (const int f : faces) {
      overlap +=
          root_mass[local_[f]] * std::conj(mode[local_[f]]) * std::pow(FaceFrame(mesh_, f).flatten(Vec3::UnitX()), n_);
    }
    constexpr double least_overlap = 1e-3;
    if (std::abs(overlap) > least_overlap) mode *= overlap;
    return mode;
  }

  const TriangleMesh& mesh_;
  int n_;
  const FieldScale& scale_;
  std::vector<Complex> couplings_;
  std::vector<FacePull> pulls_;
  std::vector<int> local_;
};

}  // namespace

SparseMatrix connection_laplacian(const TriangleMesh& mesh, int n) {
  const std::vector<Complex> coupling = couplings(mesh, n);
  const Eigen::Index size = 2 * Eigen::Index{mesh.face_count()};
  return sparse_rows(size, size, [&](int i, RowBuilder& row) {
    for (int h = 3 * (i / 2); h < 3 * (i / 2) + 3; ++h) {
      if (mesh.twin(h) < 0) continue;
      row.add(i, std::abs(coupling[h]));
      row.add(2 * face_of(mesh.twin(h)) + i % 2, -coupling[h].real());
      row.add(2 * face_of(mesh.twin(h)) + 1 - i % 2, i % 2 == 0 ? coupling[h].imag() : -coupling[h].imag());
    }
  });
}

Eigen::VectorXd unit_power(const TriangleMesh& mesh, const DirectionalField& field) {
  Eigen::VectorXd power(2 * mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f)
    power.segment<2>(2 * f) =
        as_vector(std::polar(1.0, field.n * std::arg(FaceFrame(mesh, f).flatten(field.vector(f, 0)))));
  return power;
}

Eigen::VectorXcd diffused(const TriangleMesh& mesh, int n, const Eigen::VectorXcd& power, const FieldScale& scale,
                          double share) {
  const std::vector<Complex> coupling = couplings(mesh, n);
  std::vector<Eigen::Triplet<Complex>> entries;
  Eigen::VectorXcd rhs(mesh.face_count());
  for (int f = 0; f < mesh.face_count(); ++f) {
    double diagonal = scale.inertia(mesh, f, share);
    rhs[f] = diagonal * power[f];
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      if (mesh.is_sharp(h)) continue;
      diagonal += std::abs(coupling[h]);
      if (mesh.twin(h) < h) entries.emplace_back(f, face_of(mesh.twin(h)), -coupling[h]);
    }
    entries.emplace_back(f, f, diagonal);
  }
  ComplexCholesky::Matrix matrix(rhs.size(), rhs.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return ComplexCholesky(matrix).solve(rhs);
}

std::vector<double> smoothest_angles(const TriangleMesh& mesh, int n, std::span<const FaceConstraint> constraints,
                                     const FieldScale& scale) {
  const Components components(mesh);
  std::vector<std::vector<int>> members(components.count());
  for (int f = 0; f < mesh.face_count(); ++f) members[components.of_face[f]].push_back(f);
  PowerFieldSolver solver(mesh, n, constraints, scale);
  std::vector<double> angles(mesh.face_count());
  for (const std::vector<int>& faces : members) {
    const Eigen::VectorXcd power = solver.solve(faces);
    // The cut of the root lies off the axes, where symmetric meshes would leave the choice to rounding.
    constexpr double off_axis = 0.1234;
    for (int i = 0; i < power.size(); ++i)
      angles[faces[i]] = (std::arg(power[i] * std::polar(1.0, off_axis)) - off_axis) / n;
  }
  return angles;
}

}  // namespace subfield
