#pragma once

#include <limits>
#include <vector>

#include "subfield/geometry/remeshing/draped_mesh.h"

/// How long a cage's edges should be, from place to place.
namespace subfield {

/// A cage is as close to its input as `faces` faces allow, but neither closer nor farther than the two bounds say.
struct SizingGoal {
  int faces = 0;
  /// Distances, in the mesh's units.
  double least_tolerance = 0;
  double most_tolerance = std::numeric_limits<double>::infinity();
  /// A flat surface gets this many.
  int least_faces = 0;

  /// Whether the number of faces is all that counts.
  bool is_a_count() const { return std::isinf(most_tolerance); }
};

struct Sizing {
  /// The edge length that is wanted at each vertex.
  std::vector<double> lengths;
  /// The distance from the input that edges of these lengths should keep.
  double tolerance = 0;
  /// About how many faces they make.
  double faces = 0;
};

/// From the curvature of the mesh as it is (Dunyach et al. 2013), and from the lengths of its sharp lines. Noise and
/// detail below the tolerance fade from that curvature as the mesh gets coarser. The mesh must be compact.
Sizing choose_sizing(const DrapedMesh& draped, const SizingGoal& goal);

/// Lowers lengths until they change only gradually from each vertex to the next.
void grade_lengths(const EditableMesh& mesh, std::vector<double>& lengths);

}  // namespace subfield
