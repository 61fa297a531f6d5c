#include "subfield/geometry/fields/piece_fields.h"

#include <algorithm>

#include "subfield/geometry/mesh/connectivity.h"

namespace subfield {

std::vector<DirectionalField> fields_on(std::span<const Piece> pieces, const Topology& whole,
                                        const DirectionalField& field) {
  std::vector<DirectionalField> fields;
  for (const Piece& piece : pieces) {
    Buffer<Vec3> vectors;
    Buffer<int> matching;
    for (const int f : piece.faces) {
      vectors.insert(vectors.end(), &field.vector(f, 0), &field.vector(f, 0) + field.n);
      matching.insert(matching.end(), &field.matching[3 * f], &field.matching[3 * f] + 3);
    }
    fields.push_back({field.n, std::move(vectors), std::move(matching)});
  }
  const Components components(whole);
  for (const auto& [v, numerator] : field.singularities) {
    const int c = components.of_vertex[v];
    fields[c].singularities.push_back({place_in(pieces[c].vertices, v), numerator});
  }
  for (const Lock& lock : field.locks) {
    const int c = components.of_face[lock.face];
    fields[c].locks.emplace_back(lock).face = place_in(pieces[c].faces, lock.face);
  }
  return fields;
}

DirectionalField joined_field(std::span<const Piece> pieces, std::span<const DirectionalField> fields,
                              const Topology& whole) {
  DirectionalField joined{fields.front().n, {}, {}};
  Buffer<Vec3> vectors(whole.faces().size() * joined.n);
  Buffer<int> matching(whole.halfedge_count());
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const std::vector<int>& faces = pieces[i].faces;
    for (int f = 0; f < std::ssize(faces); ++f) {
      std::copy_n(&fields[i].vector(f, 0), joined.n, &vectors[static_cast<std::size_t>(faces[f]) * joined.n]);
      std::copy_n(&fields[i].matching[3 * f], 3, &matching[3 * faces[f]]);
    }
    for (const auto& [v, numerator] : fields[i].singularities)
      joined.singularities.push_back({pieces[i].vertices[v], numerator});
    for (const Lock& lock : fields[i].locks) joined.locks.emplace_back(lock).face = faces[lock.face];
  }
  std::ranges::sort(joined.singularities, {}, &Singularity::vertex);
  std::ranges::stable_sort(joined.locks, {}, &Lock::face);
  joined.vectors = std::move(vectors);
  joined.matching = std::move(matching);
  return joined;
}

}  // namespace subfield
