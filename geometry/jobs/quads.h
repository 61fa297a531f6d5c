#pragma once

/// @file
/// The job `quads`: from any surface to a quad mesh.

#include "subfield/geometry/jobs/results.h"
#include "subfield/geometry/jobs/steering.h"
#include "subfield/geometry/quads/surface_node.h"
#include "subfield/geometry/quantization/quantize.h"

namespace subfield {

/// Which mirror plane the quads are to have.
enum class Symmetry {
  /// Any that the surface has or nearly has, unless the field is steered.
  automatic,
  /// One across this axis. The surface must be nearly symmetric in it.
  x,
  /// Likewise.
  y,
  /// Likewise.
  z,
  /// None.
  off
};

/// The options of `make_quads`.
struct QuadOptions {
  /// About how many.
  int quads = 10'000;
  /// The edges of the quads run along them, and along the boundaries.
  CreaseChoice creases = Creases::automatic;
  /// Directions and sizes of your own.
  Steering steering = {};
  /// First close gaps and pinholes, and drop specks and hidden shells. The result is then measured against what is
  /// left.
  bool clean = false;
  /// Whether the irregular vertices are lined up, so that the quads fall into few patches.
  Layout layout = Layout::on;
  /// The quads have an edge loop on the plane.
  Symmetry symmetry = Symmetry::automatic;
  /// From 0 to 1, how much the quads shrink where the surface bends. At 0 they are even. It yields to a steered size.
  double adapt = 0.5;
  /// Whether the quads get UVs, by `quad_atlas`.
  bool atlas = true;
  /// For those.
  TextureOptions texture = {};
  /// Each has a number per face, such as its material. Where one changes, the quads have edges, unless it is a
  /// patchwork.
  std::vector<std::vector<int>> labels = {};
  /// A number per face, or none. The quads have edges along the borders of these groups too, and keep the area of each.
  /// One that is far narrower than a quad is merged into a neighbour.
  std::vector<int> groups = {};
  /// The length of a mean edge, in the mesh's units. It takes the place of `quads`.
  std::optional<double> edge_length = {};
  /// If the mesh only stands for a surface: the vertices are put on that.
  ExactSurface exact = {};
  /// Whether that may then get several times the count, if its groups need as many to keep their areas.
  bool count_may_rise = false;
};

/// About how many quads the options ask of a mesh. Throws InputError if that is beyond the limit.
int quad_count_for(const TriangleMesh& mesh, const QuadOptions& options);

/// A mesh of quads alone that lies on the surface. Of all that it tries, it gives the best. Where three or more sheets
/// meet, their quads share their vertices.
///
/// Throws InputError at once for an option that is out of range, a count that does not fit in memory, or an axis across
/// which the surface is not symmetric.
QuadResult make_quads(const Surface& given, const QuadOptions& options = {}, const Observer& observer = {});

}  // namespace subfield
