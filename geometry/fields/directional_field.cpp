#include "subfield/geometry/fields/directional_field.h"

#include <fmt/format.h>

#include "subfield/geometry/error.h"
#include "subfield/geometry/runtime/limits.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

void require_degree(int n) {
  if (n < 1 || n > max_degree) throw InputError(fmt::format("N is {}; it must be from 1 to {}", n, max_degree));
}

void require_field_fits(const Topology& mesh, const DirectionalField& field) {
  require_degree(field.n);
  if (field.vectors.size() != mesh.faces().size() * field.n || field.matching.size() != mesh.twins().size()) {
    throw InputError(fmt::format("the field has vectors on {} faces and a matching on {}, but the mesh has {} faces",
                                 field.vectors.size() / field.n, field.matching.size() / 3, mesh.face_count()));
  }
  // Where a matching is 0 and its twin disagrees, that is found from the twin's side.
  std::vector<int> bad = parallel_nonzero(field.matching);
  std::erase_if(bad, [&](int h) {
    const int m = field.matching[h];
    return m > 0 && m < field.n && mesh.twin(h) >= 0 && field.matching[mesh.twin(h)] == field.n - m;
  });
  if (!bad.empty()) {
    throw InputError(fmt::format("the matching on halfedge {} of face {} is not the inverse of its neighbour's",
                                 bad[0] % 3, face_of(bad[0])));
  }
  for (const Singularity& singularity : field.singularities) {
    if (singularity.vertex < 0 || singularity.vertex >= mesh.vertex_count()) {
      throw InputError(
          fmt::format("a singularity is at vertex {}, but the mesh has {}", singularity.vertex, mesh.vertex_count()));
    }
  }
  for (const Lock& lock : field.locks) {
    if (lock.face < 0 || lock.face >= mesh.face_count()) {
      throw InputError(fmt::format("a lock is on face {}, but the mesh has {}", lock.face, mesh.face_count()));
    }
  }
}

int holonomy(const Topology& mesh, std::span<const int> matching, int n, int v) {
  if (mesh.on_boundary(v)) return 0;
  int sum = 0;
  mesh.for_each_outgoing(v, [&](int h) { sum += matching[prev(h)]; });
  return sum % n;
}

std::vector<int> numerators(const Topology& mesh, std::span<const Singularity> singularities) {
  std::vector<int> result(mesh.vertex_count(), 0);
  for (const Singularity& singularity : singularities) result[singularity.vertex] += singularity.numerator;
  return result;
}

}  // namespace subfield
