#pragma once

/// @file
/// Fitting a cage to a CAD part or a scan.

#include <algorithm>
#include <limits>
#include <optional>

#include "subfield/geometry/repair/polygon_soup.h"

namespace subfield {

/// The options of `fit_cage`.
struct CageOptions {
  /// About how many the cage has.
  int faces = 4000;
  /// If present, it decides the number of faces: the cage and each of its subdivisions are to lie within this distance
  /// of the input, both ways, and to have no folded face. It is a share of the diagonal of the input's bounding box.
  std::optional<double> tolerance = {};
  /// If it is above `tolerance`: a detailed input, which would need more than `faces` faces, may be missed by up to
  /// this.
  double loosest_tolerance = 0;
  /// Without it the vertices stay on the input, for a mesh that is not to be subdivided. That is twice as fast, and
  /// takes no tolerance.
  bool fit = true;
  /// The search for a `tolerance` ends once the cages of its rounds have had this many faces together. A round that
  /// only mends folds counts thrice.
  int effort = std::numeric_limits<int>::max();

  /// The most by which the input may be missed; 0 without a tolerance.
  double loosest() const { return tolerance ? std::max(*tolerance, loosest_tolerance) : 0; }
};

/// The choice of `param --fit`: within a thousandth of the diagonal for a part, and within 0.45% for a detailed scan.
inline constexpr CageOptions faithful_cage{
    .faces = 6000, .tolerance = 0.001, .loosest_tolerance = 0.0045, .effort = 100'000};

/// The result of `fit_cage`.
struct FittedCage {
  /// The cage.
  TriangleMesh mesh;
  /// The nearest elements, with the input in the place of the file.
  SourceMap nearest;
  /// The two-sided Hausdorff distance between the input and the cage's third subdivision, in the mesh's units; the
  /// second, if it has over 16,000 faces. Without `fit`, it is that of the cage itself.
  double hausdorff = 0;
  /// The root mean square distance, likewise.
  double rms = 0;
};

/// A coarse, well-shaped mesh with the topology, creases and corners of `input`, whose Loop subdivision lies on it. It
/// has more faces than asked for only if the topology, the creases or thin parts need them.
/// Without options, it is the cage of `param --fit`.
/// Throws InputError for a tolerance that would need over 500,000 faces.
FittedCage fit_cage(const TriangleMesh& input, const CageOptions& options = faithful_cage);

}  // namespace subfield
