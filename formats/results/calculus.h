#pragma once

#include <array>
#include <string>
#include <vector>

#include <Eigen/Core>

#include "subfield/formats/record.h"
#include "subfield/geometry/applications/advection.h"
#include "subfield/geometry/calculus/convergence.h"
#include "subfield/geometry/calculus/spectrum.h"

namespace subfield {

/// How the results of the paper's calculus and its applications lie in a record.

/// Vectors on faces, with the extents of their array.
struct FaceVectors {
  SharedArray<double> numbers;
  Shape shape;
};

inline constexpr std::array hodge_part_names{"exact", "coexact", "harmonic"};

struct HodgeResult {
  struct Component {
    FaceVectors coarse;
    FaceVectors fine;
    Eigen::VectorXd fine_divergence;
  };
  /// In the order of `hodge_part_names`.
  std::vector<Component> parts;
  Eigen::VectorXd exact_potential;
  Eigen::VectorXd coexact_potential;
  FaceVectors harmonic_basis;
};
void put_hodge(Record& record, const HodgeResult& hodge);
/// Flattened; empty if it is absent.
std::vector<double> get_hodge_part(const Record& record, const std::string& name);

/// `kind` is "exact" or "coexact", and `vectors` says what its eigenvectors are.
void put_spectrum(Record& record, const std::string& kind, const TriangleMesh& mesh, const Spectrum& spectrum,
                  const char* vectors);
std::vector<double> get_eigenvalues(const Record& record, const std::string& kind);

void put_convergence(Record& record, const ConvergenceStudy& study);
/// `series` is such as "projection/shm/l2" or "operator/max".
std::vector<double> get_convergence_errors(const Record& record, const std::string& series);

/// Both per fine vertex.
void put_densities(Record& record, const Eigen::VectorXd& source, const Eigen::VectorXd& target);

struct AdvectedFunction {
  /// A row for each time.
  Dataset values;
  std::vector<double> times;
};
void put_advected(Record& record, const std::shared_ptr<const TimeSeries>& values, double time);
AdvectedFunction get_advected(const Record& record, std::size_t vertices);

/// Of the Hodge parts, the lowest eigenfields and the densities: those that the record has, by their short names.
struct Quantity {
  std::string name;
  bool on_faces = false;
  Dataset values;
};
std::vector<Quantity> get_quantities(const Record& record, std::size_t faces);

/// What a solver has after each of its steps.
enum class History { energy, curl_jump, primal_residual, dual_residual, curl_per_level };
void put_history(Record& record, History history, std::vector<double> values);
std::vector<double> get_history(const Record& record, History history);

}  // namespace subfield
