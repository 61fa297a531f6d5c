#pragma once

/// @file
/// What steers the design of a field.

#include <cstdint>
#include <optional>
#include <vector>

#include "subfield/geometry/fields/directional_field.h"
#include "subfield/geometry/mesh/triangle_mesh.h"

namespace subfield {

/// A direction in space for a vector of one face to follow. `Lock` says what becomes of it.
struct Constraint {
  /// The face that it applies to.
  int face = 0;
  /// It is projected to the face.
  Vec3 direction = Vec3::Zero();
  /// Absent for a hard constraint. At 1, it pulls about as hard as one neighbouring face.
  std::optional<double> weight = {};
  /// Its line in the file that it was read from, for messages; 0 if there is none.
  std::int64_t line = 0;
};

/// A direction at a point near a surface, such as one of those along a stroke.
struct DrawnDirection {
  /// It applies at the nearest point of the surface.
  Vec3 position = Vec3::Zero();
  /// Of any length.
  Vec3 direction = Vec3::Zero();
};

/// Leaves each face at most one hard constraint: the mean of those that it had, as directions of an N-RoSy with this
/// `n`, or without one as vectors. The strokes of a user often put several on one face of a cage.
/// Throws InputError if they cancel, as two at 45 degrees do for N = 4.
std::vector<Constraint> average_constraints(const TriangleMesh& mesh, const std::vector<Constraint>& constraints,
                                            std::optional<int> n);

/// As a `feature_angle`: no edge is a feature, unless it is a crease.
inline constexpr double no_feature_angle = 180;

/// What becomes of the *outline*: all creases and boundaries.
enum class Outline {
  /// The field follows only those that it is aligned to.
  free,
  /// It follows them all, and its map has them as isolines, as the edges of a quad mesh need.
  held
};

/// Whether singularities are also moved and added, so that the cells of the map have the wanted sizes.
enum class CellSizes { any, even };

/// The options of `smoothest_rosy`.
struct RosyOptions {
  /// Vectors per face, from 1 to 64.
  int n = 4;
  /// Follow the direction of least curvature, as strongly as the two curvatures differ.
  bool align_curvature = false;
  /// Follow the boundary edges.
  bool align_boundary = false;
  /// Follow the mesh's creases. If it has none: the edges across which the normal turns by more than `feature_angle`
  /// degrees.
  bool align_features = false;
  /// In degrees.
  double feature_angle = 40;
  /// Directions of your own.
  std::vector<Constraint> constraints = {};
  /// If present, the field has these singularities and no others.
  std::optional<std::vector<Singularity>> singularities = {};
  /// For N = 4, follow the creases, and the boundaries that are not ragged. Other N do not suit right angles.
  bool align_automatically = false;
  /// If it is held, N must be 4.
  Outline outline = Outline::free;
  /// If they are even, N must be 4.
  CellSizes cell_sizes = CellSizes::any;
  /// A length, over the diagonal of the bounding box. Opposite singularities that are closer cancel, those of a higher
  /// index are split, and curvature is measured at this scale. `smoothing_for_cells` chooses it for a quad mesh.
  double smoothing = 0;
  /// Per vertex, how large a cell of the map is there; only the ratios count. Empty if cells are alike. The vectors are
  /// shorter where cells are larger, the field gets the singularities that the change needs, and `smoothing` scales
  /// along.
  std::vector<double> size = {};
  /// For one side of a symmetric surface: how often it will be there. Each singularity that is added for even cells has
  /// to be worth as many.
  int copies = 1;
};

/// What a field follows.
struct Alignment {
  /// What a job adds to the rest.
  enum class Preset {
    /// Nothing.
    none,
    /// The choice of `param --fit`: `RosyOptions::align_automatically`.
    automatic,
    /// That of `quads`: the curvature and the outline, with even cells.
    quads
  };

  /// The direction of least curvature.
  bool curvature = false;
  /// The boundary edges.
  bool boundary = false;
  /// Those that the mesh has; `tag_feature_lines` finds them.
  bool creases = false;
  /// What is followed besides.
  Preset preset = Preset::none;
};

/// The `options`, with this alignment in the place of theirs.
inline RosyOptions aligned_to(const Alignment& alignment, RosyOptions options = {}) {
  const bool for_quads = alignment.preset == Alignment::Preset::quads;
  options.align_curvature = alignment.curvature || for_quads;
  options.align_boundary = alignment.boundary;
  options.align_features = alignment.creases;
  options.align_automatically = alignment.preset == Alignment::Preset::automatic;
  options.outline = for_quads ? Outline::held : Outline::free;
  options.cell_sizes = for_quads ? CellSizes::even : CellSizes::any;
  return options;
}

}  // namespace subfield
