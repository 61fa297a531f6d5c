#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/metric.h"
#include "subfield/geometry/solvers/cholesky.h"

namespace subfield {

/// How much a map must strain the faces of this very mesh to follow a field, to first order.
///
/// The field is given by its turn across each edge. The map takes each face by z -> (1 + a) z + b conj(z), after
/// turning the field onto its axes. Two faces fit if they stretch and turn their common edge alike, and the energy is
/// that of the least strains that make all fit. Unlike a field's smoothness, it knows that a long thin triangle cannot
/// bend.
class StrainModel {
 public:
  explicit StrainModel(const TriangleMesh& mesh);

  struct Response {
    /// Per interior edge, half the energy's derivative by its turn. The energy is the sum of these times the turns,
    /// and is about the mean squared strain.
    Eigen::VectorXd stresses;
    /// Per face, the angle by which the field would best turn.
    Eigen::VectorXd rotations;
  };
  /// `turns` has an entry per interior edge. The response is linear in them.
  Response respond(const Eigen::VectorXd& turns) const;

  /// A halfedge of each interior edge. The turn is that on crossing it.
  const std::vector<int>& edges() const { return edges_; }

 private:
  std::vector<int> edges_;
  /// From (Re a, Im a, Re b, Im b) of each face to each edge's jump in stretch, and then to each one's jump in turn.
  SparseMatrix jumps_;
  Cholesky solver_;
};

}  // namespace subfield
