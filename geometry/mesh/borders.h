#pragma once

#include <span>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// Throws InputError unless each has a number for each face.
void require_labels_fit(const Topology& mesh, std::span<const std::vector<int>> labels);

/// A halfedge of each edge between faces whose `label` differs.
std::vector<int> borders_between(const Topology& mesh, std::span<const int> label);

/// The same for several `labels`. A patchwork, as of a scan's textures,
/// has none: that is a label which changes along more than 30 times the side of a square of the surface's area.
std::vector<int> label_borders(const TriangleMesh& mesh, std::span<const std::vector<int>> labels);

/// The mesh with these halfedges as creases too.
TriangleMesh with_more_creases(const TriangleMesh& mesh, std::span<const int> halfedges);

/// The same for lines that a grid is to follow, with corners where they turn sharply. Zigzags that are finer than its
/// `cell` are no corners.
TriangleMesh with_border_lines(const TriangleMesh& mesh, std::span<const int> halfedges, double cell);

}  // namespace subfield
