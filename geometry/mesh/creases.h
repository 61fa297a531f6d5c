#pragma once

/// @file
/// Creases and corners: giving them to a mesh, and finding them.

#include <array>
#include <limits>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// An edge, by its ends.
using VertexPair = std::array<int, 2>;

/// The edges that subdivision keeps sharp, and the vertices that it keeps in place.
struct Features {
  /// Each in either direction.
  std::vector<VertexPair> creases = {};
  /// Vertex numbers.
  std::vector<int> corners = {};
};

/// `mesh` with these features and no others. A vertex where a crease ends, or where three or more sharp edges meet, is
/// a corner without being listed. Boundary edges are sharp already, and listing one changes nothing.
/// Throws InputError for a vertex or an edge that the mesh does not have.
TriangleMesh with_features(const TriangleMesh& mesh, const Features& features);

/// Each crease once, and every corner.
Features features_of(const Topology& mesh);

/// Both in degrees.
struct CreaseOptions {
  /// An edge is a crease if the normal turns across it by more than this.
  double angle = 40;
  /// A vertex is a corner if its crease or boundary turns there by more than this.
  double corner_angle = 40;
};

/// `mesh` with the creases and corners that the two thresholds give, and no others.
TriangleMesh tag_creases(const TriangleMesh& mesh, const CreaseOptions& options = {});

/// `mesh` with further corners, where a crease or a boundary turns by more than so many degrees.
TriangleMesh with_corners_at_turns(const TriangleMesh& mesh, double degrees);

/// `mesh` with the creases and corners of its real feature lines, and no others. Unlike a threshold, this
/// passes over the noise of a scan and the facets of a coarse round shape, and keeps a shallow edge between flat faces.
///
/// Facets that meet at over 32 degrees count as flat sides once they are as wide as `narrowest_side`, as those of an
/// octagonal tower do under quads that are far smaller.
TriangleMesh tag_feature_lines(const TriangleMesh& mesh,
                               double narrowest_side = std::numeric_limits<double>::infinity());

/// Whether the mesh is large, and hardly any of its edges is flat, as those inside the faces of a CAD model are. It
/// looks at a sample only.
bool is_dense_scan(const TriangleMesh& mesh);

/// Whether it has feature lines, and a tenth of its area in flat sides of more than two triangles. A CAD part or a
/// low-poly prop has, and a cage for a smooth shape has not.
bool has_flat_sides_and_edges(const TriangleMesh& mesh);

}  // namespace subfield
