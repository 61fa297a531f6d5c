#pragma once

#include "subfield/geometry/repair/triangle_soup.h"

/// The steps of an import that CGAL takes.
namespace subfield {

/// Appends the triangles of a polygon with four or more corners, which may be concave.
void triangulate_polygon(std::span<const Vec3> points, std::span<const int> polygon, Buffer<Face>& triangles);

/// Collapses the needles and flips the caps of `mesh`, which is the soup's. Returns the number of faces of zero area
/// that it had.
int remove_zero_area_faces(TriangleSoup& soup, const TriangleMesh& mesh);

/// Builds the mesh as a `CGAL::Surface_mesh`. Throws InputError unless CGAL finds that valid.
void check_as_surface_mesh(const TriangleMesh& mesh);

}  // namespace subfield
