#pragma once

#include <optional>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/metric.h"

/// Asking less of locks that a sound map cannot meet.
namespace subfield {

/// An edge of which only the image is still held. Other kinds of lock stay as they are.
inline Lock as_isoline_if_edge(Lock lock) {
  if (lock.kind == Lock::Kind::edge) lock.kind = Lock::Kind::isoline;
  return lock;
}

/// The field's locks, with those edges made isolines where a tangent vector would cost too much.
///
/// An isoline asks one thing of each vertex on it, and can nearly always be had. A vector that is also tangent ties
/// down the vertex opposite the edge, and two edges of a curved line can tie one vertex to two places,
/// which collapses them.
std::vector<Lock> affordable_locks(const TriangleMesh& mesh, DirectionalField field);

/// The faces on which `map` misses a held edge (held_lines.h). Those are not eased, but left to the remedies.
std::vector<int> faces_missing_held_edges(const TriangleMesh& mesh, const DirectionalField& field,
                                          const Buffer<EdgePair>& map);

/// The field's locks, asking less where `map` misses them; nothing if it misses none, or only as rounding would.
///
/// Locks can contradict each other: two vectors on either side of an edge's normal can only be curl-free by vanishing.
/// A missed edge becomes an isoline, and a missed isoline goes. A missed vector goes only if no other lock that shares
/// a vertex with it has given way.
std::optional<std::vector<Lock>> eased_locks(const TriangleMesh& mesh, const DirectionalField& field,
                                             const Buffer<EdgePair>& map);

/// For N = 1 and 2, which have no map: the locks of `wanted`, less some of the vectors that its curl-free form
/// `reached` has shrunk to almost nothing or turned back. Nothing if there is no such vector. The worst go first, and
/// unless `all` is set, none goes that shares a vertex with one that has gone.
std::optional<std::vector<Lock>> locks_without_crushed_vectors(const Topology& mesh, const DirectionalField& wanted,
                                                               const DirectionalField& reached, bool all);

}  // namespace subfield
