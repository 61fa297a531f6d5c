#pragma once

#include <optional>
#include <span>

#include "subfield/geometry/quads/quad_mesh.h"
#include "subfield/geometry/symmetry/mirror_plane.h"

/// A *lining* is a component that runs close beside another everywhere, as the inside of a thin shell does. If it has
/// the same quads, their chords are parallel: they do not cross, and the wall keeps its thickness.
namespace subfield {

/// Whether the two have one topology, and their boxes and areas are alike to within `gap`.
bool may_be_lining(const TriangleMesh& lining, const TriangleMesh& other, double gap);

/// The quads with each vertex on the nearest point of the lining, and facing as that does. Nothing if they are then not
/// certified, or farther from it than `gap`. They stay symmetric in any of the lining's `mirrors` in which they are.
std::optional<QuadMesh> quads_on_lining(const QuadMesh& quads, const TriangleMesh& lining, double gap,
                                        std::span<const MirrorPlane> mirrors);

}  // namespace subfield
