#pragma once

#include <functional>
#include <span>

#include "subfield/geometry/remeshing/draped_mesh.h"

/// The edits that make a mesh a better cage without changing its density.
namespace subfield {

/// Flips edges where that gives better angles, or valences nearer to the regular ones, and moves the surface by no more
/// than `tolerance`. Unless `active` is empty, it flips only at the vertices that this marks.
void flip_edges(DrapedMesh& draped, double tolerance, const std::vector<bool>& active);
/// The same everywhere, with a tolerance that is small beside the edges.
void flip_edges(DrapedMesh& draped);

/// Where a smooth vertex should go for its edges to have the wanted `lengths`. It slides along a ridge, and not off it.
Vec3 relaxed_position(const EditableMesh& mesh, std::span<const double> lengths, int v);

/// Slides smooth vertices and flips edges toward even triangles, and keeps their sizes. The mesh must be compact.
void even_out(DrapedMesh& draped);

/// Subdivision flattens or folds a fan that has too few faces, and no map can turn a corner within one face. This calls
/// `halve` with the widest corner of each such fan, until it has enough; `halve` must split the edge opposite.
void for_each_narrow_corner(const EditableMesh& mesh, const std::function<void(int)>& halve);

}  // namespace subfield
