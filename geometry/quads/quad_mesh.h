#pragma once

/// @file
/// The quad mesh, and its certificate.

#include <array>
#include <optional>
#include <vector>

#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// A mesh of quads alone. It need not be sound.
struct QuadMesh {
  /// Their positions.
  SharedArray<Vec3> vertices;
  /// The quads.
  SharedArray<Quad> faces;
};

/// Throws InputError unless the positions are finite, and the faces use only vertices that there are.
void require_well_formed(const QuadMesh& mesh);

/// An interior vertex at which the number of edges is not four.
struct IrregularVertex {
  /// Its number in the quad mesh.
  int vertex = 0;
  /// Its number of edges.
  int valence = 0;
};

/// Ascending by vertex.
std::vector<IrregularVertex> irregular_vertices(const QuadMesh& mesh);

/// Per quad, the least sine of a corner's angle, seen along the normal of its diagonals: 1 for a rectangle, and 0 or
/// less for a quad that is *inverted*.
std::vector<double> scaled_jacobians(const QuadMesh& mesh);

/// The result of `measure` for a quad mesh.
struct QuadQuality {
  /// Whether the quads form an oriented manifold that uses every vertex, with at most one edge between any two.
  bool manifold = false;
  /// Whether its components have the genera and the numbers of boundary loops that the surface's have.
  bool same_topology = false;
  /// Those whose scaled Jacobian is not positive.
  int inverted_quads = 0;
  /// Interior ones without exactly four edges.
  int irregular_vertices = 0;
  /// That of the worst quad.
  double scaled_jacobian_min = 0;
  /// The mean difference of a corner's angle from a right one, in degrees.
  double angle_deviation = 0;
  /// The standard deviation of the edges' lengths, over their mean.
  double edge_length_spread = 0;

  /// The length of the shortest edge.
  double edge_length_min = 0;
  /// The mean length of an edge.
  double edge_length_mean = 0;
  /// The greatest ratio of a quad's longest side to its shortest.
  double aspect_ratio_max = 0;
  /// The greatest angle between the two triangles of a quad, along either diagonal, in degrees.
  double warp_max = 0;
  /// The least angle of a corner, in degrees.
  double angle_min = 0;
  /// The greatest. It is over 180 only in a quad that is inverted.
  double angle_max = 0;

  /// The lines along which three or more sheets of the surface meet, and their quads do not share their nodes. Absent
  /// as the next is.
  std::optional<int> open_junctions = {};
  /// As the function of that name counts them. Absent where only the topology of the surface is known.
  std::optional<int> crossing_quads = {};

  /// They form a manifold of the surface's topology, and none is inverted.
  bool sound() const { return manifold && same_topology && inverted_quads == 0; }
};

/// Measures a quad mesh that was made for `surface`, from its arrays alone. Where it has junctions, the manifold and
/// the topology are those of the sheets between them.
QuadQuality measure(const QuadMesh& mesh, const TriangleMesh& surface);
/// The same for one that has none, and but for the crossings.
QuadQuality measure(const QuadMesh& mesh, const Topology& surface);

/// The two-sided Hausdorff distance from `input`, over the diagonal of its bounding box. Each quad counts as the
/// triangles 0 1 2 and 0 2 3.
double distance_to_input(const QuadMesh& mesh, const TriangleMesh& input);

/// How many quads pass through another with which they share no vertex, whichever diagonals split them. Those do not
/// count at which `input` touches itself or passes through itself, within the length of their diagonals or of
/// the mean one.
int crossing_quads(const QuadMesh& mesh, const TriangleMesh& input);

}  // namespace subfield
