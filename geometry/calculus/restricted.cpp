#include "subfield/geometry/calculus/restricted.h"

#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {

Masses fem_masses(const TriangleMesh& mesh) { return {vertex_mass(mesh), edge_mass(mesh), halfedge_mass(mesh)}; }

Masses restricted_masses(const TriangleMesh& fine, const SubdivisionMatrices& subdivision) {
  return {congruence(subdivision.vertices, vertex_mass(fine)), congruence(subdivision.edges, edge_mass(fine)),
          congruence(subdivision.halfedge_forms, halfedge_mass(fine))};
}

}  // namespace subfield
