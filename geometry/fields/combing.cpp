#include "subfield/geometry/fields/combing.h"

#include <algorithm>
#include <bit>

#include "subfield/geometry/fields/seams.h"
#include "subfield/geometry/runtime/parallel.h"

namespace subfield {

DirectionalField comb(const TriangleMesh& mesh, const DirectionalField& field) {
  require_field_fits(mesh, field);
  const CoarseMatching coarse = coarse_matching(mesh, field);
  return comb(mesh, field, find_seams(coarse.cage, coarse.matching, field.n));
}

DirectionalField comb(const Topology& mesh, const DirectionalField& field, const Seams& seams) {
  const std::vector<int>& first = seams.first_vector;
  if (std::all_of(first.begin(), first.end(), [](int k) { return k == 0; })) return field;

  const int shift = std::countr_zero(mesh.faces().size() / first.size());
  const auto first_of = [&](int f) { return first[f >> shift]; };
  Buffer<Vec3> vectors(field.vectors.size());
  Buffer<int> matching(field.matching.size());
  parallel_for(mesh.face_count(), [&](int f) {
    const Vec3* own = &field.vector(f, 0);
    std::rotate_copy(own, own + first_of(f), own + field.n, &vectors[static_cast<std::size_t>(f) * field.n]);
    for (int h = 3 * f; h < 3 * f + 3; ++h) {
      const int t = mesh.twin(h);
      matching[h] = t < 0 ? 0 : modulo(field.matching[h] + first_of(f) - first_of(face_of(t)), field.n);
    }
  });
  return {field.n, std::move(vectors), std::move(matching), field.singularities, field.locks};
}

}  // namespace subfield
