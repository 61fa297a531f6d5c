#pragma once

#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// A cage with its subdivision, and S_V between them.
struct SubdivisionSurface {
  TriangleMesh cage;
  TriangleMesh fine;
  SparseMatrix loop;
};

SubdivisionSurface subdivision_surface(const TriangleMesh& cage, int levels);

/// The space of functions on the fine mesh in which an application works.
struct BasisOptions {
  enum class Kind {
    /// Subdivided functions of the cage.
    shm,
    /// The lowest eigenfunctions of the fine Laplacian: the paper's baseline.
    spectral,
    /// Every function: the ground truth.
    full
  };
  Kind kind = Kind::shm;
  /// The size of a spectral basis.
  int eigenfunctions = 100;
};

}  // namespace subfield
