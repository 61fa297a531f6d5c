#include "subfield/geometry/calculus/cover.h"

#include "subfield/geometry/calculus/operators.h"
#include "subfield/geometry/mesh/refinement.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"
#include "subfield/geometry/solvers/sparse.h"
#include "subfield/geometry/subdivision/field_corners.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {
namespace {

TriangleMesh lift(const Topology& cover, const TriangleMesh& base) {
  Buffer<Vec3> positions(cover.vertex_count());
  for (int v = 0; v < cover.vertex_count(); ++v) positions[v] = base.corner(cover.outgoing(v) % base.halfedge_count());
  return {cover, std::move(positions)};
}

/// The cover with the creases and corners of its base on every sheet.
Topology with_lifted_features(const Topology& cover, const Topology& base) {
  if (!base.has_features()) return cover;
  Buffer<std::uint8_t> creases(cover.halfedge_count());
  for (int h = 0; h < cover.halfedge_count(); ++h) creases[h] = base.crease_flags()[h % base.halfedge_count()];
  const std::vector<int> corners = parallel_filter(cover.vertex_count(), [&](int v) {
    return base.kind(base.tail(cover.outgoing(v) % base.halfedge_count())) == VertexKind::corner;
  });
  return cover.with_features(std::move(creases), corners);
}

/// From vectors listed face by face to vectors listed sheet by sheet.
SparseMatrix by_sheet(const Topology& cover, int n) {
  const int faces = cover.face_count() / n;
  return sparse_rows(cover.halfedge_count(), cover.halfedge_count(),
                     [&](int i, RowBuilder& row) { row.add(3 * (i / 3 % faces * n + i / 3 / faces) + i % 3, 1); });
}

}  // namespace

TriangleMesh branched_cover(const TriangleMesh& mesh, const DirectionalField& field) {
  require_field_fits(mesh, field);
  require_subdivision_fits(static_cast<double>(mesh.face_count()) * field.n, 0, 400);
  const int sheet_size = mesh.halfedge_count();
  Buffer<int> twins(mesh.twins().size() * field.n);
  for (int i = 0; i < std::ssize(twins); ++i) {
    const int h = i % sheet_size;
    twins[i] = mesh.twin(h) < 0 ? -1 : (i / sheet_size + field.matching[h]) % field.n * sheet_size + mesh.twin(h);
  }
  Buffer<Face> faces(twins.size() / 3, Face{-1, -1, -1});
  Buffer<int> outgoing;
  for (int v = 0; v < mesh.vertex_count(); ++v) {
    for (int first = mesh.outgoing(v); first < std::ssize(twins); first += sheet_size) {
      if (faces[face_of(first)][first % 3] >= 0) continue;
      for (int h = first; h >= 0 && faces[face_of(h)][h % 3] < 0; h = twins[prev(h)])
        faces[face_of(h)][h % 3] = static_cast<int>(outgoing.size());
      outgoing.push_back(first);
    }
  }
  const Topology cover(std::move(faces), std::move(twins), std::move(outgoing), 0);
  return lift(with_lifted_features(cover, with_corners(mesh, field_corners(mesh, field))), mesh);
}

TriangleMesh subdivide_cover(const Topology& cover, const TriangleMesh& base, int levels) {
  require_subdivision_fits(cover.face_count(), levels, 100);
  Topology fine = cover;
  for (int level = 0; level < levels; ++level) fine = refine(fine, Edges(fine));
  return lift(fine, subdivide(base, {.levels = levels}));
}

SparseMatrix cover_projection(const TriangleMesh& cover, int n) {
  return multiply(projection_operator(cover), by_sheet(cover, n));
}

SparseMatrix inverse_cover_projection(const TriangleMesh& cover, int n) {
  return multiply(transpose(by_sheet(cover, n)), inverse_projection_operator(cover));
}

Eigen::VectorXd cover_form(const TriangleMesh& cover, const DirectionalField& field) {
  return cover_projection(cover, field.n) *
         Eigen::Map<const Eigen::VectorXd>(field.vectors.data()->data(), cover.halfedge_count());
}

Buffer<Vec3> cover_vectors(const TriangleMesh& cover, int n, const Eigen::VectorXd& form) {
  Buffer<Vec3> vectors(cover.face_count());
  Eigen::Map<Eigen::VectorXd>(vectors.data()->data(), cover.halfedge_count()) =
      inverse_cover_projection(cover, n) * form;
  return vectors;
}

SparseMatrix vector_curl_operator(const TriangleMesh& mesh, const DirectionalField& field) {
  const TriangleMesh cover = branched_cover(mesh, field);
  return multiply(curl_operator(cover), cover_projection(cover, field.n));
}

}  // namespace subfield
