#pragma once

/// @file
/// From a seamless map to an integer-grid map.

#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/progress.h"

namespace subfield {

/// The most cells, or quads, that may be asked for.
inline constexpr int max_cells = 100'000'000;

/// How the integers are chosen.
enum class Layout {
  /// So that the cells are most like the wanted ones. Strips of them mostly wind over the whole surface.
  off,
  /// So that lines lead from singularity to singularity, and most limbs have closed rings. Where that would strain the
  /// cells too much, as if it were `off`.
  on
};

/// The options of `quantize`.
struct QuantizationOptions {
  /// About how many unit squares the map is to cover.
  int cells = 10'000;
  /// Per vertex, how large a cell should be, as in `RosyOptions`. If it is empty, the field's own lengths decide.
  std::vector<double> size = {};
  /// Split no edge, as the mesh of a decimation must stay as it is. The count grows instead where faces are too few.
  bool keep_faces = false;
  /// Is told how far it has come with the latest choice of integers.
  ProgressObserver progress = {};
  /// Whether a coarse layout comes first.
  Layout layout = Layout::off;
  /// Per halfedge, how many sides of cells it spans at least, if it is on the grid. Fractions add up along a line. May
  /// be empty.
  std::vector<double> least_steps = {};
};

/// The result of `quantize`.
struct QuantizedField {
  /// The input's surface, as a cage. Vertices that subdivision would otherwise move off the grid have become corners,
  /// and edges are split where the faces were too few to follow the integers.
  TriangleMesh mesh;
  /// In cells per unit of length.
  DirectionalField field;
  /// A halfedge of each crease and boundary edge that lies on an integer line, ascending.
  std::vector<int> grid_lines;
};

/// How `quantize` went.
struct QuantizationReport {
  /// The area of the map.
  double cells = 0;
  /// The faces of the triangulation of the cones, on which the integers were chosen.
  int cone_faces = 0;
  /// How many choices of integers were tried on the mesh.
  int attempts = 0;
  /// Whether the integers are those of a layout.
  bool has_layout = false;
  /// Hard constraints that had to go.
  int released_locks = 0;
  /// For each face of the result, the input's that it is a part of.
  std::vector<int> parents;
};

/// The field of an *integer-grid map* near that of `field`: its singularities and corners lie on integer points, its
/// seams have integer translations, and the edges that `field` follows lie on integer lines. It is valid, and
/// `subdivide` keeps all of that at every level. `integrate` with `integer_grid` gives the map.
///
/// Where the singularities and lines need more cells than were asked for, it has the fewest that were found to work.
/// Throws InputError unless N is 4, and the field is curl-free and valid, as `remove_curl` makes it.
QuantizedField quantize(const TriangleMesh& mesh, const DirectionalField& field,
                        const QuantizationOptions& options = {}, QuantizationReport* report = nullptr);

}  // namespace subfield
