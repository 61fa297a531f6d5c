#include "subfield/geometry/calculus/result_operators.h"

#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/fields/halfedge_form.h"
#include "subfield/geometry/fields/modes.h"
#include "subfield/geometry/mesh/connectivity.h"
#include "subfield/geometry/mesh/edges.h"
#include "subfield/geometry/parameterization/closed_forms.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/sparse.h"

namespace subfield {
namespace {

/// Adds the product of vector `k` of face `f` with `direction`.
void add_product(RowBuilder& row, int n, int f, int k, const Vec3& direction) {
  for (int axis = 0; axis < 3; ++axis) row.add(3 * (n * f + k) + axis, direction[axis]);
}

/// A spanning forest of the faces, along which a field is combed.
struct CombedTree {
  CombedTree(const Topology& mesh, const DirectionalField& field)
      : entry(mesh.face_count(), -1), first_vector(mesh.face_count(), 0) {
    walk_faces(
        mesh, {}, [](int) {},
        [&](int h) {
          const int f = face_of(mesh.twin(h));
          entry[f] = mesh.twin(h);
          first_vector[f] = (first_vector[face_of(h)] + field.matching[h]) % field.n;
        });
  }

  /// Per face, the halfedge toward its root; -1 at that.
  std::vector<int> entry;
  std::vector<int> first_vector;
};

}  // namespace

SheetValues packed_forms(const TriangleMesh& mesh, const DirectionalField& field) {
  SheetValues forms(packed_size(mesh), field.n);
  parallel_for(2 * mesh.face_count(), [&](int i) {
    for (int k = 0; k < field.n; ++k) forms(i, k) = field.vector(i / 2, k).dot(mesh.edge(packed_halfedge(i)));
  });
  return forms;
}

SparseMatrix sheet_curl_operator(const Topology& mesh, const DirectionalField& field) {
  const Edges edges(mesh);
  return sparse_rows(edges.count(), field.n * packed_size(mesh), [&](int e, RowBuilder& row) {
    const int h = edges.owner[e];
    if (mesh.twin(h) < 0) return;
    for_each_packed_entry(h, [&](int entry, double sign) { row.add(field.n * entry, -sign); });
    for_each_packed_entry(mesh.twin(h),
                          [&](int entry, double sign) { row.add(field.n * entry + field.matching[h], -sign); });
  });
}

SparseMatrix jacobian_operator(const TriangleMesh& mesh, int n) {
  const Roots roots(n, 1);
  return sparse_rows(
      Eigen::Index{4} * mesh.face_count(), Eigen::Index{n} * mesh.halfedge_count(), [&](int i, RowBuilder& row) {
        // With x_k as complex numbers in the frame, a is the mean of root_k conj(x_k), and b that of root_k x_k.
        const FaceFrame frame(mesh, i / 4);
        for (int k = 0; k < n; ++k) {
          const Complex root = (i % 2 == 0 ? roots[k] : Complex(0, -1) * roots[k]) / static_cast<double>(n);
          add_product(row, n, i / 4, k, frame.lift(i % 4 < 2 ? root : std::conj(root)));
        }
      });
}

SparseMatrix map_gradient_operator(const Topology& mesh, int n) {
  const Roots roots(n, 1);
  const int size = mesh.halfedge_count();
  return sparse_rows(Eigen::Index{2} * size, Eigen::Index{n} * size, [&](int i, RowBuilder& row) {
    for (int k = 0; k < n; ++k)
      row.add(3 * (n * (i % size / 3) + k) + i % 3,
              (n > 2 ? 2.0 : 1.0) / n * (i < size ? roots[k].real() : roots[k].imag()));
  });
}

SparseMatrix seamless_gradients(const TriangleMesh& mesh, const DirectionalField& field) {
  const ClosedForms basis(mesh, field.matching, field.n, 1 % field.n);
  const SparseMatrix to_vectors = inverse_projection_operator(mesh);
  const int size = mesh.halfedge_count();
  return sparse_rows(Eigen::Index{2} * size, 2 * basis.dimension, [&](int i, RowBuilder& row) {
    const int f = i % size / 3;
    for (int j = basis.first[f]; j < basis.first[f + 1]; ++j) {
      Complex weight = 0;
      for (SparseMatrix::InnerIterator entry(to_vectors, i % size); entry; ++entry)
        weight += entry.value() * basis.weights[j][entry.index() % 2];
      row.add(2 * basis.nodes[j], i < size ? weight.real() : weight.imag());
      row.add(2 * basis.nodes[j] + 1, i < size ? -weight.imag() : weight.real());
    }
  });
}

SparseMatrix cone_place_operator(const TriangleMesh& mesh, const DirectionalField& field) {
  const CombedTree tree(mesh, field);
  const Components components(mesh);
  std::vector<int> first_cone(components.count(), -1);
  for (const Singularity& cone : field.singularities) {
    if (int& first = first_cone[components.of_vertex[cone.vertex]]; first < 0) first = cone.vertex;
  }
  return sparse_rows(2 * std::ssize(field.singularities), Eigen::Index{field.n} * mesh.halfedge_count(),
                     [&](int i, RowBuilder& row) {
                       const auto add_way_from_root = [&](int v, double sign) {
                         for (int corner = mesh.outgoing(v); corner >= 0;) {
                           const int f = face_of(corner);
                           const int start = tree.entry[f] < 0 ? 3 * f : tree.entry[f];
                           add_product(row, field.n, f, (tree.first_vector[f] + i % 2) % field.n,
                                       sign * (mesh.corner(corner) - mesh.corner(start)));
                           corner = tree.entry[f] < 0 ? -1 : next(mesh.twin(start));
                         }
                       };
                       const int v = field.singularities[i / 2].vertex;
                       add_way_from_root(v, 1);
                       add_way_from_root(first_cone[components.of_vertex[v]], -1);
                     });
}

SparseMatrix interpolation_operator(const TriangleMesh& mesh, std::span<const Vec3> points,
                                    std::span<const int> faces) {
  return sparse_rows(std::ssize(points), mesh.vertex_count(), [&](int i, RowBuilder& row) {
    const int f = faces[i];
    const Vec3 normal = mesh.area_vector(f);
    Vec3 weights;
    for (int c = 0; c < 3; ++c)
      weights[c] = normal.dot(mesh.edge(next(3 * f + c)).cross(points[i] - mesh.corner(next(3 * f + c))));
    for (int c = 0; c < 3; ++c) row.add(mesh.tail(3 * f + c), weights[c] / weights.sum());
  });
}

}  // namespace subfield
