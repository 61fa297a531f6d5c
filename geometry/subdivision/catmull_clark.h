#pragma once

/// @file
/// Subdividing polygons into quads, with or without a curl-free field.

#include <span>
#include <vector>

#include "subfield/geometry/mesh/polygons.h"
#include "subfield/geometry/subdivision/subdivide.h"

namespace subfield {

/// The rules by which a cage is subdivided.
enum class Scheme {
  /// Of triangles, as in the paper.
  loop,
  /// Of any polygons, into quads.
  catmull_clark
};

/// The result of `catmull_clark`. The cage's vertices keep their numbers.
struct QuadSubdivision {
  /// After one level or more, quad q is its faces 2q and 2q + 1.
  TriangleMesh mesh;
  /// At each level, a polygon becomes a quad for each of its corners, in their order.
  Polygons quads;
  /// The field on `mesh`, if one was given.
  DirectionalField field = {};
};

/// Catmull-Clark subdivision, as OpenSubdiv does it with the boundary rule "edge only", and with the mesh's creases and
/// corners infinitely sharp. A crease inside a polygon is ignored.
///
/// Throws InputError for a polygon that passes a vertex twice.
QuadSubdivision catmull_clark(const TriangleMesh& cage, const Polygons& polygons,
                              const SubdivisionOptions& options = {});

/// The same with a field, which is that of a seamless map. The map is subdivided as the positions are, across its seams
/// and with each cone in its place. With the guard, a valid one stays valid.
///
/// Throws InputError for a field with curl.
QuadSubdivision catmull_clark(const TriangleMesh& cage, const Polygons& polygons, const DirectionalField& field,
                              const SubdivisionOptions& options = {}, SubdivisionReport* report = nullptr);

/// The halfedges of the subdivision that lie on these halfedges of the cage, ascending.
std::vector<int> catmull_clark_descendants(const Topology& cage, const Polygons& polygons,
                                           std::span<const int> halfedges, int levels);

}  // namespace subfield
