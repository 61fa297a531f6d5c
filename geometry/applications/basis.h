#pragma once

/// @file
/// The surface and the functions on which the applications work.

#include "subfield/geometry/mesh/triangle_mesh.h"
#include "subfield/geometry/solvers/sparse_matrix.h"

namespace subfield {

/// A cage with its subdivision, and S_V between them.
struct SubdivisionSurface {
  /// The coarse mesh.
  TriangleMesh cage;
  /// Its subdivision.
  TriangleMesh fine;
  /// S_V, from functions on the cage to those on the fine mesh.
  SparseMatrix loop;
};

/// Subdivides `cage`, and makes the matrix.
SubdivisionSurface subdivision_surface(const TriangleMesh& cage, int levels);

/// The space of functions on the fine mesh in which an application works.
struct BasisOptions {
  /// The paper's method, and the two that it is compared with.
  enum class Kind {
    /// Subdivided functions of the cage.
    shm,
    /// The lowest eigenfunctions of the fine Laplacian: the paper's baseline.
    spectral,
    /// Every function: the ground truth.
    full
  };
  /// Which of them.
  Kind kind = Kind::shm;
  /// The size of a spectral basis.
  int eigenfunctions = 100;
};

}  // namespace subfield
