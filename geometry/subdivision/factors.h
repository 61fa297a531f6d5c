#pragma once

#include <deque>
#include <span>

#include "subfield/geometry/solvers/sparse_matrix.h"
#include "subfield/geometry/subdivision/catmull_clark.h"

/// Subdivision as a product of matrices, a level each. They are far smaller than that product.
namespace subfield {

/// S_V of each level. Eigen's matrices would be copied whenever a vector of them grew.
std::deque<SparseMatrix> loop_vertex_factors(const Topology& cage, int levels);
std::deque<SparseMatrix> catmull_clark_vertex_factors(const TriangleMesh& cage, const Polygons& polygons, int levels);

/// The branched S_gamma, each factor in one copy (sheets.h). With y = `from_forms` x, and y = `levels[l]` y +
/// `guards[l]` for each level, the fine packed form is `to_forms` y.
///
/// For Loop, y is the mean 1-form followed by half the curl, on the edges of the mesh that is cut along its creases,
/// and a level is diag(S_1, S_E). Of a curl-free field, y is the mean alone. For Catmull-Clark, y is the form on the
/// sides of the polygons.
struct FormFactors {
  SparseMatrix from_forms;
  std::deque<SparseMatrix> levels;
  /// With a column per sheet. There are none if the guard did not apply.
  std::deque<SparseMatrix> guards;
  SparseMatrix to_forms;
};

/// `corrections` are those of the `SubdivisionReport`.
FormFactors loop_form_factors(const TriangleMesh& cage, const DirectionalField& field, int levels,
                              std::span<const Buffer<Complex>> corrections);
FormFactors catmull_clark_form_factors(const TriangleMesh& cage, const Polygons& polygons,
                                       const DirectionalField& field, int levels,
                                       std::span<const Buffer<Complex>> corrections);

}  // namespace subfield
