#pragma once

/// @file
/// Subdividing a mesh, with or without its field.

#include <vector>

#include "subfield/geometry/fields/directional_field.h"

namespace subfield {

/// The options of `subdivide`.
struct SubdivisionOptions {
  /// Each makes four faces of one.
  int levels = 3;
  /// Keep the map of a curl-free, locally injective field locally injective. On any other field, and without the guard,
  /// the result is exactly the paper's S_Gamma.
  bool guard = true;
  /// Measure the curl at every level, for the report.
  bool trace_curl = false;
  /// Keep what the guard adds at every level, for the report.
  bool keep_corrections = false;
};

/// A mesh and its field, after subdivision.
struct SubdividedField {
  /// The fine mesh.
  TriangleMesh mesh;
  /// The field on it.
  DirectionalField field;
};

/// What the guard did, and how the curl went.
struct SubdivisionReport {
  /// Whether the guard applied to this field.
  bool guarded = false;
  /// For each level after the cage, the vertices that the guard held back.
  std::vector<int> held_back;
  /// For each level from the cage on, the largest curl integrated over an edge, in any Fourier mode of the sheets.
  std::vector<double> largest_curl;
  /// For each level after the cage, what the guard added to the map's differential, as a packed halfedge form.
  std::vector<Buffer<Complex>> corrections;
};

/// About the memory that a fine face takes, with a symmetric field of `n` vectors.
constexpr double subdivision_bytes_per_face(int n) { return 50 + 32.0 * n; }

/// Loop subdivision. Coarse vertices keep their numbers, and the children of face f are 4f to 4f + 3.
/// Creases stay sharp, and corners keep their places.
TriangleMesh subdivide(const TriangleMesh& cage, const SubdivisionOptions& options = {});

/// Subdivides mesh and field together, so that gradients stay gradients and curl is refined (Custers and Vaxman). The
/// singularities stay at the cage's vertices.
SubdividedField subdivide(const TriangleMesh& cage, const DirectionalField& field,
                          const SubdivisionOptions& options = {}, SubdivisionReport* report = nullptr);

}  // namespace subfield
