#pragma once

/// @file
/// Inner products: a mesh's own, and those of its subdivision.

#include "subfield/geometry/subdivision/matrices.h"

namespace subfield {

/// The inner products of a coarse mesh's spaces. All three are positive definite.
struct Masses {
  /// M_V.
  SparseMatrix vertices;
  /// M_E, of integrated edge quantities.
  SparseMatrix edges;
  /// M_gamma.
  SparseMatrix halfedge_forms;
};

/// The mesh's own: plain FEM.
Masses fem_masses(const TriangleMesh& mesh);

/// The Subdivision Halfedge-form Method's S^T M S: the fine mesh's inner products of subdivided coarse quantities.
Masses restricted_masses(const TriangleMesh& fine, const SubdivisionMatrices& subdivision);

}  // namespace subfield
